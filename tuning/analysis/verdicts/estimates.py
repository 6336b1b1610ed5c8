"""Each neighbour's mean change from its own runs, with the covariance of the errors.

A run is modelled as block + member + error, and fitted by weighted least squares. A block is an
instance, or an instance and a seed if equal seeds prove to share their luck. So all members help to
find a block's level, and neighbours that met different instances can be compared.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .runs import ELITE, Design, Runs
from .variances import moderated

_SWEEPS = 3
# The weight, in runs, of the assumption that an instance is as noisy as the others.
_INSTANCE_PRIOR = 8
# The same for the assumption that all of a member's variance is noise, and none due to instances.
_NOISE_PRIOR = 2
_PAIRING_LEVEL = 0.01


@dataclass(frozen=True)
class Estimates:
    """`change`, `covariance` and `freedom` are by neighbour; `noise` is by instance, with mean 1.

    `elite_variance` is that of the elite's mean. `adjusted` holds each run's change less its block's
    level: what it says about its member, whichever instance it met.
    """

    change: np.ndarray
    covariance: np.ndarray
    freedom: np.ndarray
    noise: np.ndarray
    elite_variance: float
    adjusted: np.ndarray


@dataclass(frozen=True)
class _Fit:
    """`means` is `operator` times the runs' changes. `freedom` is each run's share of the residual's."""

    operator: np.ndarray
    means: np.ndarray
    residual: np.ndarray
    freedom: np.ndarray


def estimate(runs: Runs, design: Design) -> Estimates:
    """Estimate from `runs`, whose costs are changes on one scale. The elite met all their instances."""
    counts = runs.counts(design.members, design.instances)
    total, met = counts.sum(axis=1), np.count_nonzero(counts, axis=1)
    # Each instance counts the same within a member, however often it was run.
    balance = (total / np.maximum(1, met))[runs.member] / counts[runs.member, runs.instance]
    precision, noise = _first_precisions(runs, design), np.ones(design.instances)
    block, paired = runs.instance, False
    for sweep in range(_SWEEPS):
        weight = balance * precision[runs.member]
        fit = _fit(runs, block, weight, design.members)
        if sweep == 1 and not design.deterministic:
            pairs = np.unique(runs.seed * design.instances + runs.instance, return_inverse=True)[1]
            if _is_closer(finer := _fit(runs, pairs, weight, design.members), fit, weight):
                block, paired, fit = pairs, True, finer
        squares = fit.residual**2 / noise[runs.instance]
        variance, freedom = moderated(
            np.bincount(runs.member, squares, design.members),
            np.bincount(runs.member, fit.freedom, design.members),
            fit.means,
        )
        variance[ELITE] *= not design.deterministic
        precision = _precisions(variance, fit.means)
        if sweep == 1:
            noise = _instance_noise(runs, fit, variance, design.instances)
    # What differs between instances is no error once a member has met them all.
    seeded = np.zeros(design.members) if design.deterministic else variance
    if not (design.deterministic or paired):
        seeded = variance * _noise_shares(runs, counts, noise, fit)
    unmet = np.maximum(0, variance - seeded) * (1 - met / design.instances)
    each = (seeded[runs.member] + unmet[runs.member] * counts[runs.member, runs.instance]) * noise[
        runs.instance
    ]
    covariance = (fit.operator * each) @ fit.operator.T
    own = runs.member == ELITE
    return Estimates(
        fit.means[1:],
        covariance[1:, 1:],
        freedom[1:],
        noise,
        float(balance[own] ** 2 @ each[own] / total[ELITE] ** 2),
        fit.means[runs.member] + fit.residual,
    )


