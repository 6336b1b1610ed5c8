"""Fits cost = level(instance) + spread(instance) x gain(instance) x score(point).

A race's table is far from full, and its late instances meet only good configurations, so plain
means mislead. This is alternating least squares, with costs squashed so that disasters do not rule.
"""

import numpy as np

# Beyond the knee, a cost counts by its logarithm. It lies so many spreads above a good
# configuration, or if noise is slight as far as the median lies above the best.
KNEE = 4.0
# No run counts for more than so many knees, or the model would be one of disasters alone.
_MOST_KNEES = 2.0
_GAINS = (0.5, 1.6)
# Against the others' of its level. On an instance that nearly all runs solve alike, a slight miss
# would otherwise outweigh the instances on which the mean cost is decided.
_LEAST_SPREAD = 0.7


class Table:
    """The state of the alternating fit."""

    def __init__(
        self,
        point: np.ndarray,
        instances: np.ndarray,
        seeds: np.ndarray,
        costs: np.ndarray,
        size: int,
    ) -> None:
        self.point, self.costs, self.size = point, costs, size
        self.instance = np.unique(instances, return_inverse=True)[1]
        pairs = np.column_stack([self.instance, seeds])
        self.block = np.unique(pairs, axis=0, return_inverse=True)[1].ravel()
        own = np.split(
            costs[np.argsort(self.instance, kind="stable")],
            np.bincount(self.instance).cumsum()[:-1],
        )
        self.levels = np.array([np.quantile(part, 0.25) for part in own])
        self.counts = np.bincount(self.instance)
        self.first_spreads = self._pooled(
            np.array([_spread(part) for part in own]), self.counts - 1
        )
        self.spreads, self.gains = self.first_spreads, np.ones(len(own))
        self.shifts = np.zeros(self.block.max() + 1)
        self.values: np.ndarray = np.zeros(size)
        self.weights: np.ndarray = np.zeros(size)
        self.knee = KNEE

    def sweep(self, capped: np.ndarray) -> None:
        """Fit the scores to the instances, and then the instances to the scores."""
        i, point = self.instance, self.point
        raw = (self.costs - self.levels[i]) / self.spreads[i]
        self.knee = knee = max(KNEE, float(np.ptp(np.quantile(raw, [0.03, 0.5]))))
        gain = self.gains[i]
        distances = gain * knee * np.minimum(np.arcsinh(raw / (gain * knee)), _MOST_KNEES)
        distances -= self.shifts[self.block]
        # A capped run would have cost more than its bound, and no less than its point's others.
        bounded = np.maximum(distances + 0.8, gain * self.values[point])
        distances = np.where(capped, bounded, distances)
        sums = np.bincount(point, gain * distances, self.size)
        self.weights = np.bincount(point, gain**2, self.size)
        self.values = sums / np.maximum(self.weights, 1e-12)
        # Each run is set against its point's other runs, so that it does not explain itself.
        others = self.weights[point] - gain**2
        paired = others > 1e-9
        if not paired.any():
            return
        expected = (sums[point] - gain * distances) / np.maximum(others, 1e-9)
        reliable = others / (others + 1)
        good = np.quantile(self.values[point], 0.25)
        care = reliable / (1 + (np.maximum(0, self.values[point] - good) / knee) ** 2)
        errors = distances - gain * expected
        # A freak run says nothing of its instance.
        usual = np.quantile(abs(errors[paired]), 0.8) + 1e-9
        trust = np.minimum(1, 4 * usual / np.maximum(abs(errors), 1e-12)) ** 2
        care = care * trust
        total = np.bincount(i, care) + 1e-9
        offsets = np.bincount(i, care * errors) / (total + 0.1)
        errors -= offsets[i]
        self._fit_shifts(errors, care)
        self._fit_gains(distances, expected, trust * reliable**2)
        steps = stretched(0.7 * offsets / self.gains + good, knee)
        self.levels = self.levels + self.spreads * self.gains * steps
        self.values -= good
        # The mean absolute error, unlike the variance, survives heavy tails.
        sizes = 1.25 * np.bincount(i, care * abs(errors) * np.sqrt(reliable)) / total
        spreads = self._pooled(sizes * self.spreads, np.maximum(0, total - 1))
        self.spreads = np.maximum(np.sqrt(spreads * self.spreads), 0.01 * self.first_spreads)

    def likelihood(self) -> float:
        """Of the costs, a run, as a logarithm: errors are normal after squashing, with no limit."""
        i, gain = self.instance, self.gains[self.instance]
        knees = (self.costs - self.levels[i]) / (self.spreads[i] * gain * self.knee)
        distances = gain * self.knee * np.arcsinh(knees) - self.shifts[self.block]
        values = np.bincount(self.point, gain * distances, self.size) / (self.weights + 1e-12)
        errors = distances - gain * values[self.point]
        stretch = np.log(self.spreads[i] * np.hypot(1, knees)).mean()
        return float(-stretch - np.log(np.mean(errors**2) + 1e-12) / 2)

    def _fit_shifts(self, errors: np.ndarray, care: np.ndarray) -> None:
        """What one seed does to all points on an instance, as far as seeds are seen to matter."""
        total = np.bincount(self.block, care) + 1e-9
        means = self.shifts + np.bincount(self.block, care * errors) / total
        chance = np.bincount(self.block, care**2) / total**2 + 1e-9
        freedom = total * (1 - chance)
        scatter = care @ (errors + (self.shifts - means)[self.block]) ** 2
        chance *= (scatter + 1) / (freedom.sum() + 1)
        between = max(0, freedom**2 @ (means**2 - chance) / (freedom @ freedom + 1))
        shifts = means * between / (between + chance) * (freedom > 0.5)
        instance = np.zeros(len(total), int)
        instance[self.block] = self.instance
        centres = np.bincount(instance, shifts * total) / np.bincount(instance, total)
        self.shifts = shifts - centres[instance]

    def _fit_gains(self, distances: np.ndarray, expected: np.ndarray, care: np.ndarray) -> None:
        i = self.instance
        care = care / (1 + (np.maximum(0, expected) / self.knee) ** 2)
        total = np.bincount(i, care) + 1e-9
        centred = expected - (np.bincount(i, care * expected) / total)[i]
        across, along = (np.bincount(i, care * centred * y) for y in (distances, centred))
        typical = across.sum() / (along.sum() + 1e-9)
        if typical > 0.1:
            raw = across / typical / (along + 1e-9)
            chance = np.bincount(i, (care * centred) ** 2) / (typical * along + 1e-9) ** 2 + 1e-9
            real = max(0.0, np.average((raw - 1) ** 2 - chance, weights=along + 1e-12))
            gains = 1 + (raw - 1) * real / (real + chance + 0.02)
            self.gains = np.clip(gains / np.average(gains, weights=self.counts), *_GAINS)

    def _pooled(self, spreads: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """Draw spreads from few runs toward a line through all, by level, as far as they agree."""
        known = (spreads > 0) & (counts > 0)
        if not known.any():
            return np.full(len(spreads), abs(self.levels).max() * 1e-6 or 1.0)
        logs, weights = np.log(np.where(known, spreads, 1)), np.where(known, counts, 0)
        size = np.log(np.maximum(abs(self.levels), 1e-9 * spreads.max()))
        size -= np.average(size, weights=weights)
        slope = np.clip((weights * size) @ logs / (weights @ size**2 + 1), 0, 1)
        line = np.average(logs, weights=weights) + slope * size
        chance = 0.8 / np.maximum(weights, 1e-9)
        real = max(0.02, np.average((logs - line) ** 2 - chance, weights=weights))
        offsets = (logs - line) * real / (real + chance)
        usual = np.quantile(offsets[known], 0.6)
        return np.exp(line + np.maximum(offsets, usual + np.log(_LEAST_SPREAD)))


def _spread(costs: np.ndarray) -> float:
    """A first guess from the better half, or from the nearest other cost if that half is tied."""
    low, middle = np.quantile(costs, [0.1, 0.5])
    above = costs[costs > middle]
    return float(middle - low or (above.min() - middle if len(above) else 0))


def stretched(scores: np.ndarray, knee: float) -> np.ndarray:
    """Undo the squashing."""
    return knee * np.sinh(np.clip(scores / knee, -50, 50))
