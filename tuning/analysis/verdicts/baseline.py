"""What the elite would have cost in the place of each run, and how noisy that is.

A neighbour that changes nothing has the elite's runs. So the elite's many runs give the level and the
noise of each instance, against which a neighbour's few are held. Where costs multiply, all of this is
done on their logarithms.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import special

from ...history.costs import instance_weights
from .runs import ELITE, Design, Runs

# A richer model is taken if it gains this much log-likelihood: about the 5 % level of its test.
_EVIDENCE = 2.0
# Candidates for the weight, in runs, of the noise that the other instances suggest for one,
# and for the power of its spread with which that noise grows.
_PRIOR_RUNS = np.array([1.0, 2, 4, 16, 64])[:, None, None]
_POWERS = np.array([0, 0.5, 1])[:, None]
# Spreads whose logarithms scatter less than this are taken to be equal, which keeps means plain.
_ALIKE = 0.3
# A run counts at most as this many times the scatter, so that one disaster does not size its instance.
_FARTHEST = 10
# The variance of normal noise, over the square of its mean absolute deviation.
_VARIANCE_A_SCATTER = np.pi / 2
# The machine's speed may change after so many of the elite's runs, and at most so many times.
_PERIOD, _MOST_PERIODS = 2, 40
# Candidates for the variance of such a change, in units of the noise.
_DRIFTS = (0.01, 0.1, 1, 10, 300)
# The variance of the luck for which an elite was chosen, in units of the noise: that of a mean of 16.
_LUCK = 1 / 16
_ROUNDING, _TINY = 1e-9, 1e-300


@dataclass(frozen=True)
class Baseline:
    """`value`, `centre` and `residual` are logarithms if costs multiply (`ratios`).

    By run: its `value`; the elite's mean value (`centre`) and mean cost (`cost`) on its instance, at
    its time; and `steps`, which marks the changes of speed that lie between it and those means.
    `steps_covariance` is that of their sizes, in units of the noise.

    By instance: the usual `size` of its costs and its `weight` in the goal;
    the elite's `count` of runs, its mean cost (`level`) and its
    `noise` as a standard deviation; and the `spread` of configurations, with a weighted mean of 1.

    `residuals` are the elite's runs as a neighbour's would look, in standard deviations. `drifts` says
    that the machine's speed changed. The variance of a mean is `tail` times what logarithms suggest.
    """

    ratios: bool
    value: np.ndarray
    centre: np.ndarray
    cost: np.ndarray
    steps: np.ndarray
    steps_covariance: np.ndarray
    size: np.ndarray
    weight: np.ndarray
    count: np.ndarray
    level: np.ndarray
    noise: np.ndarray
    spread: np.ndarray
    residuals: np.ndarray
    drifts: bool
    tail: float

    def variance(self, runs: np.ndarray, instance: np.ndarray, factors: np.ndarray) -> float:
        """Of the elite's part in a sum over `runs`, each taken `factors` times its instance's noise."""
        by_instance = np.bincount(instance, factors, len(self.count))
        across = factors @ self.steps[runs]
        levels = by_instance**2 @ (1 / np.maximum(1, self.count))
        return float(levels + across @ self.steps_covariance @ across)


def fit_baseline(runs: Runs, design: Design) -> Baseline:
    """No run has failed, and the elite has met all their instances."""
    elite = runs.member == ELITE
    instance, size = runs.instance[elite], design.instances
    count = np.bincount(instance, minlength=size)
    ratios = costs_multiply(runs, design)
    value = np.log(runs.cost) if ratios else runs.cost
    usual = design.sizes(runs)
    weight = instance_weights(design.goal, usual)
    spread = spreads(design, weight, ratios)
    noise, _ = _noise(instance, value[elite], spread)

    steps = _steps(runs)
    steps -= _means(instance, steps[elite], size)[runs.instance]
    standard = _deviations(instance, value[elite], size) / np.maximum(noise[instance], _TINY)
    freedom = len(instance) - int(np.count_nonzero(count))
    sizes, covariance = _drift(steps[elite], standard, freedom)
    shift = steps @ sizes * noise[runs.instance]
    steady = (value - shift)[elite]
    # A fitted drift takes up some of the noise, which is given back.
    taken = np.trace(covariance @ steps[elite].T @ steps[elite]) if sizes.any() else 0
    scatter = _deviations(instance, steady, size) * np.sqrt(1 + taken / max(1, freedom - taken))
    noise, prior_runs = _noise(instance, scatter, spread)

    level = _means(instance, np.exp(steady) if ratios else steady, size)
    cost = level[runs.instance] * np.exp(shift) if ratios else level[runs.instance] + shift
    centre = _means(instance, steady, size)[runs.instance] + shift
    residuals = _left_out(instance, scatter, noise, prior_runs)
    tail = _tail(scatter) if ratios else 1.0
    drifts = bool(sizes.any()) and _drifts_later(runs.where(elite), value[elite], noise)
    by_run, by_instance = (value, centre, cost, steps), (usual, weight, count, level, noise, spread)
    return Baseline(ratios, *by_run, covariance, *by_instance, residuals, drifts, tail)


def costs_multiply(runs: Runs, design: Design) -> bool:
    """Positive costs do, unless the elite's noise is plainly alike on cheap and dear instances."""
    if not (design.relative and ((runs + design.others + design.earlier).cost > 0).all()):
        return False
    elite = runs.where(runs.member == ELITE)
    plain, logs = (
        _deviations(elite.instance, values, design.instances) ** 2
        for values in (elite.cost, np.log(elite.cost))
    )
    count = np.bincount(elite.instance, minlength=design.instances)
    freedom = np.maximum(0, count - 1)
    if not (plain.any() and logs.any()):
        return True
    # Box and Cox's comparison of the two likelihoods.
    jacobian = freedom @ _means(elite.instance, np.log(elite.cost), design.instances)
    return bool(freedom.sum() / 2 * np.log(logs.sum() / plain.sum()) + jacobian < 2 * _EVIDENCE)


