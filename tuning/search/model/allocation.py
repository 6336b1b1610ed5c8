"""The instances on which a round's points run. They go by their place in the scenario's list."""

import numpy as np

from .process import Process

_LEADS = 5
# A lead's stake is what its cost would fall by if the best score so far were this much better. It
# counts by this power: reliable instances show the way, even where their costs vary less.
_ROOM, _STAKE = 2.5, 0.3
# With very many instances, rounds keep to so few that each can be met about this often.
_RUNS_AN_INSTANCE, _FEWEST_INSTANCES = 15, 12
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
    """Among `count` instances, for a search of about `total` runs.

    Its methods take the instance of each run so far as `earlier`.
    """

    def __init__(self, count: int, total: int, rng: np.random.Generator) -> None:
        self._rng, self._order = rng, rng.permutation(count)
        self._most = max(_FEWEST_INSTANCES, total // _RUNS_AN_INSTANCE)

    def evenly(self, earlier: np.ndarray, runs: int) -> np.ndarray:
        return self._drawn(self._pool(earlier), earlier, runs)

    def for_goal(
        self, process: Process, places: np.ndarray, earlier: np.ndarray, runs: int
    ) -> np.ndarray:
        """Mostly where a run tells most about the goal. `places` are those of the process's instances."""
        doubt, noise = process.kernel.between_instances.copy(), process.kernel.noise**2
        slopes, pool = process.goal.slopes / process.goal.slopes.max(), self._pool(earlier)
        shares, steps = _EVENLY * pool, int(np.ceil(_RUNS_A_REGION * len(places)))
        for _ in range(max(steps, _LEADS)):
            totals = doubt.diagonal() + noise
            best = int(np.argmax((doubt @ slopes) ** 2 / totals))
            shares[places[best]] += (1 - _EVENLY) / max(steps, _LEADS)
            doubt -= np.outer(doubt[best], doubt[best]) / totals[best]
        return self._drawn(shares, earlier, runs)

    def _pool(self, earlier: np.ndarray) -> np.ndarray:
        """Equal shares for the instances in use: those met most often."""
        met = np.bincount(earlier, minlength=len(self._order))
        kept = self._order[np.argsort(-met[self._order], kind="stable")[: self._most]]
        return np.bincount(kept, minlength=len(met)) / len(kept)

    def _drawn(self, shares: np.ndarray, earlier: np.ndarray, runs: int) -> np.ndarray:
        """Systematic sampling, with more for the instances that are hardly known."""
        lacking = np.maximum(0, _FEWEST_RUNS - np.bincount(earlier, minlength=len(shares)))
        ends = np.cumsum(shares + (shares > 0) * lacking / max(runs, 1))
        marks = (np.arange(runs) + self._rng.random()) / max(runs, 1) * ends[-1]
        return self._rng.permutation(np.searchsorted(ends, marks, side="right"))
