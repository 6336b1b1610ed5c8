"""Limits on further measures. Each has a process of its own, and a point past a limit pays a penalty."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...history.limits import Limit
from ...history.table import History
from .process import Belief, Objective, Process

# An answer keeps to a limit by so many deviations, since a race favours the boldest of its entrants.
_MARGIN = 2.0
# In ranges of the goal: the penalty for any excess, and for an excess of the measure's whole range.
# So a point within the limits beats any that is not, and where none is, the nearest wins.
_STEP, _SLOPE = 2.0, 100.0


class Constraint(NamedTuple):
    """The `measure` is in the unit of the `limit`."""

    limit: Limit
    measure: Objective


def constraints_of(
    limits: Sequence[Limit], runs: History, fit: Callable[[str, History], Process | None]
) -> list[Constraint]:
    """`fit` models the named measure, from runs that have it in the place of their cost."""
    found = []
    for limit in limits:
        unit, values = abs(limit.value) or 1, runs.measure(limit.name)
        pairs = zip(runs, (values / unit).tolist(), strict=True)
        rows = (replace(row, cost=value) for row, value in pairs)
        measured = History(tuple(rows)).where(np.isfinite(values) & ~runs.capped)
        if measured and (process := fit(limit.name, measured)):
            found.append(Constraint(replace(limit, value=limit.value / unit), process.goal))
    return found


@dataclass(frozen=True)
class Penalty:
    """What the `constraints` add to the `goal`. Without any, that is 0."""

    goal: Objective
    constraints: Sequence[Constraint] = ()

    def expected(self, points: np.ndarray) -> np.ndarray | float:
        return self._of(lambda _, measure: measure.mean(points))

    def cautious(self, points: np.ndarray) -> np.ndarray | float:
        def bound(limit: Limit, measure: Objective) -> np.ndarray:
            belief = Belief(measure, points)
            return belief.shifted((_MARGIN if limit.at_most else -_MARGIN) * belief.deviation)

        return self._of(bound)

    def draws(
        self, points: np.ndarray, count: int, rng: np.random.Generator, doubt: float
    ) -> np.ndarray | float:
        return self._of(lambda _, measure: Belief(measure, points).draws(count, rng, doubt))

    def _of(self, values: Callable[[Limit, Objective], np.ndarray]) -> np.ndarray | float:
        total: np.ndarray | float = 0.0
        for limit, measure in self.constraints:
            excess = limit.excess(values(limit, measure)).clip(0) / _range(measure)
            total = total + self._unit * (_STEP * (excess > 0) + _SLOPE * excess)
        return total

    @cached_property
    def _unit(self) -> float:
        return _range(self.goal)


def _range(objective: Objective) -> float:
    return float(np.ptp(objective.seen_values)) or 1.0
