"""Shares evidence between the values of one parameter.

The changes along a parameter are a Gaussian process through 0 at the elite's value. Its height and
shape are unknown, so the result averages over many, each weighted by how well it fits. One shape is
smooth, one has kinks, one has no order, and in others a single value stands out from the rest.
"""

import numpy as np

from .runs import Design

_HEIGHTS = 10
# The lowest curve is this share of the tolerance high, and the least lone value this many times it.
_LOWEST, _LONE = 0.3, 2.0
_LENGTH = 0.8
_SMOOTH, _KINKED, _UNORDERED, _ALONE = 0.7, 0.12, 0.1, 0.08


def takes_part(change: np.ndarray, error: np.ndarray, design: Design) -> np.ndarray:
    """A mask of the neighbours that share: ordered values, measured with an error, and not alone."""
    usable = np.isfinite(change) & (error > 0) & ~np.isnan(design.offset)
    return usable & (np.bincount(design.parameter, usable)[design.parameter] > 1)


def share(
    change: np.ndarray, error: np.ndarray, covariance: np.ndarray, design: Design, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Each neighbour's change and standard error, given all values of its parameter."""
    usable = takes_part(change, error, design)
    change, error = change.copy(), error.copy()
    for parameter in np.unique(design.parameter[usable]):
        own = np.flatnonzero(usable & (design.parameter == parameter))
        errors = covariance[np.ix_(own, own)]
        change[own], variance = _posterior(change[own], errors, design.offset[own], tolerance)
        error[own] = np.sqrt(variance)
    return change, error


def _posterior(
    change: np.ndarray, errors: np.ndarray, offset: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    unit = max(tolerance, float(np.sqrt(np.diag(errors).min())))
    change, errors = change / unit, errors / unit**2
    priors, weights = _priors(offset, max(10.0, 2 * abs(change).max()))
    total = priors + errors
    inverse = np.linalg.inv(total)
    solved = inverse @ change
    fit = np.log(weights) - (solved @ change + np.linalg.slogdet(total)[1]) / 2
    weights = np.exp(fit - fit.max())
    weights /= weights.sum()
    means = change - solved @ errors
    variances = np.diag(errors) - np.einsum("ij,kjl,li->ki", errors, inverse, errors)
    mean = weights @ means
    return mean * unit, weights @ (np.maximum(0, variances) + (means - mean) ** 2) * unit**2


def _priors(offset: np.ndarray, highest: float) -> tuple[np.ndarray, np.ndarray]:
    """Covariance matrices of the changes, and the prior weight of each."""
    apart, count = abs(offset[:, None] - offset), len(offset)
    near = np.exp(-0.5 * (offset / _LENGTH) ** 2)
    smooth = np.exp(-0.5 * (apart / _LENGTH) ** 2) - near[:, None] - near + 1
    kinked = (abs(offset)[:, None] + abs(offset) - apart) / 2
    shapes = [smooth + 0.02 * kinked, kinked, (np.eye(count) + 1) / 4]
    heights = np.geomspace(_LOWEST, highest, max(_HEIGHTS, int(2 * np.log(highest))))
    squares = heights[:, None, None] ** 2
    priors = [squares * (shape + 1e-6 * np.eye(count)) for shape in shapes]
    weights = [_SMOOTH, _KINKED, _UNORDERED]
    for lone in np.eye(count):
        priors.append(squares * shapes[0] + np.diag(lone) * np.maximum(squares, _LONE**2))
        weights.append(_ALONE / count)
    return np.concatenate(priors), np.repeat(weights, len(heights))
