"""Boxplots that show their values on hover. All of a panel's boxes are a few artists, for speed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from . import drawing, labels
from .scales import finite
from .sheet import Panel, Tip

_MOST_OUTLIERS = 12


@dataclass(frozen=True)
class Box:
    """`place` is on the panel's other axis, and `label` begins the text that hovering shows.

    `weights` say how much each of the `values` counts, if not alike.
    """

    place: float
    values: ArrayLike
    fill: str
    label: str
    weights: ArrayLike | None = None


def draw_boxes(
    panel: Panel,
    boxes: Sequence[Box],
    breadth: float,
    lying: bool = False,
    spell: Callable[[float], str] = labels.number,
) -> None:
    """Tukey's boxes. `breadth` is a share of the axis, so it holds on a log scale too."""
    across, turn = (panel.y, -1) if lying else (panel.x, 1)
    boxes = [box for box in boxes if len(finite(box.values))]
    shapes, lines, outliers = [], [], []
    for box in boxes:
        at, values = box.place, np.sort(finite(box.values))
        one, two = across.at(across.share(at) + np.array([-0.5, 0.5]) * breadth)
        low, median, high = quartiles(box)
        near = (values >= low - 1.5 * (high - low)) & (values <= high + 1.5 * (high - low))
        least, most = min(values[near][0], low), max(values[near][-1], high)
        shapes += [(one, low), (two, low), (two, high), (one, high)]
        lines += [(one, median), (two, median), (at, least), (at, low), (at, high), (at, most)]
        outliers += [(at, value) for value in spread(values[~near], _MOST_OUTLIERS)]
        x, y = ((one, two), (values[0], values[-1]))[::turn]
        panel.tips.append(Tip(x, y, summary(box.label, values, spell, (low, median, high))))
    corners, fills = list(np.reshape(shapes, (-1, 4, 2))[..., ::turn]), [box.fill for box in boxes]
    bodies = PolyCollection(corners, facecolors=fills, edgecolors="#444", linewidths=0.6, zorder=2)
    ends = list(np.reshape(lines, (-1, 2, 2))[..., ::turn])
    for artist in bodies, LineCollection(ends, colors="#444", linewidths=(1.1, 0.6, 0.6)):
        panel.axes.add_collection(artist, autolim=False)
    panel.axes.plot(*np.reshape(outliers, (-1, 2)).T[::turn], ".", color=drawing.FAINT, ms=2)


def quartiles(box: Box) -> np.ndarray:
    values = np.asarray(box.values, float)
    weights = np.ones(len(values)) if box.weights is None else np.asarray(box.weights, float)
    order = np.argsort(values)
    order = order[np.isfinite(values[order])]
    # Each value stands at the middle of its weight. With equal weights these are numpy's quartiles.
    middles = np.cumsum(weights[order]) - weights[order] / 2
    return np.interp(np.linspace(middles[0], middles[-1], 5)[1:4], middles, values[order])


def summary(
    label: str, values: np.ndarray, spell: Callable[[float], str], middle: Sequence[float] = ()
) -> str:
    """What hovering over a box shows. `middle` are its quartiles, if they are weighted."""
    middle = middle or np.quantile(values, [0.25, 0.5, 0.75]).tolist()
    least, low, median, high, most = map(spell, [values[0], *middle, values[-1]])
    count = labels.counted(len(values), "value")
    return f"{label}\nmedian {median}, quartiles {low} to {high}\n{count}, from {least} to {most}"


def spread(values: np.ndarray, most: int) -> np.ndarray:
    """At most `most` of them, evenly picked, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]
