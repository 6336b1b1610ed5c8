"""What a panel can show. Places are in its scales' units, and sizes in points.

Shapes of a higher `layer` cover the others, and within a layer the later ones do.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

GRID_LAYER, FRAME_LAYER = 0.5, 2.5
# The look of a box.
OUTLINE, OUTLINE_WIDTH, MEDIAN_WIDTH, OUTLIER_SIZE, MOST_OUTLIERS = "#444444", 0.6, 1.1, 2.0, 12
Points = tuple[np.ndarray, np.ndarray]


@dataclass(frozen=True)
class Line:
    """It has a gap at each NaN."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    width: float
    dashed: bool = False
    layer: float = 2


@dataclass(frozen=True)
class Area:
    """Polygons of one colour. A row of `x` and `y` has the corners of one."""

    x: np.ndarray
    y: np.ndarray
    colour: str
    opacity: float = 1
    # An outline in its own colour closes the seams between areas that touch.
    edge_width: float = 0
    layer: float = 1


@dataclass(frozen=True)
class Marks:
    """`marker` is matplotlib's."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    size: float
    marker: str = "o"
    edge: str = "white"
    edge_width: float = 0
    clipped: bool = True
    layer: float = 4


@dataclass(frozen=True)
class Boxes:
    """Tukey's, in the order of their `places`. Their `width` is in the unit of those."""

    places: Sequence[float]
    values: Sequence[np.ndarray]
    fills: Sequence[str]
    width: float
    lying: bool
    layer: float = 2


@dataclass(frozen=True)
class Label:
    """A line of text on white, which hangs from its place."""

    x: float
    y: float
    text: str
    colour: str
    size: float
    layer: float = 4


Shape = Line | Area | Marks | Boxes | Label


def level(y: ArrayLike, left: ArrayLike, right: ArrayLike) -> Points:
    """For a `Line` of a level stroke at each `y`."""
    y, left, right, gaps = _columns(y, left, right, np.nan)
    return np.hstack([left, right, gaps]).ravel(), y.repeat(3)


def upright(x: ArrayLike, low: ArrayLike, high: ArrayLike) -> Points:
    """For a `Line` of an upright stroke at each `x`."""
    return level(x, low, high)[::-1]


def steps(x: ArrayLike, y: ArrayLike) -> Points:
    """For a `Line` that keeps each `y` until the next `x`."""
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]


def rectangles(left: ArrayLike, right: ArrayLike, low: ArrayLike, high: ArrayLike) -> Points:
    """For an `Area`. One with a side that is not known is left out."""
    sides = np.hstack(_columns(left, right, low, high))
    sides = sides[np.isfinite(sides).all(axis=1)]
    return sides[:, [0, 1, 1, 0]], sides[:, [2, 2, 3, 3]]


def between(x: ArrayLike, low: ArrayLike, high: ArrayLike) -> Points:
    """For the `Area` between two curves."""
    x, low, high = _columns(x, low, high)
    return np.vstack([x, x[::-1]]).T, np.vstack([low, high[::-1]]).T


def spread(values: np.ndarray, most: int) -> np.ndarray:
    """At most `most` of them, evenly picked, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]


def _columns(*values: ArrayLike) -> list[np.ndarray]:
    return [column.astype(float).reshape(-1, 1) for column in np.broadcast_arrays(*values)]
