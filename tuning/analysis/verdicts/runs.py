"""The runs of a configuration and its neighbours, and what is known about them beforehand."""

from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from ...history.costs import MEAN, instance_sizes
from ..failures import RIVAL, Failures

ELITE = RIVAL


@dataclass(frozen=True)
class Runs:
    """One entry a run, in the order of asking. Lower costs are better.

    `member` is 0 for the elite and 1, 2, ... for its neighbours. `instance` counts from 0. Runs on
    one instance with the same `seed` may share their luck. The cost of a `capped` run is a lower
    bound. `earlier` runs were made before the elite was chosen, so they may flatter it.
    """

    member: np.ndarray
    instance: np.ndarray
    seed: np.ndarray
    cost: np.ndarray
    failed: np.ndarray
    capped: np.ndarray
    earlier: np.ndarray

    @classmethod
    def none(cls) -> "Runs":
        return cls.asked([])

    @classmethod
    def asked(cls, wanted: list[tuple[int, int, int]]) -> "Runs":
        """Runs that have no cost yet."""
        member, instance, seed = np.array(wanted, int).reshape(-1, 3).T
        no = np.zeros(len(wanted), bool)
        return cls(member, instance, seed, np.full(len(wanted), np.nan), no, no, no)

    def __len__(self) -> int:
        return len(self.cost)

    def __add__(self, other: "Runs") -> "Runs":
        return Runs(*map(np.concatenate, zip(self._columns(), other._columns(), strict=True)))

    def where(self, chosen: np.ndarray) -> "Runs":
        """The runs that the mask `chosen` selects."""
        return Runs(*(column[chosen] for column in self._columns()))

    def counts(self, design: "Design") -> np.ndarray:
        """The number of runs, with a row for each member and a column for each instance."""
        cells, size = self.member * design.instances + self.instance, design.members
        return np.bincount(cells, minlength=size * design.instances).reshape(size, -1)

    def failures(self, design: "Design") -> Failures:
        failed = self.where(self.failed)
        return Failures(self.counts(design), failed.counts(design), design.deterministic)

    def _columns(self) -> list[np.ndarray]:
        return [getattr(self, column.name) for column in fields(self)]


@dataclass(frozen=True)
class Design:
    """What is compared. `parameter` and `offset` have an entry a neighbour.

    Neighbours with the same `parameter` number change the same parameter. `offset` is a value's
    signed distance from the elite's, as a share of the range, or NaN for a category. `others` are
    runs of other configurations that did not fail: they show what each instance is like, beside
    the elite's `earlier` ones.

    With `relative`, changes are shares of the elite's cost; without, they are in the cost's own unit.
    `sequential` says that the runs were chosen in rounds, with a look at the results after each.
    `ceiling` is the worst cost that can be measured, such as that of a uHV of 0. `gain` is what the
    answer surely gains over the default: in the cost's unit, and as a share of its own cost.
    """

    parameter: np.ndarray
    offset: np.ndarray
    instances: int
    goal: str = MEAN
    others: Runs = field(default_factory=Runs.none)
    deterministic: bool = False
    relative: bool = True
    sequential: bool = True
    ceiling: float = np.inf
    gain: tuple[float, float] | None = None
    earlier: Runs = field(default_factory=Runs.none)

    @property
    def members(self) -> int:
        """The neighbours and the elite."""
        return len(self.parameter) + 1

    @cached_property
    def extreme(self) -> np.ndarray:
        """A mask of the categories, and of the farthest value on each side of the elite's."""
        parameter, offset = self.parameter, self.offset
        same_side = (parameter[:, None] == parameter) & (offset[:, None] * offset > 0)
        return ~(same_side & (abs(offset) > abs(offset[:, None]))).any(axis=1)

    def any_value(self, mask: np.ndarray) -> np.ndarray:
        """For each neighbour, whether the mask holds for any value of its parameter."""
        return np.bincount(self.parameter, mask)[self.parameter] > 0

    def sizes(self, runs: Runs) -> np.ndarray:
        """How large costs are on each instance, going by the others and by these runs."""
        both = replace(self.others, member=self.others.member + self.members) + runs
        return instance_sizes(both.member, both.instance, both.cost, self.instances)
