"""The runs of an elite and its neighbours, and what is known about them beforehand."""

from dataclasses import dataclass

import numpy as np

ELITE = 0
# A cost is a penalty, not a measurement, if it is this large and this many times the usual one.
_PENALTY, _PENALTY_RATIO = 1e9, 1e6


@dataclass(frozen=True)
class Runs:
    """One entry a run. Lower costs are better, and infinity is a failure.

    `member` is 0 for the elite and 1, 2, ... for its neighbours. `instance` counts from 0. Runs on
    one instance with the same `seed` may share their luck. The cost of a `capped` run is a lower bound.
    """

    member: np.ndarray
    instance: np.ndarray
    seed: np.ndarray
    cost: np.ndarray
    capped: np.ndarray | None = None

    def __len__(self) -> int:
        return len(self.cost)

    def where(self, chosen: np.ndarray) -> "Runs":
        """The runs that the mask `chosen` selects."""
        return Runs(*(column[chosen] for column in self.columns()))

    def columns(self) -> tuple[np.ndarray, ...]:
        """The fields, in their order."""
        return self.member, self.instance, self.seed, self.cost, self.is_capped()

    def is_capped(self) -> np.ndarray:
        """A mask of the capped runs."""
        return np.zeros(len(self), bool) if self.capped is None else self.capped

    def counts(self, members: int, instances: int) -> np.ndarray:
        """The number of runs, with a row for each member and a column for each instance."""
        cells = np.bincount(self.member * instances + self.instance, minlength=members * instances)
        return cells.reshape(members, instances)

    def failed(self) -> np.ndarray:
        """A mask of the runs that gave infinity, or a huge penalty in its place."""
        failed = ~np.isfinite(self.cost)
        for instance in np.unique(self.instance[~failed & (self.cost >= _PENALTY)]):
            here = (self.instance == instance) & np.isfinite(self.cost)
            sizes = abs(self.cost[here & (self.cost != 0)])
            usual = sizes.min()
            # Where every run got the one cost, the other instances say what is usual.
            if np.ptp(sizes) == 0:
                sizes = abs(self.cost[np.isfinite(self.cost) & (self.cost != 0)])
                usual = np.quantile(sizes, 0.25, method="lower")
            failed |= here & (self.cost >= _PENALTY) & (self.cost / _PENALTY_RATIO >= usual)
        return failed


@dataclass(frozen=True)
class Design:
    """What is compared. Each array has one entry a neighbour.

    Neighbours with the same `parameter` number change the same parameter. `offset` is a value's
    signed distance from the elite's, as a share of the range, or NaN for a category. With
    `relative`, changes are shares of the elite's cost; without, they are in the cost's own unit.
    `sequential` says that the runs were chosen in rounds, with a look at the results after each.
    `ceiling` is the worst cost that can be measured, such as that of a uHV of 0.
    """

    parameter: np.ndarray
    offset: np.ndarray
    instances: int
    deterministic: bool = False
    relative: bool = True
    sequential: bool = True
    ceiling: float = np.inf

    @property
    def members(self) -> int:
        """The neighbours and the elite."""
        return len(self.parameter) + 1
