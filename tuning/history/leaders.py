"""The best configuration so far, from the runs alone: it needs no model, and costs no time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..space import Configuration, Space, identity_of
from .limits import Limit, violations
from .measure import Measure
from .table import APART, History

# A two-way fit has settled after so many sweeps, even on a race's ragged table.
_SWEEPS = 8
# At least this share of the scores' variance is taken to be real.
_LEAST_VARIETY = 0.1
# Noise has heavier tails than these allow for, so a lead takes some runs unless there is little.
_FEWEST_RUNS, _HARDLY_NOISY = 3, 0.9
_POINTS_OF_THE_COURSE = 60

# Each configuration's score, each run's error, and the way from scores back to costs.
_Fit = tuple[np.ndarray, np.ndarray, Callable[[np.ndarray], np.ndarray]]


@dataclass(frozen=True)
class Leader:
    """`cost` estimates its goal on all instances met, though it may have met only some."""

    configuration: Configuration
    cost: float
    runs: int
    meets_limits: bool = True


def tuning_rows(rows: History, space: Space) -> History:
    """Those that a search may learn from, and that lie within the space's ranges and lists."""
    parameters = {parameter.name: parameter for parameter in space.parameters}

    def holds(name: str, value: str) -> bool:
        if (own := parameters.get(name)) is None or not own.numeric:
            return own is not None and value in own.domain
        try:
            return own.dependent or float(own.domain[0]) <= float(value) <= float(own.domain[1])
        except ValueError:  # it was a category then
            return False

    inside = np.array([all(holds(*pair) for pair in c.items()) for c in rows.configurations], bool)
    learnt = np.array([row.stage not in APART for row in rows], bool)
    return rows.where(inside[rows.configuration_numbers] & learnt)


def leaders(
    runs: History, goal: str, measure: Measure, limits: Sequence[Limit] = ()
) -> list[Leader]:
    """Best first. Those past a limit come last, the nearest first.

    Otherwise, one that has failed comes after all that never did.
    """
    if not (finished := runs.where(~runs.failed & ~np.isnan(runs.cost))):
        return []
    cost, weights = measure.compared(finished.uncensored), finished.weights(goal)
    own, instance = finished.configuration_numbers, finished.instance_numbers()
    counts, seen = np.bincount(own), pd.Series(weights[instance] * cost).groupby(instance)
    scores, errors, as_cost = (_as_factors if cost.min() > 0 else _as_sums)(finished, cost, weights)
    noise = (errors**2).sum() / max(1, len(cost) - len(counts)) / counts
    # Empirical Bayes: a score is drawn toward the others, as far as it may be noise.
    variety = max(scores.var() - noise.mean(), _LEAST_VARIETY * scores.var())
    trust = variety / (variety + noise) if variety else np.ones(len(counts))
    scores = scores.mean() + trust * (scores - scores.mean())
    # Carried over to instances that it has not met, a lead could pass what any run there has shown.
    means = as_cost(scores).clip(seen.min().mean(), seen.max().mean())
    failed = {identity_of(row.configuration) for row in runs.where(runs.failed)}
    # The luckiest of those with as many runs is about this many standard errors ahead of its worth.
    luck = np.sqrt(2 * np.log(1 + len(counts) - np.searchsorted(np.sort(counts), counts)))
    past = violations(finished, limits)
    order = np.lexsort(
        (
            scores + luck * np.sqrt(trust * noise),
            (counts < _FEWEST_RUNS) & (trust < _HARDLY_NOISY),
            np.array([identity_of(own) in failed for own in finished.configurations]),
            past,
        )
    )
    return [
        Leader(finished.configurations[k], float(means[k]), int(counts[k]), not past[k])
        for k in order
    ]


def _as_factors(runs: History, cost: np.ndarray, weights: np.ndarray) -> _Fit:
    """For positive costs, since a large instance has large differences."""
    own, instance, sizes = runs.configuration_numbers, runs.instance_numbers(), runs.sizes()
    levels = weights * sizes
    scores = np.log(np.bincount(own, weights[instance] * cost) / np.bincount(own, levels[instance]))
    errors = np.log(cost / sizes[instance]) - scores[own]
    return scores, errors, lambda shrunk: np.exp(shrunk) * levels.mean()


def _as_sums(runs: History, cost: np.ndarray, weights: np.ndarray) -> _Fit:
    """In units of each instance's spread, since a gain on one may have no room on another."""
    own, instance = runs.configuration_numbers, runs.instance_numbers()
    weighted = weights[instance] * cost
    spreads = pd.Series(weighted).groupby(instance).std().to_numpy()
    spreads = np.where(spreads > 0, spreads, np.nan_to_num(spreads).mean() or 1)
    scores, spread = np.zeros(own.max() + 1), spreads[instance]
    for _ in range(_SWEEPS):
        levels = np.bincount(instance, weighted - scores[own] * spread) / np.bincount(instance)
        scores = np.bincount(own, weighted - levels[instance]) / np.bincount(own, spread)
    errors = (weighted - levels[instance]) / spread - scores[own]
    return scores, errors, lambda shrunk: shrunk * spreads.mean() + levels.mean()


def course(
    runs: History, goal: str, measure: Measure, limits: Sequence[Limit] = ()
) -> pd.DataFrame:
    """The leader after so many `runs`, if it met the limits, with the `cost` that all runs give it."""
    costs = {identity_of(own.configuration): own.cost for own in leaders(runs, goal, measure)}
    counts = np.unique(np.linspace(0, len(runs), _POINTS_OF_THE_COURSE + 1).astype(int))[1:]
    rows = [
        (count, costs[identity_of(own.configuration)])
        for count in counts
        for own in leaders(History(runs.rows[:count]), goal, measure, limits)[:1]
        if own.meets_limits
    ]
    return pd.DataFrame(rows, columns=["runs", "cost"])
