"""The one table of runs. Stages, statistics and the report all read views of it."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ..space import Configuration, identity_of
from ..targets.outcome import TIME, digest
from . import costs
from .costs import Status

# The stages that others have to tell apart. A search may name stages of its own.
RACE, TEST, PILOTS, NEIGHBOURS, VALIDATION = "race", "test", "pilots", "neighbours", "validation"
ROUNDS, RETUNING = "model rounds", "retuning"
# Those whose runs no search learns from.
APART = (PILOTS, TEST, VALIDATION)


@dataclass(frozen=True, slots=True)
class Row:
    """A run, under the `stage` that first asked for it.

    The `cost` of a front is minus its uHV, and the front itself is in the store under `key`. That of
    a failed run is infinite or a huge penalty, that of a capped one a lower bound, and NaN is not
    known. `time` is what the target reported, which a budget of time counts.

    `number` is its place in its folder's order of asking. `target` is the identity of what made it;
    it is empty if the run was made elsewhere, as a log's are. `measures` are the run's further results,
    and `error` is what it failed with under `on_error="reject"`.
    """

    configuration: Configuration
    instance: str
    seed: int
    cost: float
    status: Status = "measured"
    time: float | None = None
    bound: float | None = None
    stage: str = ""
    key: str = ""
    number: int = field(default=0, compare=False, repr=False)
    target: str = field(default="", compare=False, repr=False)
    measures: Mapping[str, float] = field(default_factory=dict, compare=False, repr=False)
    error: str = field(default="", compare=False, repr=False)

    def __post_init__(self) -> None:
        if not self.key:
            known = [
                self.configuration,
                self.instance,
                self.seed,
                self.cost,
                self.bound,
                self.stage,
            ]
            object.__setattr__(self, "key", digest(json.dumps(known, sort_keys=True)))

    @property
    def failure(self) -> str:
        """The kind of its failure in words, or nothing."""
        if self.status == "failed":
            return "rejected" if self.cost == np.inf else "huge penalty"
        return self.status * (self.status == "timed out")


@dataclass(frozen=True)
class History:
    """Rows in the order of asking, and their columns as arrays. A record stores their numbers."""

    rows: tuple[Row, ...] = ()

    @classmethod
    def read(cls, rows: Iterable[Row]) -> "History":
        """With huge penalties marked as failures, which only the other runs can tell."""
        plain = cls(tuple(rows))
        if not (plain.cost >= costs.PENALTY).any():
            return plain
        penalised = costs.failures(plain.instance_numbers(), plain.cost) & ~plain.failed
        marked = zip(plain, penalised, strict=True)
        return cls(tuple(replace(row, status="failed") if hit else row for row, hit in marked))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __getitem__(self, place: int) -> Row:
        return self.rows[place]

    def __add__(self, other: "History") -> "History":
        return History(self.rows + other.rows)

    def where(self, chosen: Iterable[object]) -> "History":
        """The rows that a mask selects."""
        return History(tuple(row for row, hit in zip(self, chosen, strict=True) if hit))

    def of(self, configuration: Configuration) -> "History":
        return self.where(row.configuration == configuration for row in self)

    def distinct(self, deterministic: bool = False) -> "History":
        """Each measurement once. A later run takes the place of one that was capped."""
        kept: dict[object, Row] = {}
        for row in self.where(~np.isnan(self.cost)):
            same = identity_of(row.configuration), row.instance, row.seed * (not deterministic)
            if same not in kept or kept[same].status == "capped":
                kept[same] = row
        return History(tuple(kept.values()))

    @cached_property
    def cost(self) -> np.ndarray:
        return np.array([row.cost for row in self], float)

    @cached_property
    def time(self) -> np.ndarray:
        """0 where none was reported."""
        return np.array([row.time or 0 for row in self], float)

    def measure(self, name: str) -> np.ndarray:
        """A further measure, or the time. It is NaN for a run that failed, or did not give it."""
        values = np.array([r.time if name == TIME else r.measures.get(name) for r in self], float)
        return np.where(self.failed, np.nan, values)

    @cached_property
    def measure_names(self) -> list[str]:
        """Each once, as first met."""
        return list(dict.fromkeys(name for row in self for name in row.measures))

    @cached_property
    def seed(self) -> np.ndarray:
        return np.array([row.seed for row in self], np.int64)

    @cached_property
    def instance(self) -> list[str]:
        return [row.instance for row in self]

    @cached_property
    def failed(self) -> np.ndarray:
        """A mask of the runs that were rejected, timed out or got a huge penalty."""
        return np.array([row.status in costs.FAILURES for row in self], bool)

    @cached_property
    def capped(self) -> np.ndarray:
        return np.array([row.status == "capped" for row in self], bool)

    @cached_property
    def uncensored(self) -> np.ndarray:
        """The costs, with an estimate for each that is only a lower bound."""
        measured = ~self.capped & ~self.failed
        return costs.uncensored(self.instance_numbers(), self.cost, self.capped, measured)

    @cached_property
    def equal_repeats(self) -> int:
        """How many runs gave the very cost of an earlier one with another seed; 0 if any did not."""
        seen: dict[object, dict[int, float]] = {}
        for row in self.where(~self.capped):
            seen.setdefault((identity_of(row.configuration), row.instance), {})[row.seed] = row.cost
        if any(len(set(costs.values())) > 1 for costs in seen.values()):
            return 0
        return sum(len(costs) - 1 for costs in seen.values() if np.inf not in costs.values())

    @cached_property
    def instances(self) -> list[str]:
        """Each once, as first met."""
        return list(dict.fromkeys(self.instance))

    @cached_property
    def configurations(self) -> list[Configuration]:
        """Each once, as first met."""
        return list({identity_of(row.configuration): row.configuration for row in self}.values())

    @cached_property
    def configuration_numbers(self) -> np.ndarray:
        """Each run's place in `configurations`."""
        places = {identity_of(own): place for place, own in enumerate(self.configurations)}
        return np.array([places[identity_of(row.configuration)] for row in self], int)

    def instance_numbers(self, names: Sequence[str] | None = None) -> np.ndarray:
        """Each run's place in `names`, by default `instances`; -1 for one that is not there."""
        places = {name: k for k, name in enumerate(self.instances if names is None else names)}
        return np.array([places.get(name, -1) for name in self.instance], int)

    def weights(self, goal: str, names: Sequence[str] | None = None) -> np.ndarray:
        """The weight in the goal of each instance of `names`, by default `instances`."""
        return costs.instance_weights(goal, self.sizes(names))

    def sizes(self, names: Sequence[str] | None = None) -> np.ndarray:
        """How large costs are on each of those instances."""
        names = self.instances if names is None else names
        instance = self.instance_numbers(names)
        sized = ~self.failed & ~np.isnan(self.cost) & (instance >= 0)
        runs = self.configuration_numbers[sized], instance[sized], self.cost[sized]
        return costs.instance_sizes(*runs, len(names))
