"""What `compare` stores."""

from dataclasses import dataclass, field
from typing import Any

from ..history.folder import Record, images


@dataclass(frozen=True)
class Curve:
    """A variant's mean uHV on a class of instances, at each of `CURVE_POINTS`."""

    customers: int
    group: str
    variant: str
    uhv: list[float]


@dataclass(frozen=True)
class ReferenceFront:
    """`correlation` is that of the two objectives along it."""

    instance: str
    customers: int
    group: str
    front_size: int
    correlation: float


@dataclass(frozen=True)
class InstanceFronts:
    """For the attainment plots: each variant's runs, and each run's points."""

    instance: str
    fronts: dict[str, list[list[list[float]]]]


@dataclass(frozen=True)
class ComparisonRecord(Record):
    """`runs` has the columns of runs.csv. A user's table may lack some, and has nothing else."""

    NAME = "comparison"
    FILES = (
        "runs.csv", "ranks.csv", "ranks.tex", "summary.csv", "tests.csv", "details.csv",
        "details.tex", "objectives.csv", "convergence.csv", "indicators.csv", "indicators.tex",
        *images("comparison", "convergence", "attainment", "attainment-difference"),
    )  # fmt: skip

    runs: dict[str, list[Any]]
    curves: list[Curve] = field(default_factory=list)
    objectives: list[ReferenceFront] = field(default_factory=list)
    drawn: list[InstanceFronts] = field(default_factory=list)
