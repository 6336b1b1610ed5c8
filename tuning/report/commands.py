"""Commands and Python calls, in a form that can be pasted."""

import ast
import os
import re
import shlex
from itertools import pairwise
from pathlib import Path

from ...common.errors import VrptuneError
from ..loading import is_built_in
from ..records.commands import PYTHON_PREFIX, CommandsRecord, is_of_a_job
from ..scenario import Scenario
from .blocks import Block, Command, Group
from .contents import Contents

# The flags that a line gets anew when it goes on.
_ANEW = ("-o", "--out", "--more")
# Two paths that share only folders as high as /home are not related without telling a user's name.
_SHARED_DEPTH = 3
_LONGEST_OPEN = 600


def extension(commands: CommandsRecord, folder: str, runs: int) -> str | None:
    """The job's latest line, which has today's space, with more runs. Its folder may have moved."""
    words = next(filter(is_of_a_job, reversed(commands.lines)), None)
    if words is None:
        return None
    if words[0].startswith(PYTHON_PREFIX):
        kept = [word for word in words if not word.startswith(("out=", "more="))]
        return spelled([*kept, f"out={folder!r}", f"more={runs}"])
    pairs = pairwise(["", *words])
    kept = [word for before, word in pairs if before not in _ANEW and not word.startswith(_ANEW)]
    return spelled([*kept, "-o", folder, "--more", str(runs)])


def spelled(words: list[str]) -> str:
    if words[0].startswith(PYTHON_PREFIX):
        return f"{words[0]}({', '.join(words[1:])})"
    return shlex.join(["vrptune", *map(from_here, words)])


def call(contents: Contents, command: str, *paths: str, **options: int | str) -> str:
    """On the command line if the target can be run from there, and otherwise in Python."""
    if command == "reduce" or (contents.tuned and _runs_by_itself(contents.tuned.scenario)):
        places = [paths[0], *(["-o", paths[1]] if paths[1:] else [])]
        flags = [word for name, value in options.items() for word in (f"--{name}", str(value))]
        return spelled([command, *places, *flags])
    arguments = [*map(repr, paths), *(f"{name}={value!r}" for name, value in options.items())]
    if command == "study":
        arguments[:2] = repr(paths[1]), f"scenario={paths[0]!r}"
    noted = (word for words in reversed(contents.commands.lines) for word in words)
    target = next((word for word in noted if word.startswith("target=")), "target=target")
    return spelled([PYTHON_PREFIX + command, *arguments, target])


def first_source(commands: CommandsRecord) -> str | None:
    """The path that the folder's first command or call was given to read."""
    for words in commands.lines[:1]:
        if words[0].startswith(PYTHON_PREFIX):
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
