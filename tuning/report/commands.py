"""The commands and Python calls that made a folder, in a form that can be pasted."""

import ast
import os
import shlex
import sys
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from ...common.errors import VrptuneError
from ...common.options import CALL
from ..history.folder import Folder, Record
from ..loading import is_built_in
from ..scenario import Scenario

_BEGINNINGS, _OUT, _PYTHON = ("tune", "study"), ("-o", "--out"), "vrptune."
_PATHS = ("out", "scenario", "source", "folder", "reduced", "instances", "reference", "against")
# A longer value stands in a call under its argument's name.
_LONGEST_LITERAL = 400
# Two paths that share only folders as high as /home are not related without telling a user's name.
_SHARED_DEPTH = 3


@dataclass(frozen=True)
class Typed(Record):
    """The lines so far, and the folder as seen from where the last one was given.

    A line is the words after `vrptune`, or a function's full name and its keyword arguments.
    """

    NAME = "commands"

    lines: list[list[str]] = field(default_factory=list)
    folder: str = ""

    def name_of(self, path: Path) -> str:
        """What to call the folder without telling where on the machine it is."""
        return self.folder if Path(self.folder).name == path.name else path.name

    def going_on(self, folder: str, runs: int) -> str | None:
        """The line that began the job, with more runs, for a folder that may have moved."""
        words = next((own for own in self.lines if _begins(own)), None)
        if words is None:
            return None
        pairs = zip(["", *words], words, strict=False)
        if words[0].startswith(_PYTHON):
            kept = [word for word in words if not word.startswith("out=")]
            return spelled([*kept, f"out={folder!r}", f"more={runs}"])
        kept = [
            w for before, w in pairs if before not in _OUT and not w.startswith(("-o", "--out"))
        ]
        return spelled([*kept, "-o", folder, "--more", str(runs)])


def spelled(words: list[str]) -> str:
    if words[0].startswith(_PYTHON):
        return f"{words[0]}({', '.join(words[1:])})"
    return shlex.join(["vrptune", *map(_from_here, words)])


def note_command(folder: Folder) -> None:
    """`report` changes no result, so it is noted only where it made the folder."""
    words, earlier = _current(), folder.read(Typed) or Typed()
    if not words or (words[0].removeprefix(_PYTHON) == "report" and earlier.lines):
        return
    lines = earlier.lines
    if words not in lines or _goes_on(words):
        lines = [words] if _begins(words) else [*lines, words]
    folder.write(Typed(lines, _from_here(str(folder.path))))


def call(scenario: Scenario, command: str, *paths: str, **options: int) -> str:
    """On the command line if the target can be run from there, and otherwise in Python."""
    if command == "reduce" or _runs_by_itself(scenario):
        places = [paths[0], *(["-o", paths[1]] if paths[1:] else [])]
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return spelled([command, *places, *flags])
    arguments = [*map(repr, paths), *(f"{name}={value}" for name, value in options.items())]
    if command == "study":
        arguments[:2] = repr(paths[1]), f"scenario={paths[0]!r}"
    return spelled([_PYTHON + command, *arguments, "target=target"])


def source_of(scenario: Scenario) -> str:
    """Its name, or the usual name of its file."""
    return scenario.name if is_built_in(scenario.name) else "scenario.txt"


def _current() -> list[str]:
    if Path(sys.argv[0]).name == "vrptune":
        return list(map(_from_here, sys.argv[1:]))
    name, arguments = CALL.get(("", {}))
    written = (f"{key}={_literal(key, value)}" for key, value in arguments.items())
    return [_PYTHON + name, *written] if name else []


def _literal(name: str, value: object) -> str:
    """Python code for the value, or else a name for the user's own object."""
    if isinstance(value, PurePath) or (isinstance(value, str) and name in _PATHS):
        return repr(_from_here(str(value)))
    if isinstance(value, list) and value and all(isinstance(own, PurePath) for own in value):
        return f"[{', '.join(_literal(name, own) for own in value)}]"
    with suppress(ValueError, SyntaxError, RecursionError, TypeError):
        if len(code := repr(value)) <= _LONGEST_LITERAL and ast.literal_eval(code) == value:
            return code
    own = getattr(value, "__name__", "")
    return own if isinstance(own, str) and own.isidentifier() else name


def _runs_by_itself(scenario: Scenario) -> bool:
    try:
        scenario.target.prepared(scenario.space, None)
    except VrptuneError:
        return False
    return True


def _from_here(word: str) -> str:
    """An absolute path becomes relative, so that the page can show it; a far one keeps its last part."""
    flag, equals, value = word.partition("=") if word.startswith("--") else ("", "", word)
    if not value.startswith(os.sep):
        return word
    shared = Path(os.path.commonpath([value, Path.cwd()]))
    near = len(shared.parts) >= min(_SHARED_DEPTH, max(2, len(Path.cwd().parts)))
    return flag + equals + (os.path.relpath(value) if near else Path(value).name)


def _begins(words: list[str]) -> bool:
    return words[0].removeprefix(_PYTHON) in _BEGINNINGS and not _goes_on(words)


def _goes_on(words: list[str]) -> bool:
    return any(word.partition("=")[0] in ("--more", "more") for word in words)
