"""Notes in a folder's store the command or Python call that is being run."""

import ast
import json
import sys
from contextlib import suppress
from dataclasses import MISSING, fields
from pathlib import Path, PurePath
from traceback import walk_stack

import numpy as np

from ...common.options import CALL
from ..from_python.space import Parameter
from ..history.folder import Folder, read_folder
from ..records.commands import PYTHON_PREFIX, CommandsRecord, begins_job, is_of_a_job
from ..records.comparison import ComparisonRecord
from ..records.problem import ProblemRecord
from ..records.race import RaceRecord
from ..records.study import AnswerRecord, StudyRecord
from ..report.commands import from_here
from ..report.labels import public
from ..targets.outcome import digest

_PATHS = ("out", "scenario", "source", "folder", "reduced", "instances", "reference", "against")
# A longer value stands in a call under the caller's name for it.
_LONGEST_LITERAL = 20_000


def note_command(folder: Folder) -> None:
    """`report` changes no result, so it is noted only where it made the folder."""
    words, earlier = _current(), folder.read(CommandsRecord) or CommandsRecord()
    if not words or (words[0].removeprefix(PYTHON_PREFIX) == "report" and earlier.lines):
        return
    lines, job, found = earlier.lines, earlier.job, _found(folder)
    is_new = words not in lines
    if earlier.found and found != earlier.found and not is_of_a_job(words):
        lines, job, is_new = [], [], True  # `influence` has put another problem in the folder
    if is_of_a_job(words):
        job, is_new = words, is_new if earlier.found is None else found != earlier.found
        is_new = is_new or not (found and lines)
    if is_new:
        lines = [words] if begins_job(words) else [*lines, words]
    folder.write(CommandsRecord(lines, from_here(str(folder.path)), job, found))


def _found(folder: Folder) -> str:
    """Empty until a search has ended, or a configuration has been given in place of one."""
    study, ended = folder.read(StudyRecord), [folder.store.record(RaceRecord.NAME)]
    if (problem := folder.read(ProblemRecord)) and problem.published:
        ended.append(folder.settings(ProblemRecord))
    for name in study.parts if study else ():
        with read_folder(folder.path / name) as part:
            ended += [part.store.record(kind.NAME) for kind in (AnswerRecord, ComparisonRecord)]
    return digest(json.dumps(ended)) if any(ended) else ""


def _current() -> list[str]:
    if Path(sys.argv[0]).name == "vrptune":
        return list(map(from_here, sys.argv[1:]))
    name, arguments = CALL.get(("", {}))
    written = (f"{key}={_argument(key, value)}" for key, value in arguments.items())
    return [PYTHON_PREFIX + name, *written] if name else []


def _argument(name: str, value: object) -> str:
    """Python code for the value, or else a name for the user's own object."""
    if isinstance(value, PurePath) or (isinstance(value, str) and name in _PATHS):
        return repr(from_here(str(value)))
    if isinstance(value, list) and value and all(isinstance(item, PurePath) for item in value):
        return f"[{', '.join(_argument(name, item) for item in value)}]"
    with suppress(ValueError, SyntaxError, RecursionError, TypeError):
        # The page would shorten an absolute path in it, and so make it another value.
        if len(code := _code(value)) <= _LONGEST_LITERAL and public(code) == code:
            return code
    return _callers_name(value) or name


def _code(value: object) -> str:
    """Raises ValueError or SyntaxError for what has no spelling."""
    if isinstance(value, list | tuple | dict) and len(value) > _LONGEST_LITERAL:
        raise ValueError
    if isinstance(value, Parameter):
        given = (f for f in fields(value) if f.default not in (MISSING, getattr(value, f.name)))
        options = "".join(f", {f.name}={_code(getattr(value, f.name))}" for f in given)
        return f"{PYTHON_PREFIX}Parameter({_code(value.values)}{options})"
    if type(value) is dict:
        return "{" + ", ".join(f"{_code(k)}: {_code(v)}" for k, v in value.items()) + "}"
    if type(value) is list:
        return f"[{', '.join(map(_code, value))}]"
    if type(value) is tuple:
        return f"({', '.join(map(_code, value))}{',' * (len(value) == 1)})"
    if callable(value):
        if name := _callers_name(value):
            return name
        raise ValueError
    code = repr(value.item() if isinstance(value, np.generic) else value)
    if not isinstance(value, range) and ast.literal_eval(code) != value:
        raise ValueError
    return code


def _callers_name(value: object) -> str:
    """What the code that called us calls it, or else what it calls itself."""
    outside = (f for f, _ in walk_stack(None) if f.f_globals.get("__name__", "")[:8] != "vrptune.")
    called = getattr(value, "__name__", "")
    called = called if isinstance(called, str) and called.isidentifier() else ""
    frame = next(outside, None)
    known = frame.f_globals | frame.f_locals if frame else {}
    names = [name for name, held in known.items() if held is value and not name.startswith("_")]
    return called or next(iter(names), "")
