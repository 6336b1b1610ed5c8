"""Commands and Python calls, in a form that can be pasted."""

import ast
import os
import re
import shlex
from collections.abc import Collection
from itertools import pairwise
from pathlib import Path

from ...common.errors import VrptuneError
from ..loading import is_built_in
from ..records.commands import PYTHON_PREFIX, CommandsRecord
from ..scenario import Scenario
from .blocks import Block, Command, Group
from .contents import Contents

# The options by which a later command can name another target than the search's.
_OF_THE_TARGET = ("target", "target_version", "time", "work")
# Two paths that share only folders as high as /home are not related without telling a user's name.
_SHARED_DEPTH = 3
_LONGEST_OPEN = 600


def extension(commands: CommandsRecord, folder: str, runs: int) -> str | None:
    """The job's latest line, which has today's space, with more runs. Its folder may have moved."""
    if not (words := commands.latest_job):
        return None
    more = [f"more={runs}"] if _is_python(words) else ["--more", str(runs)]
    return spelled([*_anew_in(words, folder), *more])


def with_todays_target(commands: CommandsRecord, folder: str) -> str | None:
    """The job's latest line, to begin anew with what the last command said of the target."""
    if not (words := commands.latest_job):
        return None
    last = commands.lines[-1]
    said = [
        n for n in _OF_THE_TARGET if _is_python(last) == _is_python(words) and _parted(last, [n])[0]
    ]
    return spelled([*_parted(_anew_in(words, folder), said)[1], *_parted(last, said)[0]])


def _anew_in(words: list[str], folder: str) -> list[str]:
    _, kept = _parted(words, ("out", "more", "earlier"))
    return [*kept, f"out={folder!r}"] if _is_python(words) else [*kept, "-o", folder]


def _parted(words: list[str], options: Collection[str]) -> tuple[list[str], list[str]]:
    """The words that give these options, each of which takes a value, and the other words."""
    flags = [f"--{name.replace('_', '-')}" for name in options] + ["-o"] * ("out" in options)
    theirs, others = list[str](), list[str]()
    for before, word in pairwise(["", *words]):
        if _is_python(words):
            is_theirs = word.partition("=")[0] in options
        else:
            is_theirs = any(own in flags for own in (before, word.partition("=")[0], word[:2]))
        (theirs if is_theirs else others).append(word)
    return theirs, others


def _is_python(words: list[str]) -> bool:
    return words[0].startswith(PYTHON_PREFIX)


def spelled(words: list[str]) -> str:
    if _is_python(words):
        return f"{words[0]}({', '.join(words[1:])})"
    return shlex.join(["vrptune", *map(from_here, words)])


def call(contents: Contents, command: str, *paths: str, **options: int | str) -> str:
    """On the command line if the target can be run from there, and otherwise in Python."""
    scenario = contents.tuned and contents.tuned.scenario
    # A new search does not read the folder, and would seek the lowest score.
    maximizes = bool(command in ("study", "tune") and scenario and scenario.target.maximize)
    if command == "reduce" or (scenario and _runs_by_itself(scenario)):
        places = [paths[0], *(["-o", paths[1]] if paths[1:] else [])]
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return spelled([command, *places, *flags, *["--maximize"] * maximizes])
    arguments = [*map(repr, paths), *(f"{name}={value!r}" for name, value in options.items())]
    if command == "study":
        arguments[:2] = repr(paths[1]), f"scenario={paths[0]!r}"
    noted = (word for words in reversed(contents.commands.lines) for word in words)
    target = next((word for word in noted if word.startswith("target=")), "target=target")
    return spelled([PYTHON_PREFIX + command, *arguments, *["maximize=True"] * maximizes, target])


def first_source(commands: CommandsRecord) -> str | None:
    """The path that the folder's first command or call was given to read."""
    for words in commands.lines[:1]:
        if _is_python(words):
            given = (re.fullmatch(r"source=(['\"].*)", word) for word in words)
            return next((ast.literal_eval(found[1]) for found in given if found), None)
        for before, word in pairwise(words):
            if not word.startswith("-") and (not before.startswith("-") or "=" in before):
                return word
    return None


def source_of(scenario: Scenario) -> str:
    """Its name, or the usual name of its file."""
    return scenario.name if is_built_in(scenario.name) else "scenario.txt"


def _runs_by_itself(scenario: Scenario) -> bool:
    try:
        scenario.target.prepared(scenario.space, None)
    except VrptuneError:
        return False
    return True


def from_here(word: str) -> str:
    """An absolute path becomes relative, so that the page can show it; a far one keeps its last part."""
    flag, equals, value = word.partition("=") if word.startswith("--") else ("", "", word)
    if not value.startswith(os.sep):
        return word
    shared = Path(os.path.commonpath([value, Path.cwd()]))
    near = len(shared.parts) >= min(_SHARED_DEPTH, max(2, len(Path.cwd().parts)))
    return flag + equals + (os.path.relpath(value) if near else Path(value).name)


def command_block(label: str, line: str) -> Block:
    """A call that spells out a large space is folded under its label."""
    return Command(label, line) if len(line) <= _LONGEST_OPEN else Group([Command("", line)], label)
