"""From effects, which are logarithms or differences, to changes, which are shares of the elite's cost."""

from dataclasses import dataclass

import numpy as np

from .baseline import Baseline
from .runs import Design, Runs

# The default tolerance: this share of what the elite gains over a typical configuration, and where
# no cost is negative at most this share of the elite's own.
_TOLERANCE_SHARE = 0.1
# It is also at most this share of the gain over the default, so that no main cause of that is "same".
_OF_THE_GAIN = 0.25
# Without typical configurations it is this share of a run's noise, and at most the second number.
_OF_THE_NOISE, _WIDEST_BY_NOISE = 0.5, 0.02
# Where a tolerance comes from.
GIVEN, TYPICAL, OWN_COST, GAIN, NOISE, WIDEST = "given", "typical", "own", "gain", "noise", "widest"
# The exponential of more than this overflows.
_LARGEST_LOGARITHM = 700
# Changes are rounded to so many decimals, so that an exact one is not moved across a tolerance.
_DECIMALS = 10


@dataclass(frozen=True)
class Scale:
    """A change of 1 is a cost higher by `unit` on an average instance. None can be under `least`."""

    ratios: bool
    unit: float
    least: float = -np.inf

    @classmethod
    def of(cls, runs: Runs, design: Design, baseline: Baseline) -> "Scale":
        if not (design.relative and len(runs)):
            return cls(False, 1.0)
        weights = baseline.weight * (baseline.count > 0)
        level = float(np.average(baseline.level, weights=weights))
        if level > 0 and runs.cost.min() >= 0 and design.others.cost.min(initial=0) >= 0:
            return cls(baseline.ratios, level, -1.0)
        # Where costs lie around 0, their scatter takes over, so that no change is blown up.
        size = np.average(np.maximum(abs(baseline.level), baseline.noise), weights=weights)
        return cls(False, float(size or abs(runs.cost).mean() or 1))

    def change(self, effect: np.ndarray) -> np.ndarray:
        shares = (
            np.expm1(np.minimum(effect, _LARGEST_LOGARITHM)) if self.ratios else effect / self.unit
        )
        return np.maximum(
            np.where(abs(shares) < 1, np.clip(shares, -1, 1).round(_DECIMALS), shares), self.least
        )

    def effect(self, change: float) -> float:
        if self.ratios:
            return float(np.log1p(change)) if change > -1 else -np.inf
        return change * self.unit

    def of_runs(self, runs: Runs, against: np.ndarray, baseline: Baseline) -> np.ndarray:
        """Each run's change, as it would be on an average instance."""
        if self.ratios:
            return runs.cost / against - 1
        # Scaled down but not up: where configurations hardly differ, a run's change is noise.
        spread = np.maximum(baseline.spread, 1 / baseline.weight)
        return (runs.cost - against) / spread[runs.instance] / self.unit

    def tolerance(self, sampled: Runs, design: Design, baseline: Baseline) -> tuple[float, str]:
        """The default, and the bound that gives it."""
        if (typical := self._gain_over(sampled, baseline)) > 0:
            bounds = {TYPICAL: _TOLERANCE_SHARE * typical, OWN_COST: -_TOLERANCE_SHARE * self.least}
        else:
            weights = baseline.weight * (baseline.count > 0)
            noise = np.average(baseline.noise, weights=weights) if weights.any() else 0.0
            bounds = {NOISE: _OF_THE_NOISE * noise / (1 if self.ratios else self.unit)}
            bounds[WIDEST] = _WIDEST_BY_NOISE
        if design.gain:
            amount, share = design.gain
            bounds[GAIN] = _OF_THE_GAIN * (share if self.ratios else min(share, amount / self.unit))
        source = min(bounds, key=bounds.__getitem__)
        return float(bounds[source]), source

    def _gain_over(self, sampled: Runs, baseline: Baseline) -> float:
        """The elite's over the median sampled configuration, of those that never failed; or 0."""
        sampled = sampled.where(baseline.count[sampled.instance] > 0)
        sampled = sampled.where(~np.isin(sampled.member, sampled.member[sampled.failed]))
        if not len(sampled):
            return 0.0
        member = np.unique(sampled.member, return_inverse=True)[1]
        weights, level = baseline.weight[sampled.instance], baseline.level[sampled.instance]
        # Not by the spread: it is widest just where the sampled configurations ran.
        relative = baseline.size / np.average(baseline.size, weights=baseline.weight)
        sizes = level if self.ratios else self.unit * relative[sampled.instance]
        gains = np.bincount(member, weights * (sampled.cost - level))
        return float(np.median(gains / np.bincount(member, weights * sizes)))
