"""What the model says that each parameter does. All of it is predicted, none measured."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .optimiser import Optimiser

# The points that stand for the other parameters, out of so many drawn, some of them forbidden.
_BACKGROUND, _DRAWN, _FEWEST_ALLOWED = 64, 768, 10
# The values of an axis, alone and in a pair.
_GRID, _PAIR_GRID = 9, 5
# Pairs are many, so they are sought among few axes, and on a smaller background.
_PAIRED_AXES, _PAIR_BACKGROUND = 6, 24


@dataclass(frozen=True)
class Pair:
    """Mean `costs` on a grid of two axes; `strength` is the share of variance in their interaction."""

    axes: tuple[int, int]
    shares: tuple[np.ndarray, np.ndarray]
    costs: np.ndarray
    strength: float


class Survey:
    """The model over the whole space, from a fixed sample of valid points.

    `alone` is the share of the predicted variance that each axis explains by itself, and `total`
    the share that it has a part in (the first-order and total indices of Sobol).
    """

    def __init__(self, search: Optimiser) -> None:
        self._search, axes = search, search.objective.process.axes
        drawn = axes.sample(_DRAWN, np.random.default_rng(0))
        costs = self._costs(drawn)
        allowed = ~np.isnan(costs)
        # Where the rules forbid nearly all points, those that were run stand in.
        seen = search.filled(search.seen)
        self._background = np.vstack([drawn[allowed], seen])[:_BACKGROUND]
        tables = [self._table({axis: axes.grid(axis, _GRID)}) for axis in range(len(axes))]
        sample = costs[allowed] if allowed.sum() >= _FEWEST_ALLOWED else self._costs(seen)
        self._variance = float(sample.var()) or 1.0
        self.alone = np.array([table.mean(axis=0).var() for table in tables]) / self._variance
        self.total = np.array([table.var(axis=1).mean() for table in tables]) / self._variance
        # A grid holds both ends of a range, where uniform values seldom fall, and so overstates.
        excess = max(1.0, self.alone.sum(), self.total.max())
        self.alone, self.total = self.alone / excess, self.total / excess

    def pairs(self, most: int) -> list[Pair]:
        """The strongest interactions among the axes that matter most beyond their own curves."""
        axes = self._search.objective.process.axes
        ranked = np.argsort(self.alone - self.total, kind="stable")[:_PAIRED_AXES]
        found = []
        for one, other in combinations(sorted(map(int, ranked)), 2):
            grids = axes.grid(one, _PAIR_GRID), axes.grid(other, _PAIR_GRID)
            cells = np.meshgrid(*grids, indexing="ij")
            table = self._table({one: cells[0].ravel(), other: cells[1].ravel()}, _PAIR_BACKGROUND)
            means = table.mean(axis=0).reshape(cells[0].shape)
            joint = means - means.mean(axis=0) - means.mean(axis=1)[:, None]
            strength = min(1.0, float(joint.var()) / self._variance)
            found.append(Pair((one, other), grids, means, strength))
        return sorted(found, key=lambda pair: -pair.strength)[:most]

    def _table(self, values: dict[int, np.ndarray], rows: int = _BACKGROUND) -> np.ndarray:
        """Background points (rows) with these values set (columns). A forbidden one adds nothing."""
        background, width = self._background[:rows], len(next(iter(values.values())))
        points = np.repeat(background[:, None], width, axis=1)
        for axis, shares in values.items():
            points[:, :, axis] = shares
        table = self._costs(points.reshape(-1, background.shape[1])).reshape(-1, width)
        known = ~np.isnan(table)
        means = np.nansum(table, axis=1) / np.maximum(1, known.sum(axis=1))
        return np.where(known, table, means[:, None])

    def _costs(self, points: np.ndarray) -> np.ndarray:
        settled = self._search.settle(points)
        return np.where(np.isnan(settled).all(axis=1), np.nan, self._search.objective.mean(settled))