def spreads(design: Design, weight: np.ndarray, ratios: bool) -> np.ndarray:
    """How far apart configurations lie on each instance, as far as the other runs show a difference.

    Where all but the best do equally badly, the others' own scatter is small, and yet a neighbour
    has much to lose. So the elite's lead over them counts too, where it has run.
    """
    others, earlier, size = design.others, design.earlier, design.instances
    values, of_elite = (
        np.log(runs.cost) if ratios else runs.cost * weight[runs.instance]
        for runs in (others, earlier)
    )
    scatter, lead = np.zeros((2, size))
    level = _means(earlier.instance, of_elite, size)
    for instance in np.unique(others.instance):
        here = values[others.instance == instance]
        distance = abs(here - np.median(here))
        scatter[instance] = np.minimum(distance, _FARTHEST * np.quantile(distance, 0.75)).mean()
        lead[instance] = max(scatter[instance], np.quantile(abs(here - level[instance]), 0.75))
    known = scatter > 0
    logs = np.zeros(size)
    if known.sum() > 1:
        found = np.log(scatter[known])
        error = 1 / np.bincount(others.instance, minlength=size)[known]
        count = np.bincount(earlier.instance, minlength=size)[known]
        if (met := count > 0).any():
            excess = np.log(lead[known] / scatter[known])[met]
            found[met] += excess - excess.mean()
            # The elite's luck must not pass for a lead. The others' scatter bounds its noise.
            error[met] += _VARIANCE_A_SCATTER * np.exp(-2 * excess.mean()) / count[met]
        real = found.var() - error.mean()
        logs[known] = (found - found.mean()) * real / (real + error) if real > _ALIKE**2 else 0
    spread = np.exp(logs) / (1 if ratios else weight)
    return spread / np.average(spread, weights=weight)


