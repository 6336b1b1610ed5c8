"""The space as the model sees it: each parameter is an axis from 0 to 1."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

# Makes points valid: NaN for inactive values, numbers within their bounds, and a row that is all
# NaN for a forbidden point. It is given a value for every parameter.
Settle = Callable[[np.ndarray], np.ndarray]

# Beside a slope of size 1, a curve has a valley of this size, and cosines of these frequencies.
_VALLEY, _RIPPLES = 0.6, range(3, 8)
# On an axis with at most so many values, each has an effect of its own, of this size.
_SHORT, _OWN_EFFECT = 12, 0.3


@dataclass(frozen=True, eq=False)
class Axes:
    """`values[k]` lists the shares that axis k can take, and is empty for a continuous axis.

    `unordered[k]` marks a categorical one, whose shares only tell its values apart. Each of the `trends`
    gives points the scores that runs from elsewhere suggest.
    """

    values: tuple[np.ndarray, ...]
    unordered: tuple[bool, ...]
    trends: tuple[Callable[[np.ndarray], np.ndarray], ...] = ()

    def __len__(self) -> int:
        return len(self.values)

    def grid(self, axis: int, most: int) -> np.ndarray:
        """Evenly spread shares of one axis: at most `most`, but every value of a categorical."""
        own = self.values[axis]
        if self.unordered[axis] or 0 < len(own) <= most:
            return own
        even = np.linspace(0, 1, most)
        return np.unique(own[self._nearest(axis, even)]) if len(own) else even

    def snap(self, points: np.ndarray) -> np.ndarray:
        """Move each value to the nearest that its axis can take."""
        snapped = np.clip(points, 0, 1)
        for axis, own in enumerate(self.values):
            if len(own):
                snapped[:, axis] = own[self._nearest(axis, snapped[:, axis])]
        return np.where(np.isnan(points), np.nan, snapped)

    def sample(self, count: int, rng: np.random.Generator) -> np.ndarray:
        """Uniform points, with a value for every parameter."""
        return self.at(rng.random((count, len(self))))

    def at(self, chances: np.ndarray) -> np.ndarray:
        """The points that uniform numbers from 0 to under 1 stand for."""
        points = chances.copy()
        for axis in self._evenly_listed:
            own = self.values[axis]
            points[:, axis] = own[(points[:, axis] * len(own)).astype(int)]
        return self.snap(points)

    def coordinates(self, points: np.ndarray) -> np.ndarray:
        """Columns between which distances are Euclidean. An inactive value lies in the middle."""
        ordered = _or_zero(points[:, self._ordered] - 0.5)
        return np.hstack([ordered, 0.5 * self._categories.indicators(points)])

    def shapes(self, points: np.ndarray) -> np.ndarray:
        """Columns whose weighted sums are the curves of single parameters.

        An ordered axis has a slope, a valley, and ripples that fade as they get finer. On a short
        one each value has an effect of its own too, since one value often turns a thing off.
        """
        shares = points[:, self._ordered]
        ripples = (np.cos(np.pi * frequency * shares) * 2 / frequency**2 for frequency in _RIPPLES)
        curves = _or_zero(np.hstack([2 * shares - 1, _VALLEY * _valley(shares), *ripples]))
        steps = _OWN_EFFECT * self._short_ranges.indicators(points)
        return np.hstack([curves, steps, self._categories.indicators(points)])

    def valleys(self, points: np.ndarray) -> np.ndarray:
        """A parabola along each ordered axis, and 0 along the others: (n, d)."""
        return _or_zero(_valley(points)) * ~np.array(self.unordered)

    def trend_scores(self, points: np.ndarray) -> np.ndarray:
        """A column for each trend."""
        return np.reshape(
            [trend(points) for trend in self.trends], (len(self.trends), len(points))
        ).T

    @cached_property
    def coordinate_axes(self) -> np.ndarray:
        """The axis of each column of `coordinates`."""
        return np.concatenate([self._ordered, self._categories.axes])

    @cached_property
    def shape_axes(self) -> np.ndarray:
        """The axis of each column of `shapes`."""
        curves = np.tile(self._ordered, 2 + len(_RIPPLES))
        return np.concatenate([curves, self._short_ranges.axes, self._categories.axes])

    @cached_property
    def _ordered(self) -> np.ndarray:
        return np.flatnonzero(~np.array(self.unordered, bool))

    @cached_property
    def _categories(self) -> "_Levels":
        return self._levels(np.flatnonzero(self.unordered))

    @cached_property
    def _short_ranges(self) -> "_Levels":
        return self._levels(axis for axis in self._ordered if len(self.values[axis]) <= _SHORT)

    def _levels(self, axes: Iterable[int]) -> "_Levels":
        columns = [
            (axis, low, high, 1 / len(self.values[axis]))
            for axis in axes
            if len(self.values[axis])
            for low, high in pairwise([-np.inf, *self._borders[axis], np.inf])
        ]
        owners, *numbers = np.reshape(columns, (-1, 4)).T
        return _Levels(owners.astype(int), *numbers)

    @cached_property
    def _evenly_listed(self) -> list[int]:
        return [
            axis
            for axis, own in enumerate(self.values)
            if len(own) and np.allclose(own, np.linspace(0, 1, len(own)))
        ]

    @cached_property
    def _borders(self) -> list[np.ndarray]:
        """By axis, the shares halfway between its values."""
        return [(own[1:] + own[:-1]) / 2 for own in self.values]

    def _nearest(self, axis: int, shares: np.ndarray) -> np.ndarray:
        return self._borders[axis].searchsorted(shares)


class _Levels(NamedTuple):
    """Values of some axes. Each is the nearest for the shares from `low` to `high`."""

    axes: np.ndarray
    low: np.ndarray
    high: np.ndarray
    chance: np.ndarray

    def indicators(self, points: np.ndarray) -> np.ndarray:
        """A column for each, centred on its axis, and 0 where that is inactive."""
        shares = points[:, self.axes]
        return ((self.low < shares) & (shares <= self.high)) - self.chance * ~np.isnan(shares)


def distinct_rows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index of each distinct point's first row, in order, and each row's place in that list."""
    keys = np.zeros((len(points), 1 + points.shape[1]))
    keys[:, 1:] += np.where(np.isnan(points), -1, points.round(12))  # adding also turns -0 into 0
    rows = keys.view(f"V{keys.itemsize * keys.shape[1]}").ravel().tolist()
    first_of = dict(zip(reversed(rows), reversed(range(len(rows))), strict=True))
    return np.unique(np.fromiter(map(first_of.get, rows), int, len(rows)), return_inverse=True)


def is_among(points: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A mask of the points that are rows of `known`, which must be distinct."""
    return distinct_rows(np.vstack([known, points]))[1][len(known) :] < len(known)


def _valley(share: np.ndarray) -> np.ndarray:
    """Legendre's second polynomial: its mean over the axis is 0."""
    return 6 * (share - 0.5) ** 2 - 0.5


def _or_zero(values: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), 0, values)
