"""What `validate` stores."""

from dataclasses import dataclass

from ..history.folder import Record, images
from ..space import Configuration

DEFAULT, ELITE, RETUNED, ANSWER = "default", "elite", "retuned", "answer"


@dataclass(frozen=True)
class ValidationRuns:
    """Columns, with an entry for each run. `status` is that of a `Result`."""

    entrant: list[str]
    instance: list[str]
    seed: list[int]
    cost: list[float]
    status: list[str]


@dataclass(frozen=True)
class ValidationRecord(Record):
    """`entrants` go by the keys above. `grid` says what the instances and seeds are."""

    NAME = "validation"
    FILES = ("validation.csv", "validation-tests.csv", *images("validation"))

    measure: str
    entrants: dict[str, Configuration]
    grid: str
    runs: ValidationRuns
