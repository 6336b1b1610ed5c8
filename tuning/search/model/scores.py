"""Between an instance's costs and scores that are about normal, whatever the costs' tails."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...history.costs import uncensored

# A score is this much the normal quantile of the cost's rank, which tames cliffs and heavy tails.
# The rest is the cost's distance from the median, which keeps a smooth valley smooth.
# That distance counts up to so many spreads above the median, which keeps the scores about normal.
_RANKED, _FARTHEST = 0.5, 2.0
# Exact costs are taken nearly as they are, since ranks and logarithms put a kink at the optimum.
_RANKED_IF_EXACT, _FARTHEST_IF_EXACT = 0.1, 8.0
# The spread is half the range between these quantiles: the poorer runs hold the disasters.
_BETTER_PART = (0.05, 0.7)
# The variance of the logarithm of a spread from two runs, and the least between instances.
_SPREAD_ERROR, _LEAST_VARIETY = 2.0, 0.1
# So many runs at an instance's least cost show a floor, such as a solved problem.
_TIES_AT_A_FLOOR = 3
# The scores at which costs are tabulated. No prediction comes near the ends.
_GRID = np.linspace(-8, 8, 161)
_LARGEST = 1e100


@dataclass(frozen=True)
class Runs:
    """Row r ran `points[r]` on the instance numbered `instances[r]` with `seeds[r]`.

    Instances are numbered from 0 without gaps. An infinite cost is a failure, and where `capped` is
    true the cost is a lower bound. If they are `exact`, the seed changes no cost.
    """

    points: np.ndarray
    instances: np.ndarray
    seeds: np.ndarray
    costs: np.ndarray
    capped: np.ndarray
    exact: bool = False

    def __len__(self) -> int:
        return len(self.costs)

    @property
    def blocks(self) -> np.ndarray:
        """A number for each instance and seed."""
        pairs = np.column_stack([self.instances, self.seeds])
        return np.unique(pairs, axis=0, return_inverse=True)[1].ravel()


class Scale:
    """The `scores` of runs, of which one at least has a finite cost, and the way back to costs.

    `weights` are the instances' in the goal.
    """

    def __init__(self, runs: Runs, weights: np.ndarray) -> None:
        members = [np.flatnonzero(runs.instances == own) for own in range(len(weights))]
        costs = _completed(runs, members, weights)
        by_logarithm = costs.min() > 0 and not runs.exact
        values = np.log(costs) if by_logarithm else costs
        self.scores, tables = np.zeros(len(runs)), []
        for rows, spread in zip(members, _spreads([values[own] for own in members]), strict=True):
            self.scores[rows], table = _scored(values[rows], spread, runs.exact)
            tables.append(np.exp(np.minimum(table, np.log(_LARGEST))) if by_logarithm else table)
        self._tables = np.array(tables)

    def expectations(self, noise: np.ndarray) -> "Expectations":
        """For scores that scatter by each instance's `noise`. So rare disasters count in full."""
        tables = []
        for table, deviation in zip(self._tables, noise, strict=True):
            chances = np.exp(-(((_GRID[:, None] - _GRID) / deviation) ** 2) / 2)
            tables.append(table[0] + chances @ (table - table[0]) / chances.sum(axis=1))
        return Expectations(np.array(tables))


@dataclass(frozen=True)
class Expectations:
    """Each instance's mean cost, by its mean score."""

    tables: np.ndarray

    def __call__(self, scores: np.ndarray) -> np.ndarray:
        """Both are (n, m)."""
        columns = zip(scores.T, self.tables, strict=True)
        return np.column_stack([np.interp(own, _GRID, table) for own, table in columns])


def _completed(runs: Runs, members: list[np.ndarray], weights: np.ndarray) -> np.ndarray:
    """A failure is as bad as the worst run on every instance at once: no gain elsewhere pays for it."""
    failed = np.isinf(runs.costs)
    costs = uncensored(runs.instances, runs.costs, runs.capped, ~failed & ~runs.capped)
    costs = np.clip(costs, -_LARGEST, _LARGEST)
    finished = [costs[rows[~failed[rows]]] for rows in members]
    ranges = weights @ [np.ptp(own) if len(own) else 0 for own in finished]
    worst = costs[~failed].max()
    for rows, own, weight in zip(members, finished, weights, strict=True):
        penalty = ranges / weight or abs(worst) or 1
        costs[rows[failed[rows]]] = (own.max() if len(own) else worst) + penalty
    return costs


def _spreads(columns: list[np.ndarray]) -> np.ndarray:
    """Those from few runs are drawn toward the others, as far as the instances are alike."""
    own = np.array([np.ptp(np.quantile(c, _BETTER_PART)) / 2 or np.ptp(c) / 2 for c in columns])
    if not (known := own > 0).any():
        return own
    logs = np.log(np.where(known, own, 1))
    precisions = known * (np.array(list(map(len, columns))) - 1) / _SPREAD_ERROR
    usual = np.average(logs, weights=precisions)
    variety = (precisions @ (logs - usual) ** 2 - known.sum()) / precisions.sum()
    trust = precisions * max(variety, _LEAST_VARIETY)
    return np.exp(usual + (logs - usual) * trust / (trust + 1))


def _scored(values: np.ndarray, spread: float, exact: bool) -> tuple[np.ndarray, np.ndarray]:
    """One instance's scores, and its value at each score of the grid."""
    levels, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranked, farthest = (_RANKED_IF_EXACT, _FARTHEST_IF_EXACT) if exact else (_RANKED, _FARTHEST)
    distances = np.minimum((levels - np.median(values)) / (spread or 1), farthest)
    quantiles = ndtri((counts.cumsum() - counts / 2) / len(values))
    scores = ranked * quantiles + (1 - ranked) * distances
    below = np.minimum(_GRID - scores[0], 0) * (counts[0] < _TIES_AT_A_FLOOR)
    beyond = spread * (below + np.maximum(_GRID - scores[-1], 0))
    return scores[place], np.interp(_GRID, scores, levels) + beyond
