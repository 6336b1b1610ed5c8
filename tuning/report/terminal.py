"""The lines with which a command ends."""

from dataclasses import replace
from pathlib import Path

from .contents import Contents
from .pages import Parts
from .sections import added
from .standing import standings


def summary(path: Path) -> list[str]:
    """The answer of a tuning, or of each full-space tuning of a study, in a few lines."""
    if unfinished := standings(path):
        return [line for standing in unfinished for line in standing.lines()]
    answers = Parts.of(Contents(path)).answers
    lines = [replace(answer, folder=str(path)).lines(brief=len(answers) > 1) for answer in answers]
    lines += map(added.lines, answers)
    return [line.replace("\N{NO-BREAK SPACE}", " ") for group in lines for line in group]
