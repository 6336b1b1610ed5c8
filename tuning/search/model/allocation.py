"""The instances on which a round's points run. They go by their place in the problem's list."""

import numpy as np

# A configuration's runs say most where others have run too, and each instance has a level and a scale to
# learn. So a search keeps to one instance for so many of its runs, and to at least so many.
_RUNS_AN_INSTANCE, _FEWEST_INSTANCES = 30, 5
# That is the mean size of the pool. It begins at this share of it, and grows as the search goes on.
_FIRST_POOL = 0.6
# Under so many runs, an instance's level and scale are not known.
_FEWEST_RUNS = 4
# An instance's share falls with its stake below this part of the mean one, to this part of the others'.
_SMALL_STAKE, _LEAST_SHARE = 0.2, 0.15


class Allocation:
    """For a search of about `total` runs. `earlier` has the instance of each run so far.

    `order` has the instances met most often first. The `pool` in use is the first of them.
    """

    def __init__(
        self, order: np.ndarray, total: int, earlier: np.ndarray, rng: np.random.Generator
    ) -> None:
        self._rng, self._met = rng, np.bincount(earlier, minlength=len(order))
        self.order = order[np.argsort(-self._met[order], kind="stable")]
        usual = max(total / _RUNS_AN_INSTANCE, min(_FEWEST_INSTANCES, total / 2 / _FEWEST_RUNS))
        growth = _FIRST_POOL + 2 * (1 - _FIRST_POOL) * len(earlier) / total
        self.pool = self.order[: max(1, round(usual * growth))]

    def evenly(self, runs: int, stakes: np.ndarray | None = None) -> np.ndarray:
        """Systematic sampling of the pool, with more for the instances that are hardly known.

        One that has next to no part in the goal, by the `stakes` of all instances, gets fewer.
        """
        shares = np.ones(len(self.pool))
        if stakes is not None:
            shares = np.clip(stakes[self.pool] / stakes.mean() / _SMALL_STAKE, _LEAST_SHARE, 1)
        lacking = np.maximum(0, _FEWEST_RUNS - self._met[self.pool])
        ends = np.cumsum(shares / shares.sum() + lacking / max(runs, 1))
        marks = (np.arange(runs) + self._rng.random()) / max(runs, 1) * ends[-1]
        return self._rng.permutation(self.pool[np.searchsorted(ends, marks, side="right")])
