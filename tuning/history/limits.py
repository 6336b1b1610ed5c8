"""Limits on the means of a run's further measures, and whether a configuration's runs keep to them.

A measure's mean is taken over the instances, which weigh alike whatever the goal, and leaves failed
runs out.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from ..space import Configuration, identity_of
from .table import History

# A two-way fit has settled after so many sweeps, even on a race's ragged table.
_SWEEPS = 8
# A mean of values that are all on the limit may pass it by rounding alone.
_ROUNDING = 1e-12

# The fitted value of each cell that a table has, and for each row the sum of those that it lacks.
_Fit = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Limit:
    """The mean of the measure `name` must be `at_most` the `value`, or else at least that."""

    name: str
    value: float
    at_most: bool = True

    def __str__(self) -> str:
        return f"{self.name} {self.bound}"

    @property
    def bound(self) -> str:
        return f"at {'most' if self.at_most else 'least'} {self.value:.15g}"

    def excess(self, values: np.ndarray | float) -> np.ndarray:
        """How far values lie past the limit, in the measure's unit. Within it, this is 0 or less."""
        past = np.subtract(values, self.value) * (1 if self.at_most else -1)
        return np.where(abs(past) <= _ROUNDING * abs(self.value), 0.0, past)


def measure_means(runs: History, name: str) -> np.ndarray:
    """For each of `runs.configurations`, over all instances of the runs; NaN if it has no value.

    On an instance that a configuration has not met, its value is estimated from the others' there.
    """
    values = runs.measure(name)
    means, known = np.full(len(runs.configurations), np.nan), ~np.isnan(values)
    if not known.any():
        return means
    measured, row = np.unique(runs.configuration_numbers[known], return_inverse=True)
    instances, column = np.unique(runs.instance_numbers()[known], return_inverse=True)
    cells, cell = np.unique(row * len(instances) + column, return_inverse=True)
    row, column = np.divmod(cells, len(instances))
    values = np.bincount(cell, values[known]) / np.bincount(cell)
    unmet = _sums_elsewhere(row, column, values) * (np.bincount(row) < len(instances))
    means[measured] = (np.bincount(row, values) + unmet) / len(instances)
    return means


def mean_of(runs: History, name: str) -> float:
    """Of one configuration's runs, over the instances that they have met."""
    return float(next(iter(measure_means(runs, name)), np.nan))


def is_surely_past(runs: History, limits: Sequence[Limit], configuration: Configuration) -> bool:
    """Whether its mean breaks a limit by more than the noise of its runs explains."""
    if configuration not in runs.configurations:
        return False
    place, own = runs.configurations.index(configuration), runs.of(configuration)
    return any(
        limit.excess(measure_means(runs, limit.name)[place]) > _margin(own, limit.name)
        for limit in limits
    )


def violations(
    runs: History, limits: Sequence[Limit], configurations: Sequence[Configuration] | None = None
) -> np.ndarray:
    """For each configuration, by default those of the runs: 0 if its means meet every limit.

    Otherwise the sum of its excesses, each in units of its measure's spread over the configurations.
    It is infinite for one whose runs lack a measure.
    """
    total = np.zeros(len(runs.configurations))
    for limit in limits:
        means = measure_means(runs, limit.name)
        spread = np.ptp(known) if len(known := means[~np.isnan(means)]) else 0
        total += np.where(np.isnan(means), np.inf, limit.excess(means).clip(0) / (spread or 1))
    if configurations is None:
        return total
    found = dict(zip(map(identity_of, runs.configurations), total, strict=True))
    return np.array([found.get(identity_of(c), np.inf if limits else 0.0) for c in configurations])


def _margin(runs: History, name: str) -> float:
    """The half-width of a 95 % interval of the mean, from the scatter between seeds; 0 without any."""
    values = pd.Series(runs.measure(name), runs.instance).dropna().groupby(level=0)
    counts = values.count()
    if (freedom := (counts - 1).sum()) < 1:
        return 0.0
    variance = (values.var() * (counts - 1)).sum() / freedom
    return special.stdtrit(freedom, 0.975) * np.sqrt(variance * (1 / counts).sum()) / len(counts)


def _sums_elsewhere(row: np.ndarray, column: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each row of a ragged table, the sum of the cells that it lacks, by a two-way fit.

    Values that are never negative, such as sizes and times, are products of the row's and the column's
    effect, unless sums fit them better.
    """
    # Rows that have met one column say nothing of the columns' levels, and would only slow the fit.
    weights = np.where(np.bincount(row)[row] > 1, 1.0, 1e-6)
    fits = [_as_products] * bool(values.min() >= 0) + [_as_sums]
    found = [fit(row, column, values, weights) for fit in fits]
    noise = _ROUNDING * (values**2).sum()
    return min(found, key=lambda fit: max(noise, ((fit[0] - values) ** 2).sum()))[1]


def _as_products(
    row: np.ndarray, column: np.ndarray, values: np.ndarray, weights: np.ndarray
) -> _Fit:
    def ratios(groups: np.ndarray, other: np.ndarray) -> np.ndarray:
        sums = np.bincount(groups, weights * other)
        return np.bincount(groups, weights * values) / np.where(sums > 0, sums, 1)

    effects = ratios(row, np.ones(len(values)))
    for _ in range(_SWEEPS):
        levels = ratios(column, effects[row])
        effects = ratios(row, levels[column])
    return effects[row] * levels[column], effects * (
        levels.sum() - np.bincount(row, levels[column])
    )


def _as_sums(row: np.ndarray, column: np.ndarray, values: np.ndarray, weights: np.ndarray) -> _Fit:
    def means(groups: np.ndarray, other: np.ndarray | float) -> np.ndarray:
        return np.bincount(groups, weights * (values - other)) / np.bincount(groups, weights)

    effects = means(row, 0)
    for _ in range(_SWEEPS):
        levels = means(column, effects[row])
        effects = means(row, levels[column])
    lacking = len(levels) - np.bincount(row)
    elsewhere = effects * lacking + levels.sum() - np.bincount(row, levels[column])
    return effects[row] + levels[column], elsewhere
