"""The variance of each member's runs, where most members have only a few."""

import numpy as np
from scipy.special import gammaln

from .runs import ELITE

# Candidates for the weight of the pooled variance, in runs, and for the share of its own size by
# which a change differs between instances.
_WEIGHTS = np.array([2.0, 4, 8, 16, 32, 64])[:, None, None]
_SHARES = np.array([0.01, 0.03, 0.1, 0.2, 0.4, 0.8])[:, None]
# A member with this many times the usual variance is left out of the pool.
_WILD = 10
# No member may count for more than this against a candidate, in log-likelihood.
_MOST_SURPRISE = 6


def moderated(
    squares: np.ndarray, freedom: np.ndarray, change: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Shrink each member's variance toward what the others suggest, by empirical Bayes.

    Takes each member's sum of squared residuals, their degrees of freedom and its mean change.
    Returns the variances and their degrees of freedom. The more the members differ, as under skewed
    noise, the less is borrowed.
    """
    known = freedom > 0.5
    if not known.any():
        return np.zeros(len(squares)), np.zeros(len(squares))
    own = squares / np.maximum(freedom, 0.5)
    usual = max(own[ELITE], float(np.median(own[known])))
    # Under many ties most members show no variance, and the rest are not wild for showing some.
    usual = usual or float(np.median(own[known & (change**2 <= own)].tolist() or [0]))
    trust = known * (own <= _WILD * usual) / (1 + change**2 / (4 * usual or 1))
    pooled_freedom = trust @ freedom
    pooled = trust @ squares / pooled_freedom if usual else 0.0
    priors = pooled + (_SHARES * change) ** 2
    fits = _log_likelihoods(squares, freedom, priors)[..., known & (priors[0] > 0)]
    fits = np.maximum(fits, fits.max(axis=(0, 1)) - _MOST_SURPRISE).sum(axis=2)
    # Of the shares that fit about as well as the best, the most cautious is taken.
    share = int(np.flatnonzero(fits.max(axis=0) >= fits.max() - 1)[-1])
    weight = _WEIGHTS[fits[:, share].argmax()].item()
    variance = (weight * priors[share] + squares) / (weight + freedom)
    # Under skew or ties a lucky neighbour also looks quiet, so none counts as quieter than the pool.
    variance[1:] = np.maximum(variance[1:], pooled)
    return variance, freedom + np.minimum(weight, np.maximum(0, freedom.sum() - freedom))


def _log_likelihoods(squares: np.ndarray, freedom: np.ndarray, priors: np.ndarray) -> np.ndarray:
    """Of each member's squares under each weight and prior, if variances are inverse chi-squared."""
    mass = np.maximum(_WEIGHTS * priors, np.finfo(float).tiny)
    return (
        gammaln((_WEIGHTS + freedom) / 2)
        - gammaln(_WEIGHTS / 2)
        + _WEIGHTS / 2 * np.log(mass)
        - (_WEIGHTS + freedom) / 2 * np.log(mass + squares)
    )
