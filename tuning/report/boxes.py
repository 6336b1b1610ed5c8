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
    across = panel.y if lying else panel.x
    turn = -1 if lying else 1
    shapes, fills, lines, widths, outliers = [], [], [], [], []
    for box in boxes:
        if not len(values := np.sort(finite(box.values))):
            continue
        one, two = across.at(across.share(box.place) + np.array([-0.5, 0.5]) * breadth)
        low, median, high = quartiles(box)
        near = (values >= low - 1.5 * (high - low)) & (values <= high + 1.5 * (high - low))
        least, most = min(values[near][0], low), max(values[near][-1], high)
        shapes.append([p[::turn] for p in ((one, low), (two, low), (two, high), (one, high))])
        fills.append(box.fill)
        for start, end, width in (
            ((one, median), (two, median), 1.1),
            ((box.place, least), (box.place, low), 0.6),
            ((box.place, high), (box.place, most), 0.6),
        ):
            lines.append([start[::turn], end[::turn]])
            widths.append(width)
        outliers += [(box.place, value)[::turn] for value in spread(values[~near], _MOST_OUTLIERS)]
        x, y = ((one, two), (values[0], values[-1]))[::turn]
        panel.tips.append(Tip(x, y, summary(box.label, values, spell, (low, median, high))))
    axes = panel.axes
    shape = PolyCollection(shapes, facecolors=fills, edgecolors="#444", linewidths=0.6, zorder=2)
    axes.add_collection(shape, autolim=False)
    axes.add_collection(LineCollection(lines, colors="#444", linewidths=widths), autolim=False)
    if outliers:
        axes.plot(*zip(*outliers, strict=True), ".", color=drawing.FAINT, markersize=2)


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
