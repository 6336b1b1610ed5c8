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
    # The latest `tune` or `study`, even if it made no run: it has today's space and paths.
    job: list[str] = field(default_factory=list)
    # A digest of what had been found by the last line. A job that leaves it as it is makes no line.
    found: str | None = None

    @property
    def latest_job(self) -> list[str] | None:
        return self.job or next(filter(is_of_a_job, reversed(self.lines)), None)


def is_of_a_job(words: list[str]) -> bool:
    return words[0].removeprefix(PYTHON_PREFIX) in ("tune", "study")


def begins_job(words: list[str]) -> bool:
    return is_of_a_job(words) and not any(
        word.partition("=")[0] in ("--more", "more") for word in words
    )
