"""What the model says that each parameter does. All of it is predicted, none measured."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .optimiser import Optimiser

# The points that stand for the other parameters, out of so many drawn, some of them forbidden.
_BACKGROUND, _DRAWN = 64, 768
# The values of an axis, alone and in a pair.
_GRID, _PAIR_GRID = 9, 6
# Pairs are many, so they are sought among few axes, and on a smaller background.
_PAIRED_AXES, _PAIR_BACKGROUND = 6, 16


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
    the share that it has a part in (the first-order and total indices of Sobol). A share's part and
    its whole are variances of one table, so that both weigh the space alike.
    """

    def __init__(self, search: Optimiser) -> None:
        self._search, axes = search, search.objective.process.axes
        # Latin hypercubes, so that a few points are level on every axis.
        rng, shape = (
            np.random.default_rng(0),
            (_DRAWN // _PAIR_BACKGROUND, _PAIR_BACKGROUND, len(axes)),
        )
        strata = rng.random(shape).argsort(axis=1) + rng.random(shape)
        drawn = axes.at(strata.reshape(-1, len(axes)) / _PAIR_BACKGROUND)
        allowed = ~np.isnan(search.settle(drawn)).all(axis=1)
        # Where the rules forbid nearly all points, those that were run stand in.
        seen = search.filled(search.seen)
        self._background = np.vstack([drawn[allowed], seen])[:_BACKGROUND]
        tables = [self._table({axis: self._grid(axis, _GRID)}) for axis in range(len(axes))]
        whole = np.array([table.var() or 1 for table in tables])
        self.alone = np.array([table.mean(axis=0).var() for table in tables]) / whole
        self.total = np.array([table.var(axis=1).mean() for table in tables]) / whole
        # Each table is a sample of its own, so together they can explain more than all.
        excess = max(1.0, self.alone.sum())
        self.alone, self.total = self.alone / excess, self.total / excess

    def pairs(self, most: int) -> list[Pair]:
        """The strongest interactions among the axes that matter most beyond their own curves."""
        ranked = np.argsort(self.alone - self.total, kind="stable")[:_PAIRED_AXES]
        found = []
        for one, other in combinations(sorted(map(int, ranked)), 2):
            grids = self._grid(one, _PAIR_GRID), self._grid(other, _PAIR_GRID)
            cells = np.meshgrid(*grids, indexing="ij")
            table = self._table({one: cells[0].ravel(), other: cells[1].ravel()}, _PAIR_BACKGROUND)
            means = table.mean(axis=0).reshape(cells[0].shape)
            joint = means - means.mean(axis=0) - means.mean(axis=1)[:, None]
            strength = float(joint.var() / (table.var() or 1))
            found.append(Pair((one, other), grids, means, strength))
        return sorted(found, key=lambda pair: -pair.strength)[:most]

    def _grid(self, axis: int, most: int) -> np.ndarray:
        """The middles of equal parts. A range's ends would weigh more than they do in the space."""
        axes = self._search.objective.process.axes
        if axes.unordered[axis] or 0 < len(axes.values[axis]) <= most:
            return axes.values[axis]
        middles = np.repeat((np.arange(most)[:, None] + 0.5) / most, len(axes), axis=1)
        return np.unique(axes.at(middles)[:, axis])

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
