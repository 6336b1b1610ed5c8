"""What `validate` stores."""

from dataclasses import dataclass, field

from ..history.folder import Record, images
from ..history.measure import Measure
from ..history.table import History
from ..space import Configuration

DEFAULT, ELITE, RETUNED, ANSWER = "default", "elite", "retuned", "answer"
# A study's own choice, where the validation showed another entrant to be better.
CHOICE = "choice"


@dataclass(frozen=True)
class ValidationRecord(Record):
    """`entrants` and their `runs` go by the keys above, and all have the same instances and seeds.

    `grid` says what those are. A `deterministic` target would fail again where it failed once.
    """

    NAME = "validation"
    FILES = (
        "validation.csv",
        "validation-tests.csv",
        "validation-classes.csv",
        *images("validation"),
    )

    measure: Measure
    entrants: dict[str, Configuration]
    grid: str
    runs: dict[str, History]
    goal: str
    deterministic: bool = False
    # Exact costs on all tuning instances leave no doubt about the goal.
    is_census: bool = False
    # Other instances than the tuning's are a sample of those that the answer is meant for.
    is_held_out: bool = False
    # By the instances' labels; empty unless there are several classes.
    classes: dict[str, str] = field(default_factory=dict)

    @property
    def all_runs(self) -> History:
        return sum(self.runs.values(), History())


@dataclass(frozen=True)
class AddedRecord(Record):
    """Further validations that a user asked for, oldest first. They outlive their answer."""

    NAME = "added validations"

    validations: list[ValidationRecord]
