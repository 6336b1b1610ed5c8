"""What `influence` stores."""

from dataclasses import dataclass, field

from ..history.folder import Record, images
from ..history.limits import Limit, violations
from ..history.measure import Measure
from ..history.table import History
from ..space import Configuration

# What the elite's own runs have for a parameter. No parameter can have this name.
ELITE = ""


@dataclass(frozen=True)
class Neighbour:
    """`offset` is the value's distance from the elite's, as a share of the range, if it has an order."""

    parameter: str
    value: str
    configuration: Configuration
    offset: float | None = None


@dataclass(frozen=True)
class Step:
    """On the way from the default to the answer: the `configuration` once `parameters` are changed."""

    parameters: list[str]
    configuration: Configuration


@dataclass(frozen=True)
class Roles:
    """What each run stands for, as columns.

    The sample is `race` for the seeds that the elite had in irace, `fresh` for new ones, and `repeat`
    for the elite once more on yet others, filed under the fresh seed that each is compared with.
    """

    elite: list[str]
    parameter: list[str]
    value: list[str]
    sample: list[str]
    seed: list[int]


@dataclass(frozen=True)
class InfluenceRecord(Record):
    """Elites go by their rank. `levels` are each parameter's values, in the order to draw them in.

    `neighbours` also lists those for which the budget had no run. `instances` counts the scenario's.
    A study is either `in_rounds` or a full grid. `tolerance` is the user's, if one was given.
    Otherwise it follows from the runs of randomly `sampled` configurations.
    `held` are the elites' values of the studied parameters that lie outside the space. `free` are
    the parameters that have a choice, `labels` the instances' names, and `classes` their classes.

    `known` are the job's runs before these. If the first elite is a study's answer, the `path` leads
    to it from the `default`, and `path_runs` measure that. `names` has what sentences call the
    elites that the user gave. `gain` is that of a validation, as `Validation.sure_gain` has it.

    A `successor` is a better neighbour that became the answer too late for neighbours of its own.
    The runs are also judged by each `further` measure, which has the user's tolerance or None.
    """

    NAME = "influence"
    FILES = (
        "influence.csv", "influence-fresh.csv", "effects.csv", "ranking.csv", "effects.tex",
        "simplest.csv", "ablation.csv", "ablation.tex", "instances.csv",
        "classes.csv", "class-effects.csv", "measure-effects.csv",
        *images("influence", "influence-top", "influence-ranking", "influence-changes"),
        *images("influence-others"),
        *images("influence-overview", "influence-values", "ablation", "wins"),
    )  # fmt: skip

    measure: Measure
    elites: dict[str, Configuration]
    levels: dict[str, list[str]]
    neighbours: dict[str, list[Neighbour]]
    runs: History
    roles: Roles
    sampled: History
    instances: int
    deterministic: bool
    in_rounds: bool
    goal: str
    free: list[str]
    labels: list[str]
    tolerance: float | None = None
    limits: list[Limit] = field(default_factory=list)
    held: Configuration = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)
    known: History = field(default_factory=History)
    default: Configuration | None = None
    path: list[Step] = field(default_factory=list)
    path_runs: History = field(default_factory=History)
    names: dict[str, str] = field(default_factory=dict)
    gain: tuple[float, float] | None = None
    successor: Configuration | None = None
    further: dict[str, float | None] = field(default_factory=dict)

    @property
    def answer(self) -> Configuration:
        """Where the `path` ends."""
        return self.successor or self.elites["1"]

    def within_limits(self, configurations: list[Configuration]) -> list[bool]:
        """By all the runs that it knows."""
        runs = (self.known + self.runs + self.path_runs) if self.limits else History()
        return (violations(runs.distinct(), self.limits, configurations) == 0).tolist()
