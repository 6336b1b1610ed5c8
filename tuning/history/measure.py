"""What a run's result is called, and which way is better."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

Amount = TypeVar("Amount")


@dataclass(frozen=True)
class Measure:
    """Inside, every result is a cost, so one that is `maximised` is kept as its negative.

    A `normalised` measure lies between 0 and about 1 on every instance. So all instances weigh alike,
    and a change is told in its `unit` and never as a ratio.
    """

    name: str
    unit: str = ""
    maximised: bool = False
    normalised: bool = False
    definition: str = ""

    @property
    def better_sign(self) -> int:
        """That of a change for the better, as the user sees it."""
        return 1 if self.maximised else -1

    def shown(self, cost: Amount) -> Amount:
        """A cost or a change of cost, with the user's own sign."""
        return -self.better_sign * cost  # type: ignore[operator, return-value]

    def listed(self, cost: Amount) -> Amount:
        """A run's cost as a table of runs has it: what the target gave, and for a front minus its uHV."""
        return cost if self.normalised else self.shown(cost) + 0.0  # type: ignore[operator, return-value]

    def shown_interval(self, change: Amount, low: Amount, high: Amount) -> list[Amount]:
        """A change of cost and its ends, which the other sign swaps. Adding 0 leaves no -0."""
        ends = (high, low) if self.maximised else (low, high)
        return [self.shown(amount) + 0.0 for amount in (change, *ends)]  # type: ignore[operator, misc]

    def compared(self, cost: np.ndarray) -> np.ndarray:
        """The costs that are compared. All runs that score 0 are alike, however far off each is."""
        cost = np.asarray(cost, float)
        return np.where(np.isfinite(cost), np.minimum(cost, 0), cost) if self.normalised else cost


COST, SCORE = Measure("cost"), Measure("score", maximised=True)
HYPERVOLUME = Measure(
    "uHV",
    unit="uHV",
    maximised=True,
    normalised=True,
    definition="uHV, the unary hypervolume, is the share of the objectives' box that a run's front "
    "dominates: from 0 to about 1, and higher is better.",
)
