"""Intervals and tests whose error rates hold when the results are looked at after every round."""

from dataclasses import dataclass

import numpy as np
from scipy import special

ALPHA = 0.05
# Pocock's bounds for two looks at the level ALPHA, as tail probabilities, by the number of sides.
_POCOCK = {1: 0.0304, 2: 0.0147}
# A far tail is crossed about this many times as often in all rounds together as in one.
LOOKS = 4


@dataclass(frozen=True)
class Means:
    """Estimates with their standard errors, and the degrees of freedom of those."""

    mean: np.ndarray
    error: np.ndarray
    freedom: np.ndarray
    sequential: bool

    def multiplier(self, sides: int) -> np.ndarray:
        """The number of standard errors in a 95 % bound on one side, or on both."""
        return -special.stdtrit(self.freedom, _POCOCK[sides] if self.sequential else ALPHA / sides)

    def interval(self) -> tuple[np.ndarray, np.ndarray]:
        """The ends of the 95 % intervals."""
        reach = self.multiplier(2) * self.error
        return self.mean - reach, self.mean + reach

    def within(self, bound: float) -> np.ndarray:
        """Whether two one-sided tests show each mean to lie within `bound` of 0."""
        return abs(self.mean) + self.multiplier(1) * self.error <= bound

    def p_values(self) -> np.ndarray:
        """Two-sided, for one look. A mean that is NaN gets 1."""
        with np.errstate(divide="ignore", invalid="ignore"):
            statistic = np.nan_to_num(abs(self.mean) / self.error, nan=0, posinf=np.inf)
        return 2 * special.stdtr(self.freedom, -statistic)

    def error_to_differ(self, level: np.ndarray, luck: float) -> np.ndarray:
        """The standard error at which each p-value reaches `level`, with `luck` errors of luck."""
        return (abs(self.mean) + luck * self.error) / -special.stdtrit(self.freedom, level / 2)

    def error_to_lie_within(self, bound: float, luck: float) -> np.ndarray:
        """The standard error at which `within` holds, with `luck` errors of luck."""
        return (bound - np.maximum(0, abs(self.mean) - luck * self.error)) / self.multiplier(1)


def adjusted(p: np.ndarray) -> np.ndarray:
    """Benjamini and Hochberg's correction of the p-values `p`."""
    order = np.argsort(-p, kind="stable")
    result = np.empty(len(p))
    result[order] = np.minimum.accumulate(p[order] * len(p) / np.arange(len(p), 0, -1))
    return result
