"""The options of a scenario file or a log as texts, numbers, paths and lists of instances."""

import os
import shutil
from pathlib import Path

from ...common.errors import InputError
from ...common.ownership import is_output
from ...common.source import Source
from .scenario_options import Options
from .session import RSession


class OptionValues:
    """Relative paths, irace's defaults among them, start at the folder of `file`."""

    def __init__(
        self, options: Options, file: Path, session: RSession | None, irace_4: bool
    ) -> None:
        """Only a folder of instances needs the `session`."""
        self.options, self._file, self._session, self._irace_4 = options, file, session, irace_4

    def text(self, name: str, default: str = "") -> str:
        value = self.options.get(name)
        return value[0] if isinstance(value, list) else default

    def number(self, name: str, default: float) -> float:
        return Source(self._file).number(self.text(name, str(default)), name)

    def path(self, name: str, default: str = "") -> Path:
        return Path(
            os.path.normpath(self._file.parent / Path(self.text(name, default)).expanduser())
        )

    def program(self, name: str, default: str = "") -> Path:
        """As in irace, a bare name may be that of a program on PATH."""
        path, text = self.path(name, default), self.text(name)
        found = os.sep not in text and not path.is_file() and shutil.which(text)
        return Path(found).absolute() if found else path

    def instances(self, listed: str, prefix: str) -> list[str]:
        folder_option, file_option = f"{prefix}InstancesDir", f"{prefix}InstancesFile"
        if listed in self.options:
            return self.options[listed]
        folder = self.path(folder_option, "Instances")
        has_folder = bool(self.text(folder_option))
        if prefix == "train" and folder_option not in self.options:
            # irace 3.5 puts its default folder before the lines of a list too, and 4.x does not.
            has_folder = folder.is_dir() and not (self._irace_4 and file_option in self.options)
        if file_option in self.options:
            source = Source(self.path(file_option))
            lines = [text.split("#")[0].strip() for text in source.lines()]
            source.require_readable(lines)
            return [f"{folder}/{line}" if has_folder else line for line in lines if line]
        if not has_folder:
            return []
        if prefix == "test" and not folder.is_dir():
            raise InputError(f"{self._file}: {folder_option} {folder} is not a folder")
        assert self._session
        # R's order, which follows the locale, decides which seed each instance gets.
        files = self._session.call("list_instances", folder, folder=str(folder))
        return [file for file in files if not is_output(Path(file), folder)]
