"""Two configurations on the same instances and seeds: one procedure for the interval and the verdict."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

ALPHA = 0.05
# With this many tuning instances, each is one observation. With fewer, each instance and seed is.
ENOUGH_PAIRS = 20
# Differences under this share of the costs come from rounding.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Difference:
    """The weighted means of two columns of costs, and an interval for the first less the second.

    Shares are of `size`: the second's mean, or where costs differ in sign the mean of their sizes.
    Only with `one_sign`, where no cost is negative, does a share read as "so many per cent of the cost".
    """

    mean: float
    mean_against: float
    least: float
    most: float
    size: float
    one_sign: bool
    p_value: float
    p_adjusted: float
    pairs: int

    @property
    def amounts(self) -> tuple[float, float, float]:
        """The difference and the ends of its interval."""
        return self.mean - self.mean_against, self.least, self.most

    @property
    def shares(self) -> tuple[float, float, float]:
        change, low, high = (amount / self.size for amount in self.amounts)
        return change, low, high

    def exactly(self) -> "Difference":
        """Where the runs are all that there are, and no sample."""
        amount = self.mean - self.mean_against
        amount *= abs(amount) > _ROUNDING * self.size
        p_value = float(not amount)
        return replace(self, least=amount, most=amount, p_value=p_value, p_adjusted=p_value)

    @property
    def verdict(self) -> str:
        """Sure exactly where the interval leaves out 0."""
        return "better" if self.most < 0 else "worse" if self.least > 0 else "unclear"


def difference(
    costs: np.ndarray,
    against: np.ndarray,
    instance: np.ndarray,
    weights: np.ndarray,
    comparisons: int = 1,
    held_out: bool = False,
) -> Difference:
    """Student's t on paired runs; `weights` go by the numbers in `instance`.

    Costs that are never negative get it on the logarithm of the ratio of the means, with the
    jackknife's error, so that large instances add no noise and no interval passes -100 %. The
    intervals of all `comparisons` hold together, by Bonferroni's correction. Instances that are
    `held_out` stand for others, about which further seeds on them say nothing.
    """
    if not len(costs):
        return Difference(math.nan, math.nan, math.nan, math.nan, math.nan, False, 1.0, 1.0, 0)
    weighted = np.array([costs, against]) * weights[instance] / weights[instance].mean()
    mean, mean_against = weighted.mean(axis=1).tolist()
    never_negative = bool(weighted.min() >= 0)
    one_sign = bool(mean_against) and never_negative
    size = float(abs(weighted[1]).mean() or abs(weighted[0]).mean() or 1)
    met, place = np.unique(instance, return_inverse=True)
    if len(met) >= (2 if held_out else ENOUGH_PAIRS):
        weighted = np.array([np.bincount(place, row) * len(met) / len(row) for row in weighted])
    others = weighted.sum(axis=1, keepdims=True) - weighted
    if by_ratio := never_negative and others.min() > 0:
        estimate = math.log(mean / mean_against)
        errors = (weighted.shape[1] - 1) * np.log(others[0] / others[1])
    else:
        estimate, errors = (mean - mean_against) / size, (weighted[0] - weighted[1]) / size
    ends, p_value = _interval(estimate * (abs(estimate) > _ROUNDING), errors, ALPHA / comparisons)
    ends = np.expm1(ends) if by_ratio else np.maximum(ends, -1 if one_sign else -np.inf)
    least, most = (size * ends).tolist()
    p_adjusted = min(1.0, p_value * comparisons)
    return Difference(
        mean, mean_against, least, most, size, one_sign, p_value, p_adjusted, len(errors)
    )


def _interval(estimate: float, errors: np.ndarray, level: float) -> tuple[np.ndarray, float]:
    """Its ends, and the two-sided p-value."""
    if (freedom := len(errors) - 1) < 1:
        return np.full(2, np.nan), 1.0
    error = max(errors.std(ddof=1) / math.sqrt(len(errors)), _ROUNDING)
    reach = special.stdtrit(freedom, 1 - level / 2) * error
    p_value = 2 * special.stdtr(freedom, -abs(estimate) / error)
    return np.round(estimate + np.array([-reach, reach]), 10), float(p_value)
