"""What the model predicts of a tuning, kept so that not every command has to fit it."""

from dataclasses import dataclass

from ..history.folder import Record
from ..space import Configuration

# Unrelated ranks pass this many standard errors one time in twenty, even if the points come in pairs.
_CRITICAL_Z = 2.33
# Fitted to parameters that only add up, the model gives their pairs up to about half of this share of
# the variance. So a weaker interaction is not claimed.
NOTABLE_STRENGTH = 0.1


@dataclass(frozen=True)
class Check:
    """The rank `correlation` between the scores of so many `points` and their predictions.

    Noise in the scores keeps it under 1 even for a perfect model.
    """

    correlation: float
    points: int

    @property
    def predicts(self) -> bool:
        """Whether the correlation is clearly above what chance gives."""
        return bool(self.correlation * self.points**0.5 > _CRITICAL_Z)


@dataclass(frozen=True)
class Predicted:
    """A change of the goal, where less is better, and the model's 95 % range for it."""

    change: float
    low: float
    high: float


@dataclass(frozen=True)
class Importance:
    """Shares of the variance over the whole space: the parameter's `alone`, and in `total`."""

    parameter: str
    alone: float
    total: float


@dataclass(frozen=True)
class Interaction:
    """`changes[row][column]` is the cost, less its least, at `values[0][row]`, `values[1][column]`.

    The other parameters are averaged. `strength` is the share of the variance over the whole space
    that the two explain only together.
    """

    parameters: tuple[str, str]
    values: tuple[list[str], list[str]]
    changes: list[list[float]]
    strength: float

    @property
    def is_notable(self) -> bool:
        return self.strength >= NOTABLE_STRENGTH


@dataclass(frozen=True)
class ModelView:
    """If `check.predicts` is false, the suggestion is the centre, and lists are empty.

    `gain` leads from `centre` to `suggestion`. `curves[parameter][value]` is the change from
    `centre` when that one value is set, for each active parameter. Lists have the strongest first.
    """

    check: Check
    centre: Configuration
    suggestion: Configuration
    gain: Predicted
    importance: list[Importance]
    curves: dict[str, dict[str, Predicted]]
    interactions: list[Interaction]


@dataclass(frozen=True)
class FitRecord(Record):
    """`source` is a digest of what was fitted. There is no `view` of too few configurations."""

    NAME = "model view"

    source: str
    view: ModelView | None


@dataclass(frozen=True)
class CourseRecord(Record):
    """The best of a study's first so many `runs`, at the `costs` that the model of all runs gives.

    The last two are the ends of the search and of the study. Without a model it is empty.
    """

    NAME = "course"

    source: str
    runs: list[int]
    costs: list[float]
