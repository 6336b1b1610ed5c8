"""The instances on which a round's points run. They go by their place in the problem's list."""

import numpy as np

# A configuration's runs say most where others have run too, and each instance has a level and a scale to
# learn. So a search keeps to one instance for so many of its runs, and to at least so many.
_RUNS_AN_INSTANCE, _FEWEST_INSTANCES = 30, 5
# That is the mean size of the pool. It begins at this share of it, and grows as the search goes on.
_FIRST_POOL = 0.6
# Under so many runs, an instance's level and scale are not known.
_FEWEST_RUNS = 4
# An instance's share of the runs is its stake over the mean one, within these limits. The least still
# shows whether good configurations fail there.
_LEAST_SHARE, _LARGEST_SHARE = 0.1, 2.5
# With under this part of the mean stake it fills only part of a place in the pool, but at least so much.
_SMALL_STAKE, _LEAST_PLACE = 2 / 3, 0.2


class Allocation:
    """For a search of about `total` runs. `earlier` has the instance of each run so far.

    `order` has the instances met most often first. The `pool` in use is the first of them. A
    search that `needs_all` has as many as its runs can get to know.
    """

    def __init__(
        self,
        order: np.ndarray,
        total: int,
        earlier: np.ndarray,
        rng: np.random.Generator,
        needs_all: bool = False,
    ) -> None:
        self._rng, self._met = rng, np.bincount(earlier, minlength=len(order))
        self.order = order[np.argsort(-self._met[order], kind="stable")]
        fewest = len(order) if needs_all else _FEWEST_INSTANCES
        usual = max(total / _RUNS_AN_INSTANCE, min(fewest, total / 2 / _FEWEST_RUNS))
        growth = _FIRST_POOL + 2 * (1 - _FIRST_POOL) * len(earlier) / total
        self.pool = self.order[: max(1, round(usual * growth))]

    def evenly(self, runs: int) -> np.ndarray:
        return self.by_stakes(runs, np.ones(len(self.order)))

    def by_stakes(self, runs: int, stakes: np.ndarray) -> np.ndarray:
        """Systematic sampling in proportion to the instances' `stakes` in the goal (Neyman's allocation).

        Those that are hardly known get more, and those with little at stake make room for new ones.
        """
        relative = stakes[self.order] / stakes.mean()
        filled = np.cumsum(np.clip(relative / _SMALL_STAKE, _LEAST_PLACE, 1))
        pool = self.order[: np.searchsorted(filled, len(self.pool) - 0.5) + 1]
        shares = np.clip(relative[: len(pool)], _LEAST_SHARE, _LARGEST_SHARE)
        lacking = np.maximum(0, _FEWEST_RUNS - self._met[pool])
        ends = np.cumsum(shares / shares.sum() + lacking / max(runs, 1))
        marks = (np.arange(runs) + self._rng.random()) / max(runs, 1) * ends[-1]
        return self._rng.permutation(pool[np.searchsorted(ends, marks, side="right")])
