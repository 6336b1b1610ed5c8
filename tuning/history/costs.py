"""What a cost means: whether it is a failure or capped, and how much its instance weighs.

The model, the verdicts and the validation all read costs by these rules and by no others.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

Status = Literal["measured", "capped", "failed", "timed out"]
FAILURES = ("failed", "timed out")
GOALS = MEAN, BALANCED = "mean", "balanced"

# A cost is a penalty, not a measurement, if it is this large and this many times the usual one.
PENALTY, _PENALTY_RATIO = 1e9, 1e6
# A two-way fit of logarithms has settled after so many sweeps, even on a race's ragged table.
_SWEEPS = 8
# A level serves as its instance's size only if it lies so many times the scatter from 0.
_CLEAR_OF_ZERO = 10
# The true scatter may exceed that of n runs by this share over the root of n.
_CHANCE = 6
# A time may fall short of its bound by rounding alone.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Timing:
    """irace's options on time. `least` is minMeasurableTime, and `penalty` is boundPar."""

    budgeted: bool = False
    capping: bool = False
    longest: float = math.inf
    penalty: float = 1.0
    least: float = 0.01

    def time(self, reported: float | None, measured: float) -> float | None:
        """Under a budget of time, a target that reports none is charged its stored seconds."""
        if reported is None and not (self.budgeted or self.capping):
            return None
        return max(measured if reported is None else reported, self.least)

    def read(self, cost: float, time: float | None, bound: float) -> tuple[float, Status]:
        """A run's cost as irace counts it, and what became of the run.

        Under capping irace goes by the cost alone. Otherwise a cost that is not a time is measured
        however long it took.
        """
        if math.isinf(cost):
            return math.inf, "failed"
        spent = time or 0
        is_time = self.capping or (math.isclose(cost, spent) and bound <= spent * (1 + _ROUNDING))
        if not (is_time and cost >= bound):
            return cost, "measured"
        penalised = self.capping and self.penalty != 1 and cost >= self.longest
        return self.longest * self.penalty if penalised else cost, "capped"


def failures(instance: np.ndarray, cost: np.ndarray) -> np.ndarray:
    """A mask of the runs that gave infinity, or a huge penalty in its place."""
    failed, sized = np.isinf(cost), np.isfinite(cost) & (cost != 0)
    for own in np.unique(instance[sized & (cost >= PENALTY)]):
        here = sized & (instance == own)
        usual = abs(cost[here]).min()
        # Where every run got the one cost, the other instances say what is usual.
        if np.ptp(cost[here]) == 0:
            usual = np.quantile(abs(cost[sized]), 0.25, method="lower")
        failed |= here & (cost >= PENALTY) & (cost / _PENALTY_RATIO >= usual)
    return failed


def uncensored(
    instance: np.ndarray, cost: np.ndarray, capped: np.ndarray, measured: np.ndarray
) -> np.ndarray:
    """A capped run counts as the median of its instance's measured runs above its bound."""
    estimated = cost.copy()
    for run in np.flatnonzero(capped):
        if len(above := cost[measured & (instance == instance[run]) & (cost > cost[run])]):
            estimated[run] = np.median(above)
    return estimated


def instance_sizes(
    configuration: np.ndarray, instance: np.ndarray, cost: np.ndarray, count: int
) -> np.ndarray:
    """How large costs are on each of `count` instances. One that shows no size gets a middling one.

    The arrays have an entry for each run that did not fail; configurations and instances are numbered
    from 0.
    """
    if len(cost) and (cost.min() > 0 or cost.max() < 0):
        sizes = _levels(configuration, instance, cost, count)
    else:
        sizes = _sizes_around_zero([cost[instance == own] for own in range(count)])
    known = sizes > 0
    return np.where(known, sizes, np.median(sizes[known]) if known.any() else 1)


def instance_weights(goal: str, sizes: np.ndarray) -> np.ndarray:
    """With a mean of 1. Under `balanced`, an instance weighs by the inverse of its size."""
    return np.ones(len(sizes)) if goal == MEAN else 1 / sizes / np.mean(1 / sizes)


def _levels(
    configuration: np.ndarray, instance: np.ndarray, cost: np.ndarray, count: int
) -> np.ndarray:
    """Geometric means, freed of which configurations each instance happened to meet."""
    logs, runs = np.log(abs(cost)), np.bincount(instance, minlength=count)
    quality = np.zeros(configuration.max() + 1)
    for _ in range(_SWEEPS):
        levels = np.bincount(instance, logs - quality[configuration], count) / np.maximum(runs, 1)
        sums = np.bincount(configuration, logs - levels[instance])
        quality = sums / np.maximum(np.bincount(configuration), 1)
    return np.where(runs > 0, np.exp(levels), 0)


def _sizes_around_zero(costs: list[np.ndarray]) -> np.ndarray:
    """The scatter takes over where costs lie near 0, so that no instance's noise is blown up.

    An instance's own scatter tells mostly which configurations it met. So it gets the usual one
    for its level, unless its runs rule that out.
    """
    counts = np.array([max(1, len(own)) for own in costs])
    levels = np.array([np.median(own) if len(own) else 0 for own in costs])
    scatter = [abs(own - level).sum() for own, level in zip(costs, levels, strict=True)] / counts
    likely = np.minimum(
        _usual_scatter(abs(levels), scatter), scatter * (1 + _CHANCE / np.sqrt(counts))
    )
    return np.max([abs(levels), scatter, _CLEAR_OF_ZERO * likely], axis=0)


def _usual_scatter(levels: np.ndarray, scatter: np.ndarray) -> np.ndarray:
    """A power of the level, between 0 and 1: Tukey's resistant line through their logarithms."""
    if not (known := scatter > 0).any():
        return scatter
    x = np.log(np.maximum(levels, levels[levels > 0].min() if levels.any() else 1))
    own, y = x[known], np.log(scatter[known])
    power = 0.0
    if (high := own > np.median(own)).any():
        run, rise = (np.median(values[high]) - np.median(values[~high]) for values in (own, y))
        power = np.clip(rise / run, 0, 1)
    return np.exp(np.median(y - power * own) + power * x)