def _fit(runs: Runs, block: np.ndarray, weight: np.ndarray, members: int) -> _Fit:
    blocks = block.max() + 1
    table = np.bincount(runs.member * blocks + block, weight, members * blocks)
    table = table.reshape(members, blocks)
    totals = np.maximum(table.sum(axis=0), np.finfo(float).tiny)
    shares = table / totals
    information = np.diag(table.sum(axis=1)) - shares @ table.T
    inverse = np.zeros((members, members))
    norm = np.sqrt(np.where(table.any(axis=1), table.sum(axis=1), 1))[1:]
    norms = np.outer(norm, norm)
    inverse[1:, 1:] = (
        np.linalg.inv(information[1:, 1:] / norms + 1e-12 * np.eye(members - 1)) / norms
    )
    through = inverse @ shares
    operator = (inverse[:, runs.member] - through[:, block]) * weight
    means = operator @ runs.cost
    centred = runs.cost - means[runs.member]
    residual = centred - (np.bincount(block, weight * centred) / totals)[block]
    leverage = weight * (
        1 / totals[block]
        + inverse[runs.member, runs.member]
        - 2 * through[runs.member, block]
        + (shares * through).sum(axis=0)[block]
    )
    return _Fit(operator, means, residual, np.clip(1 - leverage, 0, 1))


def _first_precisions(runs: Runs, design: Design) -> np.ndarray:
    count = np.maximum(1, np.bincount(runs.member, minlength=design.members))
    squares = np.bincount(runs.member, runs.cost**2, design.members) / count
    usual = 0 if design.deterministic else np.quantile(squares, 0.25)
    return _precisions(squares + usual, np.zeros(design.members))


def _precisions(variance: np.ndarray, change: np.ndarray) -> np.ndarray:
    """Weights for the members. None outweighs the elite, so none can pull a level far from it."""
    variance = np.maximum(variance + (0.1 * change) ** 2, variance[ELITE])
    least = variance[variance > 0].min() if variance.any() else 1.0
    precision = least / np.maximum(variance, least)
    # An elite without noise settles the levels alone.
    precision[1:] *= 1 if variance[ELITE] else 1e-9
    return precision


def _is_closer(finer: _Fit, coarser: _Fit, weight: np.ndarray) -> bool:
    """The F test of whether the finer blocks explain more than chance would."""
    left, before = weight @ finer.residual**2, weight @ coarser.residual**2
    freedom = finer.freedom.sum()
    used = coarser.freedom.sum() - freedom
    if min(used, freedom) < 0.5 or left / freedom >= 0.85 * before / (freedom + used):
        return False
    return bool(special.betainc(freedom / 2, used / 2, left / before) < _PAIRING_LEVEL)


def _instance_noise(runs: Runs, fit: _Fit, variance: np.ndarray, instances: int) -> np.ndarray:
    noisy = variance[runs.member] > 0
    squares = fit.residual[noisy] ** 2 / variance[runs.member[noisy]]
    freedom = np.bincount(runs.instance[noisy], fit.freedom[noisy], instances)
    sums = np.bincount(runs.instance[noisy], squares, instances)
    noise = (sums + _INSTANCE_PRIOR) / (freedom + _INSTANCE_PRIOR)
    return noise / noise[np.unique(runs.instance)].mean()


def _noise_shares(runs: Runs, counts: np.ndarray, noise: np.ndarray, fit: _Fit) -> np.ndarray:
    """The share of each member's variance that is noise: 1, unless its repeats show less (F test)."""
    members, cell = len(counts), runs.member * counts.shape[1] + runs.instance
    means = np.bincount(cell, runs.cost, counts.size) / np.maximum(1, counts.ravel())
    within = np.bincount(
        runs.member, (runs.cost - means[cell]) ** 2 / noise[runs.instance], members
    )
    total = np.bincount(runs.member, fit.residual**2 / noise[runs.instance], members)
    repeats = np.maximum(0, counts - 1).sum(axis=1)
    between = np.count_nonzero(counts, axis=1) - 1
    left = np.minimum(1, np.divide(within, total, out=np.ones(members), where=total > 0))
    shown = (repeats > 0) & (between > 0)
    shown &= special.betainc(np.maximum(1, repeats) / 2, np.maximum(1, between) / 2, left) < 0.05
    shares = (left * (repeats + between) + _NOISE_PRIOR) / (repeats + _NOISE_PRIOR)
    return np.where(shown, np.minimum(1, shares), 1)
