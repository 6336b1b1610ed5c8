"""What `study` stores at the top of its folder."""

from dataclasses import dataclass, field
from typing import Literal

from ... import __version__
from ..history.folder import Record
from ..history.table import History
from ..space import Configuration

Origin = Literal["model", "race", "retuning", "default"]


@dataclass(frozen=True)
class Tunings:
    """The folders of one scenario's race and of its retuning, relative to the study's."""

    full: str
    reduced: str | None = None


@dataclass(frozen=True)
class StudyRecord(Record):
    """`influence` on several sources stores one too, to draw them side by side."""

    NAME = "study"

    tunings: list[Tunings]
    comparison: str | None = None
    # How many times `--more` has been taken to its end.
    extensions: int = 0

    @property
    def parts(self) -> list[str]:
        names = [name for tunings in self.tunings for name in (tunings.full, tunings.reduced)]
        return [name for name in (*names, self.comparison) if name]


@dataclass(frozen=True)
class Spent:
    """What one stage of a study took: its runs, and under a budget of time their reported time."""

    stage: str
    runs: int
    time: float = 0.0


@dataclass(frozen=True)
class AnswerRecord(Record):
    """What a study found, stored with its full-space tuning. The validation there measures it.

    `origin` says who first named `best`. `finalists` are the last that were in the running, best first.
    `runs` are those on the tuning instances, without the validation's. `more` has an entry for each
    `--more`.
    """

    NAME = "answer"
    FILES = ("best.csv", "best.txt", "best.json")

    best: Configuration
    origin: Origin
    method: str
    spent: list[Spent]
    finalists: list[Configuration]
    runs: History = field(default_factory=History)
    more: list[int] = field(default_factory=list)
    # Whether the folder of the reduced race holds a race. A small budget only writes its scenario.
    retuned: bool = False
    # The key of the validation's entrant that beat the study's choice there, and so is the answer.
    overturned: str = ""
    # What the goal that was not asked for would pick, where that clearly differs. It is predicted.
    other_goal: Configuration | None = None
    version: str = __version__
