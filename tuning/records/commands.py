"""The commands and Python calls that made a folder."""

from dataclasses import dataclass, field

from ..history.folder import Record

PYTHON_PREFIX = "vrptune."


@dataclass(frozen=True)
class CommandsRecord(Record):
    """The lines so far, and the folder as seen from where the last one was given.

    A line is the words after `vrptune`, or a function's full name and its keyword arguments.
    """

    NAME = "commands"

    lines: list[list[str]] = field(default_factory=list)
    folder: str = ""


def is_of_a_job(words: list[str]) -> bool:
    return words[0].removeprefix(PYTHON_PREFIX) in ("tune", "study")


def begins_job(words: list[str]) -> bool:
    return is_of_a_job(words) and not extends_job(words)


def extends_job(words: list[str]) -> bool:
    return any(word.partition("=")[0] in ("--more", "more") for word in words)
