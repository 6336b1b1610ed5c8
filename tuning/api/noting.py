"""Notes in a folder's store the command or Python call that is being run."""

import ast
import sys
from contextlib import suppress
from pathlib import Path, PurePath

from ...common.options import CALL
from ..history.folder import Folder
from ..records.commands import PYTHON_PREFIX, CommandsRecord, begins_job, extends_job
from ..report.commands import from_here

_PATHS = ("out", "scenario", "source", "folder", "reduced", "instances", "reference", "against")
# A longer value stands in a call under its argument's name.
_LONGEST_LITERAL = 400


def note_command(folder: Folder) -> None:
    """`report` changes no result, so it is noted only where it made the folder."""
    words, earlier = _current(), folder.read(CommandsRecord) or CommandsRecord()
    if not words or (words[0].removeprefix(PYTHON_PREFIX) == "report" and earlier.lines):
        return
    lines = earlier.lines
    if words not in lines or extends_job(words):
        lines = [words] if begins_job(words) else [*lines, words]
    folder.write(CommandsRecord(lines, from_here(str(folder.path))))


def _current() -> list[str]:
    if Path(sys.argv[0]).name == "vrptune":
        return list(map(from_here, sys.argv[1:]))
    name, arguments = CALL.get(("", {}))
    written = (f"{key}={_literal(key, value)}" for key, value in arguments.items())
    return [PYTHON_PREFIX + name, *written] if name else []


def _literal(name: str, value: object) -> str:
    """Python code for the value, or else a name for the user's own object."""
    if isinstance(value, PurePath) or (isinstance(value, str) and name in _PATHS):
        return repr(from_here(str(value)))
    if isinstance(value, list) and value and all(isinstance(item, PurePath) for item in value):
        return f"[{', '.join(_literal(name, item) for item in value)}]"
    with suppress(ValueError, SyntaxError, RecursionError, TypeError):
        if len(code := repr(value)) <= _LONGEST_LITERAL and ast.literal_eval(code) == value:
            return code
    called = getattr(value, "__name__", "")
    return called if isinstance(called, str) and called.isidentifier() else name
