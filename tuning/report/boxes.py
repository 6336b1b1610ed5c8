"""seaborn's boxplots, which show their values on hover. Too few values for a box are dots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.colors import to_rgba_array
from numpy.typing import ArrayLike

from . import drawing, labels
from .scales import finite
from .sheet import Panel, Tip

FEWEST_IN_A_BOX = 8
_MOST_OUTLIERS = 12
_OUTLINE = "#444444"
_DOT_SHADE = 0.62
# Its multiples spread dots evenly, and the same way each time.
_GOLDEN_RATIO = 1.618


@dataclass(frozen=True)
class Box:
    """`place` is on the panel's other axis, and `label` begins the text that hovering shows.

    Values that are `narrow` come from too few instances for quartiles, however many they are.
    """

    place: float
    values: ArrayLike
    fill: str
    label: str
    narrow: bool = False

    @property
    def is_full(self) -> bool:
        return not self.narrow and len(finite(self.values)) >= FEWEST_IN_A_BOX


def draw_boxes(
    panel: Panel,
    boxes: Sequence[Box],
    breadth: float,
    lying: bool = False,
    spell: Callable[[float], str] = labels.number,
) -> None:
    """Tukey's boxes. `breadth` is a share of the axis that they stand on, which is linear."""
    across, turn = (panel.y, -1) if lying else (panel.x, 1)
    width = breadth * abs(across.high - across.low)
    boxes = sorted((box for box in boxes if len(finite(box.values))), key=lambda box: box.place)
    for box in boxes:
        values = np.sort(finite(box.values))
        x, y = ((box.place - width / 2, box.place + width / 2), (values[0], values[-1]))[::turn]
        panel.tips.append(Tip(x, y, summary(box.label, values, spell)))
    if full := [box for box in boxes if box.is_full]:
        _draw_full(panel, full, width, lying)
    if few := [box for box in boxes if not box.is_full]:
        dots = [
            (box.place + width * 0.7 * ((k * _GOLDEN_RATIO + 0.5) % 1 - 0.5), value, box.fill)
            for box in few
            for k, value in enumerate(finite(box.values))
        ]
        places, results, fills = zip(*dots, strict=True)
        xs, ys = (places, results)[::turn]
        panel.axes.scatter(xs, ys, 5, to_rgba_array(fills)[:, :3] * _DOT_SHADE, lw=0, zorder=2)


def _draw_full(panel: Panel, boxes: Sequence[Box], width: float, lying: bool) -> None:
    import seaborn as sns  # slow to import, and many small studies have only dots

    values = [finite(box.values) for box in boxes]
    places = np.repeat([float(box.place) for box in boxes], list(map(len, values)))
    x, y = (places, np.concatenate(values))[:: -1 if lying else 1]
    sns.boxplot(
        x=x, y=y, orient="y" if lying else "x", native_scale=True, widths=width, color=drawing.PALE,
        linecolor=_OUTLINE, linewidth=0.6, showcaps=False, medianprops={"linewidth": 1.1},
        flierprops={"marker": ".", "markersize": 2, "markerfacecolor": _OUTLINE}, ax=panel.axes,
    )  # fmt: skip
    drawn: Any = panel.axes.containers[-1]
    for box, body, outliers in zip(boxes, drawn.boxes, drawn.fliers, strict=True):
        body.set_facecolor(box.fill)
        outliers.set_data(*(spread(np.sort(part), _MOST_OUTLIERS) for part in outliers.get_data()))


def summary(label: str, values: np.ndarray, spell: Callable[[float], str]) -> str:
    """What hovering over a box shows."""
    least, low, median, high, most = map(spell, np.quantile(values, [0, 0.25, 0.5, 0.75, 1]))
    count = labels.counted(len(values), "value")
    return f"{label}\nmedian {median}, quartiles {low} to {high}\n{count}, from {least} to {most}"


def spread(values: np.ndarray, most: int) -> np.ndarray:
    """At most `most` of them, evenly picked, with the first and the last."""
    return values[np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)]
