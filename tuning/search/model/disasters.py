"""Rare disasters. Scores follow the typical cost, but the goal is a mean, so they count apart."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from .axes import Axes, distinct_rows
from .kernel import Kernel
from .scores import Runs

# A run is set against the median of so many nearest ones, and is a disaster so many deviations above it.
_NEIGHBOURS, _DEVIATIONS = 8, 6.0
# It is judged only if those lie within so many of the prior's lengths, or nearer than for half of the
# runs. Elsewhere a high cost more likely marks a poor region.
_RADIUS = 0.7
# Fewer disasters could be the edge of a cliff. They must add so many deviations of a run to the mean.
_FEWEST, _LEAST_EXCESS = 3, 2.5
# The ridge, as a share of the excesses' variance. With more, the search hides where runs are few.
_RIDGE = 0.06
# Once this share of the suspects has been cleared by another seed, the others need no such run.
_MOSTLY = 0.6
_MOST_JUDGED, _MAD_TO_DEVIATION, _SWEEPS = 1500, 1.48, 3


@dataclass(frozen=True)
class Disasters:
    """The runs at `rows` were judged, and cost `excess` more than is typical there; most of them 0.

    A steep wall looks like a disaster, so a run counts as one only if another seed has gone well on its
    point and instance, or has done so for most such runs. The runs at `suspects` still wait for that.
    """

    prior: Kernel
    runs: Runs
    rows: np.ndarray
    excess: np.ndarray
    suspects: np.ndarray

    @classmethod
    def among(cls, axes: Axes, runs: Runs) -> "Disasters | None":
        """None if they are too few or too small to matter. Exact costs have no bad luck."""
        rows = np.flatnonzero(np.isfinite(runs.costs) & ~runs.capped)[-_MOST_JUDGED:]
        if runs.exact or len(rows) < 4 * _NEIGHBOURS:
            return None
        prior = Kernel.start(axes, 1)
        places = prior.features(runs.points[rows]).places
        distances, nearest = KDTree(places).query(places, _NEIGHBOURS + 1)
        judged = distances[:, -1] <= max(_RADIUS, np.median(distances[:, -1]))
        costs, instances = runs.costs[rows], runs.instances[rows]
        by_logarithm = costs.min() > 0
        values = np.log(costs) if by_logarithm else costs
        levels = _levels(values, instances, nearest)
        around = (values - levels)[nearest]
        middle = np.median(around, axis=1)
        rises = values - levels - middle
        scatter = np.median(abs(around - middle[:, None]), axis=1)
        noise = _MAD_TO_DEVIATION * np.maximum(scatter, np.median(abs(rises[judged])))
        typical = np.exp(levels + middle) if by_logarithm else levels + middle
        is_high = judged & (rises > _DEVIATIONS * noise)
        excess = np.where(is_high, costs - typical, 0)
        least = _LEAST_EXCESS * np.median((noise * (typical if by_logarithm else 1))[judged])
        if is_high.sum() < _FEWEST or excess[judged].mean() <= least:
            return None
        pair = distinct_rows(np.column_stack([runs.points[rows], instances]))[1]
        went_well = np.bincount(pair, rises <= _DEVIATIONS / 2 * noise)[pair] > 0
        is_tested = np.bincount(pair)[pair] > 1
        shown, tested = (len(set(pair[is_high & mask])) for mask in (went_well, is_tested))
        if shown >= max(_FEWEST, _MOSTLY * tested):
            return cls(prior, runs, rows[judged], excess[judged], rows[:0])
        suspects = rows[is_high & ~is_tested]
        return cls(prior, runs, rows[judged], (excess * went_well)[judged], suspects)

    @property
    def ordinary(self) -> Runs:
        """The runs, with the typical cost for each disaster."""
        costs = self.runs.costs.copy()
        costs[self.rows] -= self.excess
        return replace(self.runs, costs=costs)

    @property
    def variance(self) -> float:
        """What they add to that of one run, where they strike as often as they have."""
        return float(self.excess.var())

    def doubt(self, risk: np.ndarray | float) -> np.ndarray:
        """The standard error of a `risk` that a run's neighbours have shown, by Poisson's law."""
        size = self.excess.sum() / max(1, np.count_nonzero(self.excess))
        return np.sqrt(risk * size / _NEIGHBOURS)

    def risk(self, weights: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
        """What they add to the goal at some points: a ridge regression under the smooth prior."""
        if not self.excess.any():
            return lambda points: np.zeros(len(points))
        prior, known = self.prior, self.prior.features(self.runs.points[self.rows])
        weighted = self.excess * weights[self.runs.instances[self.rows]]
        ridge = _RIDGE * (weighted / weighted.mean()).var() * np.eye(len(weighted))
        coefficients = np.linalg.solve(prior.covariance(known, known) + ridge, weighted)
        return lambda points: np.maximum(
            0, prior.covariance(prior.features(points), known) @ coefficients
        )


def _levels(values: np.ndarray, instances: np.ndarray, nearest: np.ndarray) -> np.ndarray:
    """That of each run's instance, by median polish: a plain median tells which points it met."""
    levels, typical = np.zeros(len(values)), np.zeros(len(values))
    members = [np.flatnonzero(instances == instance) for instance in np.unique(instances)]
    for _ in range(_SWEEPS):
        for rows in members:
            levels[rows] = np.median(values[rows] - typical[rows])
        typical = np.median((values - levels)[nearest], axis=1)
    return levels
