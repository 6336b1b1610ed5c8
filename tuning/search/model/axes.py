"""The space as the model sees it: each parameter is an axis from 0 to 1."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

# Makes points valid: NaN for inactive values, numbers within their bounds, and a row that is all
# NaN for a forbidden point. It is given a value for every parameter.
Settle = Callable[[np.ndarray], np.ndarray]

# Beside a slope of size 1, a curve has a valley of this size, and cosines of these frequencies.
_VALLEY, _RIPPLES = 0.6, np.arange(3, 8)
# On an axis with at most so many values, each has an effect of its own, of this size.
_SHORT, _OWN_EFFECT = 12, 0.3


@dataclass(frozen=True, eq=False)
class Axes:
    """`values[k]` lists the shares that axis k can take, and is empty for a continuous axis.

    `unordered[k]` marks a categorical one, whose shares only tell its values apart.
    """

    values: tuple[np.ndarray, ...]
    unordered: tuple[bool, ...]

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
        for axis, own in enumerate(self.values):
            if len(own) and np.allclose(own, np.linspace(0, 1, len(own))):
                points[:, axis] = own[(points[:, axis] * len(own)).astype(int)]
        return self.snap(points)

    def coordinates(self, points: np.ndarray) -> np.ndarray:
        """Columns between which distances are Euclidean. An inactive value lies in the middle."""
        columns = [
            0.5 * self._indicators(axis, column) if self.unordered[axis] else column[:, None] - 0.5
            for axis, column in enumerate(points.T)
        ]
        return np.nan_to_num(np.hstack(columns))

    def shapes(self, points: np.ndarray) -> np.ndarray:
        """Columns whose weighted sums are the curves of single parameters.

        An ordered axis has a slope, a valley, and ripples that fade as they get finer. On a short
        one each value has an effect of its own too, since one value often turns a thing off.
        """
        columns = []
        for axis, column in enumerate(points.T):
            if self.unordered[axis]:
                columns.append(self._indicators(axis, column))
            else:
                share = column[:, None]
                ripples = np.cos(np.pi * _RIPPLES * share) * 2.0 / _RIPPLES**2
                columns += [2 * share - 1, _VALLEY * _valley(share), ripples]
                columns += (
                    [_OWN_EFFECT * self._indicators(axis, column)] if self._is_short(axis) else []
                )
        return np.nan_to_num(np.hstack(columns))

    def valleys(self, points: np.ndarray) -> np.ndarray:
        """A parabola along each ordered axis, and 0 along the others: (n, d)."""
        return np.nan_to_num(_valley(points)) * ~np.array(self.unordered)

    @cached_property
    def coordinate_axes(self) -> np.ndarray:
        """The axis of each column of `coordinates`."""
        return self._owners([1] * len(self))

    @cached_property
    def shape_axes(self) -> np.ndarray:
        """The axis of each column of `shapes`."""
        own = (len(values) * self._is_short(axis) for axis, values in enumerate(self.values))
        return self._owners([2 + len(_RIPPLES) + count for count in own])

    def _owners(self, ordered_widths: list[int]) -> np.ndarray:
        widths = np.where(self.unordered, list(map(len, self.values)), ordered_widths)
        return np.repeat(np.arange(len(self)), widths)

    def _is_short(self, axis: int) -> bool:
        return 0 < len(self.values[axis]) <= _SHORT

    def _indicators(self, axis: int, column: np.ndarray) -> np.ndarray:
        count = len(self.values[axis])
        centred = np.eye(count)[self._nearest(axis, column)] - 1 / count
        return np.where(np.isnan(column)[:, None], 0, centred)

    def _nearest(self, axis: int, shares: np.ndarray) -> np.ndarray:
        own = self.values[axis]
        return np.searchsorted((own[1:] + own[:-1]) / 2, shares)


def distinct_rows(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The index of each distinct point's first row, in order, and each row's place in that list."""
    places: dict[bytes, int] = {}
    keys = np.nan_to_num(points, nan=-1).round(12) + 0.0
    place = np.array([places.setdefault(row.tobytes(), len(places)) for row in keys], int)
    return np.unique(place, return_index=True)[1], place


def is_among(points: np.ndarray, known: np.ndarray) -> np.ndarray:
    """A mask of the points that are rows of `known`, which must be distinct."""
    return distinct_rows(np.vstack([known, points]))[1][len(known) :] < len(known)


def _valley(share: np.ndarray) -> np.ndarray:
    """Legendre's second polynomial: its mean over the axis is 0."""
    return 6 * (share - 0.5) ** 2 - 0.5
