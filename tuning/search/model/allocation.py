"""The instances on which a round's points run. They go by their place in the scenario's list."""

import math

import numpy as np

from .process import Process

_LEADS = 5
# A lead's stake is what its cost would fall by if the best score so far were this much better. It
# counts by this power: reliable instances show the way, even where their costs vary less.
_ROOM, _STAKE = 2.5, 0.3
# With very many instances, rounds keep to so few that each can be met about this often.
_RUNS_AN_INSTANCE = 15
# But they use so many, if each can still get the second number of runs.
_FEWEST_INSTANCES, _FEWEST_RUNS_EACH = 12, 7
# Under so many runs, an instance's level and scale are not known.
_FEWEST_RUNS = 4
# The runs that one region is expected to get, for each instance. With fewer, more go to the best.
_RUNS_A_REGION = 0.6
# This share goes to all instances alike, since one that told little so far may hold a disaster.
_EVENLY = 0.2


def leading_instances(process: Process) -> list[int]:
    """By the process's numbers, those whose runs say most about all and that are not solved yet.

    An optimum of one instance is found in far fewer runs than one of the mean. Several such searches
    end in different regions, which keeps the search for the mean from settling in the first.
    """
    best = process.seen_scores[process.goal.ranking[:1]]
    room = process.weights * (process.costs_at(best) - process.costs_at(best - _ROOM))[0]
    stakes = np.clip(room, 0, process.scale.spreads)
    merits = stakes**_STAKE * process.kernel.reliabilities
    return np.argsort(-merits, kind="stable")[:_LEADS].tolist()


class Allocation:
    """For a search of about `total` runs. `earlier` has the instance of each run so far.

    It keeps to a `pool` of `size` instances: those met most often, and then the first in `order`.
    """

    def __init__(
        self, order: np.ndarray, total: int, earlier: np.ndarray, rng: np.random.Generator
    ) -> None:
        self._rng, self._met = rng, np.bincount(earlier, minlength=len(order))
        self.order = order[np.argsort(-self._met[order], kind="stable")]
        most = max(total // _RUNS_AN_INSTANCE, min(_FEWEST_INSTANCES, total // _FEWEST_RUNS_EACH))
        self.size = min(len(order), max(1, most))
        self.pool = np.bincount(self.order[: self.size], minlength=len(order)) / self.size

    def evenly(self, runs: int) -> np.ndarray:
        return self._drawn(self.pool, runs)

    def for_goal(self, process: Process, places: np.ndarray, runs: int) -> np.ndarray:
        """Mostly where a run tells most about the goal. `places` are those of the process's instances."""
        doubt, noise = process.kernel.between_instances.copy(), process.kernel.noise**2
        slopes = process.goal.slopes / process.goal.slopes.max()
        shares, steps = _EVENLY * self.pool, max(_LEADS, math.ceil(_RUNS_A_REGION * len(places)))
        for _ in range(steps):
            totals = doubt.diagonal() + noise
            best = int(np.argmax((doubt @ slopes) ** 2 / totals))
            shares[places[best]] += (1 - _EVENLY) / steps
            doubt -= np.outer(doubt[best], doubt[best]) / totals[best]
        return self._drawn(shares, runs)

    def _drawn(self, shares: np.ndarray, runs: int) -> np.ndarray:
        """Systematic sampling, with more for the instances that are hardly known."""
        lacking = np.maximum(0, _FEWEST_RUNS - self._met)
        ends = np.cumsum(shares + (shares > 0) * lacking / max(runs, 1))
        marks = (np.arange(runs) + self._rng.random()) / max(runs, 1) * ends[-1]
        return self._rng.permutation(np.searchsorted(ends, marks, side="right"))
