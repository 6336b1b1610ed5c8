"""Boxplots that show their values on hover. Too few values for a box are dots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from numpy.typing import ArrayLike

from . import labels
from .panel import Panel, Tip
from .scales import finite
from .shapes import Boxes, Marks

FEWEST_IN_A_BOX = 8
_DOT_SHADE, _DOT_SIZE = 0.62, 2.25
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
        places, fills = [float(box.place) for box in full], [box.fill for box in full]
        panel.add(Boxes(places, [finite(box.values) for box in full], fills, width, lying))
    for box in (box for box in boxes if not box.is_full):
        results = finite(box.values)
        offsets = (np.arange(len(results)) * _GOLDEN_RATIO + 0.5) % 1 - 0.5
        xs, ys = (box.place + width * 0.7 * offsets, results)[::turn]
        red, green, blue = (_DOT_SHADE * part for part in to_rgb(box.fill))
        panel.add(Marks(xs, ys, to_hex((red, green, blue)), _DOT_SIZE, layer=2))


def summary(label: str, values: np.ndarray, spell: Callable[[float], str]) -> str:
    """What hovering over a box shows."""
    least, low, median, high, most = map(spell, np.quantile(values, [0, 0.25, 0.5, 0.75, 1]))
    count = labels.counted(len(values), "value")
    return f"{label}\nmedian {median}, quartiles {low} to {high}\n{count}, from {least} to {most}"
