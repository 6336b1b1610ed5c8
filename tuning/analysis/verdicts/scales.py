"""Puts the costs of different instances on one scale."""

from dataclasses import dataclass

import numpy as np

from .runs import ELITE, Design, Runs

# Levels that differ by less than this factor are alike: dividing by them would only add noise.
_ALIKE = 1.5
# An elite whose noise is below this share of its cost gives each instance's size by itself.
_STEADY = 0.03


@dataclass(frozen=True)
class Scales:
    """For each instance, the elite's mean cost and the cost difference that counts as 1.

    `level` is NaN where the elite has no run. `sign` is that of the levels if the unit grows with
    them, and otherwise 0.
    """

    level: np.ndarray
    unit: np.ndarray
    sign: float

    def changes(self, instance: np.ndarray, cost: np.ndarray) -> np.ndarray:
        """Costs as distances from the elite's level on their instances."""
        return (cost - self.level[instance]) / self.unit[instance]


def fit_scales(runs: Runs, design: Design) -> Scales:
    """Weigh the instances by their noise. `runs` are finite, and on instances that the elite met.

    Where noise grows with an instance's cost, each instance is divided by its own cost. Otherwise
    all are divided by the same number. Where the elite shows no noise, the distances between the
    members stand in for it.
    """
    cells = _cell_means(runs, design)
    level = cells[ELITE]
    met = ~np.isnan(level)
    if not design.relative or not met.any():
        return Scales(level, np.ones(design.instances), 0.0)
    size = np.ones(design.instances)
    if (level[met] > 0).all() or (level[met] < 0).all():
        noise = _elite_noise(runs, level)[met]
        steady = design.deterministic or (noise < _STEADY * abs(level[met])).all()
        own = abs(level[met]) if steady else _sizes(cells[:, met])
        if np.count_nonzero(noise > 0) <= len(noise) / 2:
            noise = np.array([_nonzero_median(abs(c - c[ELITE])) for c in cells[:, met].T])
        if own.max() > _ALIKE * own.min() and _grows(noise, own):
            size[met] = own
    mean = np.mean(abs(level[met]) / size[met])
    # Where costs lie around 0, their scatter takes over, so that no change is blown up.
    distances = abs(runs.cost - level[runs.instance]) / size[runs.instance]
    scatter = distances[runs.member == ELITE].mean() or _nonzero_median(distances) * (mean == 0)
    sign = float(np.mean(level[met] / size[met]) / mean) if mean > scatter else 0.0
    return Scales(level, size * (max(mean, scatter) or 1.0), sign)


def _cell_means(runs: Runs, design: Design) -> np.ndarray:
    shape = design.members, design.instances
    cell = runs.member * design.instances + runs.instance
    # From one of a cell's own costs, so that the mean of equal costs is exact.
    first = np.full(shape[0] * shape[1], np.nan)
    first[cell] = runs.cost
    sums = np.bincount(cell, runs.cost - first[cell], len(first))
    return (first + sums / np.maximum(1, runs.counts(*shape).ravel())).reshape(shape)


def _sizes(cells: np.ndarray) -> np.ndarray:
    """Each instance's size from all members, by one sweep of a median polish on logarithms.

    A noisy elite's own level would not do: dividing by it flatters the elite.
    """
    logs = np.log(np.where(cells * cells[ELITE] > 0, abs(cells), np.nan))
    logs = logs[~np.isnan(logs).all(axis=1)]
    rows = np.nanmedian(logs - logs[ELITE], axis=1)
    return np.exp(np.nanmedian(logs - rows[:, None], axis=0))


def _elite_noise(runs: Runs, level: np.ndarray) -> np.ndarray:
    """The standard deviation of the elite's runs on each instance; NaN without a repeat."""
    own = runs.where(runs.member == ELITE)
    count = np.bincount(own.instance, minlength=len(level))
    squares = np.bincount(own.instance, (own.cost - level[own.instance]) ** 2, len(level))
    return np.sqrt(squares / np.where(count > 1, count - 1, np.nan))


def _grows(spread: np.ndarray, size: np.ndarray) -> bool:
    """Whether the spreads are nearer to being proportional to the sizes than to being equal."""
    known = spread > 0
    if known.sum() < 2:
        return True
    logs = np.log(spread[known])
    return bool(np.var(logs - np.log(size[known])) < np.var(logs))


def _nonzero_median(values: np.ndarray) -> float:
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else 0.0