def _means(instance: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    """By instance. They start from one of its own values, so that the mean of equal ones is exact."""
    first = np.zeros((size, *values.shape[1:]))
    first[instance] = values
    sums = np.zeros_like(first)
    np.add.at(sums, instance, values - first[instance])
    return first + (sums.T / np.maximum(1, np.bincount(instance, minlength=size))).T


def _deviations(instance: np.ndarray, values: np.ndarray, size: int) -> np.ndarray:
    return values - _means(instance, values, size)[instance]


def _noise(
    instance: np.ndarray, values: np.ndarray, spread: np.ndarray
) -> tuple[np.ndarray, float]:
    """Each instance's standard deviation, shrunk toward the others' by empirical Bayes.

    Also returns the weight of that prior, in runs.
    """
    size = len(spread)
    squares = np.bincount(instance, _deviations(instance, values, size) ** 2, size)
    freedom = np.maximum(0, np.bincount(instance, minlength=size) - 1)
    if not squares.any():
        return np.zeros(size), 1.0
    shapes = spread ** (2 * _POWERS)
    pooled = (squares / shapes).sum(axis=1, keepdims=True) / freedom.sum()
    # The mean of an inverse chi-squared variance lies above its scale.
    mass = np.maximum(_PRIOR_RUNS - 2, _PRIOR_RUNS / 3) * pooled * shapes
    fits = (
        special.gammaln((_PRIOR_RUNS + freedom) / 2)
        - special.gammaln(_PRIOR_RUNS / 2)
        + _PRIOR_RUNS / 2 * np.log(mass)
        - (_PRIOR_RUNS + freedom) / 2 * np.log(mass + squares)
    ).sum(axis=2)
    # Of the weights that fit about as well as the best, the largest is taken.
    weight = np.flatnonzero(fits.max(axis=1) >= fits.max() - _EVIDENCE / 2)[-1]
    power, prior_runs = fits[weight].argmax(), _PRIOR_RUNS[weight].item()
    variance = (prior_runs * pooled[power] * shapes[power] + squares) / (prior_runs + freedom)
    return np.sqrt(variance), prior_runs


def _left_out(
    instance: np.ndarray, values: np.ndarray, noise: np.ndarray, prior_runs: float
) -> np.ndarray:
    """Each run against the mean and the noise of the other runs on its instance."""
    count = np.bincount(instance)[instance]
    known = (count > 1) & (noise[instance] > 0)
    deviation, count = _deviations(instance, values, len(noise))[known], count[known]
    standard = deviation / noise[instance[known]] * np.sqrt(count / (count - 1))
    freedom = prior_runs + count - 1
    return standard * np.sqrt((freedom - 1) / np.maximum(freedom - standard**2, _ROUNDING))


def _steps(runs: Runs) -> np.ndarray:
    """A column for each moment at which the speed may change, which marks the runs after it.

    The first is the moment at which the elite was chosen.
    """
    places = np.flatnonzero(runs.member == ELITE)
    # Only a second run on an instance can show a change.
    repeats = len(places) - len(np.unique(runs.instance[places]))
    count = min(len(places) // _PERIOD, repeats * 2 // 3)
    periods = np.array_split(places, np.clip(count, 1, _MOST_PERIODS))
    moments = [(one[-1] + next_one[0]) / 2 for one, next_one in pairwise(periods)]
    return np.c_[~runs.earlier, np.arange(len(runs))[:, None] > moments].astype(float)


def _drifts_later(elite: Runs, value: np.ndarray, noise: np.ndarray) -> bool:
    """Whether its runs since it was chosen show a drift. The earlier ones have the winner's luck.

    It goes by their ranks, so that a few outliers are no drift.
    """
    later = ~elite.earlier
    instance, size = elite.instance[later], len(noise)
    standard = _deviations(instance, value[later], size) / np.maximum(noise[instance], _TINY)
    ranks = pd.Series(standard).rank().to_numpy()
    scores = special.ndtri(ranks / (len(standard) + 1))
    freedom = len(instance) - len(np.unique(instance))
    moments, scores = (
        _deviations(instance, own, size) for own in (_steps(elite.where(later)), scores)
    )
    return bool(standard.any() and _drift(moments, scores, freedom)[0].any())


def _drift(steps: np.ndarray, standard: np.ndarray, freedom: int) -> tuple[np.ndarray, np.ndarray]:
    """The sizes of the steps of a random walk, and their covariance; 0 unless the runs show one."""
    count, total = steps.shape[1], standard @ standard
    best, found = _EVIDENCE, (np.zeros(count), np.diag(np.eye(count)[0] * _LUCK))
    for variance in _DRIFTS if total and freedom > count else ():
        precision = steps.T @ steps + np.eye(count) / variance
        sizes = np.linalg.solve(precision, steps.T @ standard)
        left = max(_TINY, 1 - standard @ steps @ sizes / total)
        gain = -(freedom * np.log(left) + np.linalg.slogdet(variance * precision)[1]) / 2
        if gain > best:
            best, found = gain, (sizes, np.linalg.inv(precision))
    return found


def _tail(deviations: np.ndarray) -> float:
    """By how much the costs' relative variance exceeds that of their logarithms."""
    if not deviations.any():
        return 1.0
    factors = np.exp(deviations - deviations.max())
    return float(factors.var() / factors.mean() ** 2 / deviations.var())
