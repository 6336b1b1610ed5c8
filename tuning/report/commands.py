"""The commands that made a folder, and how to spell another."""

import shlex
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from ...common.errors import VrptuneError
from ..history.folder import Folder, Record
from ..loading import is_built_in
from ..scenario import Scenario

_BEGINNINGS, _OUT = ("tune", "study"), ("-o", "--out")


@dataclass(frozen=True)
class Typed(Record):
    """The command lines so far, and the folder as seen from where the last one was typed."""

    NAME = "commands"

    lines: list[list[str]] = field(default_factory=list)
    folder: str = ""

    def name_of(self, path: Path) -> str:
        """What to call the folder without telling where on the machine it is."""
        return self.folder if Path(self.folder).name == path.name else path.name

    @property
    def beginning(self) -> list[str]:
        """The command that began the tuning, without its output folder, which may have moved."""
        words = next((w for w in self.lines if w[0] in _BEGINNINGS and not _goes_on(w)), [])
        pairs = zip(["", *words], words, strict=False)
        return [
            w for before, w in pairs if before not in _OUT and not w.startswith(("-o", "--out"))
        ]


def note_command(folder: Folder) -> None:
    """Called from Python there is no command to note, and `report` changes no result."""
    words, earlier = list(map(_from_here, sys.argv[1:])), folder.read(Typed) or Typed()
    if Path(sys.argv[0]).name != "vrptune" or not words or (words[0] == "report" and earlier.lines):
        return
    lines = earlier.lines
    if words not in lines:
        lines = [words] if words[0] in _BEGINNINGS and not _goes_on(words) else [*lines, words]
    place = Path(_from_here(str(folder.path)))
    folder.write(Typed(lines, place.name if place.is_absolute() else str(place)))


def call(scenario: Scenario, command: str, *paths: str, **options: int) -> str:
    """On the command line if the target can be run from there, and otherwise in Python."""
    if command == "reduce" or _runs_by_itself(scenario):
        places = [paths[0], *(["-o", paths[1]] if paths[1:] else [])]
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return shlex.join(["vrptune", command, *places, *flags])
    arguments = [*map(repr, paths), *(f"{name}={value}" for name, value in options.items())]
    if command == "study":
        arguments[:2] = repr(paths[1]), f"scenario={paths[0]!r}"
    return f"vrptune.{command}({', '.join(arguments)}, target=...)"


def source_of(scenario: Scenario) -> str:
    """Its name, or a stand-in for the path of its file."""
    return scenario.name if is_built_in(scenario.name) else "SCENARIO"


def _runs_by_itself(scenario: Scenario) -> bool:
    try:
        scenario.target.prepared(scenario.space, None)
    except VrptuneError:
        return False
    return True


def _from_here(word: str) -> str:
    """An absolute path below the working directory becomes relative, so that the page can show it."""
    with suppress(ValueError, OSError):
        return str(Path(word).relative_to(Path.cwd()))
    return word


def _goes_on(words: list[str]) -> bool:
    return any(word.partition("=")[0] == "--more" for word in words)
