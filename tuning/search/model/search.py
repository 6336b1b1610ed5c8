"""The point that the model expects to be best, and the rivals that may yet beat it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from .axes import Settle, distinct_rows
from .process import Process

# The answer minimises the mean plus so many standard deviations, which keeps it near the runs.
CAUTION = 0.5
# No model is right, so in choosing runs its deviations count as so many times larger.
DOUBT = 2.0
_GRID = 9
_STEPS = np.array([-0.08, -0.025, 0.025, 0.08])
_CLIMBS, _STARTS = 8, 4


@dataclass(frozen=True)
class Search:
    """Moves among valid points. Only the axes marked in `free` change; by default all do."""

    process: Process
    settle: Settle
    free: np.ndarray | None = None

    def best(self) -> np.ndarray:
        """The best point, by mean and caution, that local searches from the best seen find."""
        return self.peaks()[0]

    def peaks(self) -> np.ndarray:
        """The ends of local searches from good points that lie far apart, best first."""
        ends = np.array([self._climb(start) for start in self._starts()])
        ends = ends[distinct_rows(ends)[0]]
        return ends[np.argsort(self.merit(ends), kind="stable")]

    def merit(self, points: np.ndarray) -> np.ndarray:
        """The predicted scores, made worse by their uncertainty."""
        belief = self.process.belief(points)
        return belief.mean + CAUTION * np.sqrt(belief.variance)

    def valid(self, points: np.ndarray) -> np.ndarray:
        """The distinct valid points that these become, without those that were rejected."""
        settled = self.settle(self.process.axes.snap(points))
        settled = settled[distinct_rows(settled)[0]]
        return settled[~np.isnan(settled).all(axis=1) & ~self.process.scores.is_rejected(settled)]

    def filled(self, points: np.ndarray) -> np.ndarray:
        """Give inactive parameters the values that they have in the best points that use them."""
        scores, axes = self.process.scores, self.process.axes
        order = np.argsort(scores.values + scores.weights**-0.5, kind="stable")
        ranked = np.vstack([scores.points[order], axes.snap(np.full((1, len(axes)), 0.5))])
        spare = ranked[np.isnan(ranked).argmin(axis=0), np.arange(len(axes))]
        return np.where(np.isnan(points), spare, points)

    def single_changes(self, point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The axes and new values of the changes of one active parameter, near and far."""
        axes, values = self.process.axes, []
        changed: list[int] = []
        for axis in np.flatnonzero(self._free & ~np.isnan(point)).tolist():
            near = [] if axes.unordered[axis] else point[axis] + _STEPS
            values += [*axes.grid(axis, _GRID), *near]
            changed += [axis] * (len(values) - len(changed))
        return np.array(changed, int), np.array(values)

    def changed(self, point: np.ndarray, axes: np.ndarray, values: np.ndarray) -> np.ndarray:
        """A filled copy of the point for each axis and value, with that one change."""
        points = np.repeat(self.filled(point[None]), len(axes), axis=0)
        points[np.arange(len(axes)), axes] = values
        return points

    def rivals(self, peaks: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        """The first peak, then up to `count` points drawn by their expected gain over it."""
        seen = self.process.scores.points
        anywhere = self.filled(seen[rng.choice(len(seen), count)])
        singles = [self.changed(peak, *self.single_changes(peak)) for peak in peaks[:2]]
        pool = np.vstack([self.filled(peaks), *singles, self.varied(anywhere, 0.3, rng)])
        for _ in range(3):
            pool = self.valid(pool)
            drawn = pool[self._drawn(pool, count, rng)]
            parents = self.filled(drawn[rng.choice(len(drawn), (2, count))].reshape(2 * count, -1))
            home = self.filled(drawn[:1])
            # A child has the changes of both of its parents.
            children = np.where(parents[:count] == home, parents[count:], parents[:count])
            pool = np.vstack([self.filled(drawn), self.varied(children, 0.1, rng)])
        pool = self.valid(pool)
        return pool[self._drawn(pool, count, rng)]

    def varied(self, points: np.ndarray, rate: float, rng: np.random.Generator) -> np.ndarray:
        """Change each value with probability `rate`: to any other, or by a step if it is ordered."""
        axes = self.process.axes
        stepped = points + rng.normal(0, 0.2, points.shape)
        jumps = np.array(axes.unordered) | (rng.random(points.shape) < 0.3)
        moved = np.where(jumps, axes.sample(len(points), rng), stepped)
        return np.where(self._free & (rng.random(points.shape) < rate), moved, points)

    @property
    def _free(self) -> np.ndarray:
        return np.ones(len(self.process.axes), bool) if self.free is None else self.free

    def _drawn(self, pool: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
        belief = self.process.belief(pool)
        gains = expected_gain(belief.mean[0] - belief.mean, DOUBT * belief.deviation_from_first)
        waits = rng.exponential(size=len(pool)) / np.maximum(gains, 1e-200)
        waits[0] = -1
        return np.argsort(waits, kind="stable")[: count + 1]

    def _starts(self) -> np.ndarray:
        scores = self.process.scores
        seen = scores.points[~scores.rejected] if not scores.rejected.all() else scores.points
        good = seen[np.argsort(self.process.mean(seen), kind="stable")[: len(seen) * 3 // 4 + 1]]
        places = self.process.kernel.features(good)[0]
        chosen, gaps = [0], np.full(len(good), np.inf)
        for _ in range(_STARTS - 1):
            gaps = np.minimum(gaps, ((places - places[chosen[-1]]) ** 2).sum(axis=1))
            chosen.append(int(np.argmax(gaps >= 0.3 * gaps.max())))
        return good[list(dict.fromkeys(chosen))]

    def _climb(self, point: np.ndarray) -> np.ndarray:
        """Try each single change, then the best of each axis together, best first."""
        merit = self.merit(point[None])[0]
        for _ in range(_CLIMBS):
            singles = self.valid(self.changed(point, *self.single_changes(point)))
            if not len(singles):
                break
            merits = self.merit(singles)
            order = np.argsort(merits, kind="stable")
            home, together = self.filled(point[None])[0], []
            combined = home.copy()
            for single in self.filled(singles[order[merits[order] < merit]]):
                if (new := (single != home) & (combined == home)).any():
                    combined = np.where(new, single, combined)
                    together.append(combined)
            tried = np.vstack([singles[order[:1]], self.valid(np.array([home, *together]))])
            merits = self.merit(tried)
            if merits.min() > merit - 1e-3:
                break
            point, merit = tried[merits.argmin()], merits.min()
        return point


def expected_gain(means: np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """The mean of the positive part of normal variables."""
    ratio = means / deviations
    return means * ndtr(ratio) + deviations * np.exp(-(ratio**2) / 2) / np.sqrt(2 * np.pi)
