"""A figure as a grid of panels, each whole in its own cell, so that a page can rearrange them.

Lengths are in points. Margins follow from the widths of the labels, so nothing is drawn to be
measured: matplotlib's own layout would draw each figure twice more.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from . import drawing, labels, scales
from .scales import Scale

# The widths of a cell. Either can be read on a phone.
SMALL, LARGE = 216.0, 324.0
# The text of a one-column paper.
PAGE = 468.0
LINE = 10.5
TITLE_SIZE = 9.0
_EDGE, _TICK, _GAP, _KEY_LINE = 7.0, 6.0, 3.9, 13.0
_ROW_WIDTH, _NARROWEST = 3 * SMALL, 200.0
# What an upright axis takes of its cell at most, and the least that a name needs along the other.
_AXIS_ROOM, _NAME_ROOM = 85.0, 14.0
_SMALL_SIZE = labels.FONT_SIZE - 1
_ROW_HEIGHT, _MOST_ROWS = 12, 24
# matplotlib's marker for each symbol of a legend, at a size that gives all about the same weight.
_MARKERS = {
    "●": ("o", 4.5), "○": ("o", 4.5), "■": ("s", 4.2), "◆": ("D", 4.8), "▲": ("^", 6), "▼": ("v", 6),
    "✚": ("P", 6.5), "✖": ("X", 6), "★": ("*", 9), "✕": ("x", 4),
    "◇": ("D", 4), "◀": ("<", 4.5), "▶": (">", 4.5), "━": ("", 0),
}  # fmt: skip
Item = TypeVar("Item")


@dataclass(frozen=True)
class Key:
    """An entry of the legend. Its symbol is a character, so that the page can set it as text."""

    symbol: str
    colour: str
    label: str


@dataclass(frozen=True)
class Tip:
    """What the page shows over a point or a rectangle, given in data coordinates."""

    x: tuple[float, float]
    y: tuple[float, float]
    text: str


@dataclass
class Panel:
    """`above` are small labels along the top, by their place on `x`. The `legend` is its sheet's."""

    axes: Axes
    x: Scale
    y: Scale
    title: str
    legend: Counter[Key]
    above: dict[float, str] = field(default_factory=dict)
    tips: list[Tip] = field(default_factory=list)
    # Left, top, width and height in the figure.
    cell: tuple[float, float, float, float] = (0, 0, 0, 0)

    def mark(
        self, key: Key, x: ArrayLike, y: ArrayLike, tips: Iterable[str] = (), **style: Any
    ) -> None:
        """Points that look like `key`, which joins the legend if there are any."""
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        self.legend[key] += len(x)
        marker, size = _MARKERS[key.symbol]
        look: dict[str, Any] = {"ms": size, "ls": "", "mec": "white", "mew": 0.3, "zorder": 4}
        if key.symbol in "○◇✕":
            look |= {"mfc": "white", "mec": key.colour, "mew": 0.9}
        if len(x):
            self.axes.plot(x, y, color=key.colour, **{"marker": marker, **look, **style})
            self.tip(x, y, tips)

    def tip(self, x: Iterable[float], y: Iterable[float], texts: Iterable[str]) -> None:
        self.tips += [Tip((a, a), (b, b), text) for a, b, text in zip(x, y, texts, strict=False)]

    def tip_rows(self, texts: Iterable[str]) -> None:
        across = self.x.low, self.x.high
        self.tips += [Tip(across, (y - 0.5, y + 0.5), text) for y, text in enumerate(texts)]


class Sheet:
    """`height` is that of a panel's plot. Add panels, draw on their axes, and `finish`."""

    def __init__(self, width: float, height: float, columns: int = 0) -> None:
        self.figure = drawing.ShownFigure()
        self.panels: list[Panel] = []
        self.keys: list[Key] = []
        self._legend = Counter[Key]()
        self.width, self._height, self._columns = width, height, columns

    @classmethod
    def of_width(cls, total: float, height: float, panels: int) -> "Sheet":
        """As many columns as can be read, in a figure that is exactly so wide."""
        columns = max(1, min(panels, cls.columns_in(total)))
        return cls(total / columns, height, columns)

    @staticmethod
    def columns_in(total: float) -> int:
        return max(1, int(total // _NARROWEST))

    def panel(self, x: Scale, y: Scale, title: str = "", grid: str = "y") -> Panel:
        axes = self.figure.add_axes((0, 0, 1, 1), gid=f"panel-{len(self.panels)}")
        axes.set(xscale=x.as_matplotlib, yscale=y.as_matplotlib)
        axes.minorticks_off()
        axes.set(xlim=(x.low, x.high), ylim=(y.low, y.high))
        if grid:
            getattr(axes, f"{grid}axis").set_tick_params(gridOn=True, tick1On=False)
        title = labels.fitted(title, self.width - 2 * _EDGE, 2, TITLE_SIZE)
        self.panels.append(Panel(axes, x, y, title, self._legend))
        return self.panels[-1]

    def names_that_fit(self, above: str = "") -> int:
        """How many names a panel can stand on, if each has a label as wide as this `above` it."""
        room = max(_NAME_ROOM, labels.width(above, _SMALL_SIZE) + 3)
        return max(1, int((self.width - _AXIS_ROOM) // room))

    def finish(self, *keys: Key, note: str = "") -> "Sheet":
        """The legend has what was marked, and then `keys`. A page has its own words for the `note`."""
        self.keys = [*+self._legend, *keys]
        y_ticks = [self._y_ticks(panel.y) for panel in self.panels]
        left = _EDGE + _TICK + max(
            _widest(ticks) + _lines(self._y_title(panel)) * (LINE + 1)
            for panel, ticks in zip(self.panels, y_ticks, strict=True)
        )  # fmt: skip
        plot = self.width - left - 2 * _EDGE
        x_ticks = [_x_ticks(panel.x, plot) for panel in self.panels]
        top = _EDGE + max(_lines(p.title) * (LINE + 2) + LINE * bool(p.above) for p in self.panels)
        x_titles = [
            labels.fitted(p.x.title.replace("\n", "; "), plot + _EDGE, 3) for p in self.panels
        ]
        heights = [
            top + self._height + _TICK + depth + _lines(title) * LINE + 3 + _EDGE
            for (_, _, depth), title in zip(x_ticks, x_titles, strict=True)
        ]
        width, height = self._arrange(heights, note)
        for k, panel in enumerate(self.panels):
            axes, (x, y, _, _) = panel.axes, panel.cell
            bottom = height - y - top - self._height
            axes.set_position(
                ((x + left) / width, bottom / height, plot / width, self._height / height)
            )
            ticks, turn, depth = x_ticks[k]
            axes.set_xticks(list(ticks), list(ticks.values()), rotation=turn)
            axes.tick_params("x", labelsize=_SMALL_SIZE if panel.x.names else labels.FONT_SIZE)
            axes.set_yticks(list(y_ticks[k]), list(y_ticks[k].values()))
            axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
            axes.set(xlabel=x_titles[k], ylabel=self._y_title(panel))
            axes.xaxis.set_label_coords(0.5, -(_TICK + depth + 3) / self._height)
            axes.yaxis.set_label_coords(-(_TICK + _widest(y_ticks[k]) + 3) / plot, 0.5)
            # Over the plot's left end if it fits there, and otherwise as far left as it needs.
            shift = min(0.0, plot + _EDGE - labels.width(panel.title, TITLE_SIZE))
            pad = 5 + LINE * any(other.above for other in self.panels)
            axes.set_title(panel.title, x=shift / plot, y=1, pad=pad, ha="left", size=TITLE_SIZE)
            self._label_above(panel, plot)
        return self

    def _arrange(self, heights: list[float], note: str) -> tuple[float, float]:
        """Give each panel its cell, put the legend below, and size the figure."""
        count = len(self.panels)
        usual = int(_ROW_WIDTH // self.width)
        columns = min(count, self._columns or max(usual, round((count * 0.6) ** 0.5)))
        width, y = columns * self.width, 0.0
        for first in range(0, count, columns):
            for k, panel in enumerate(self.panels[first : first + columns]):
                panel.cell = (k * self.width, y, self.width, heights[first + k])
            y += max(heights[first : first + columns])
        placed, x = [], _EDGE
        for key in [*self.keys, *[Key("", drawing.FAINT, note)] * bool(note)]:
            indent, ink = (13, drawing.INK) if key.symbol else (0, drawing.FAINT)
            room = width - 2 * _EDGE - indent
            lines = labels.fitted(key.label, room, _MOST_ROWS).splitlines()
            end = indent + (labels.width("\n".join(lines)) if key.symbol else room)
            if x > _EDGE and x + end > width - _EDGE:
                x, y = _EDGE, y + _KEY_LINE
            placed += [(x, y, key.symbol, key.colour)] * bool(key.symbol)
            placed += [(x + indent, y + k * LINE, line, ink) for k, line in enumerate(lines)]
            x, y = x + end + 12 + room * (len(lines) > 1), y + (len(lines) - 1) * LINE
        height = y + (_KEY_LINE + _EDGE) * bool(placed)
        self.figure.set_size_inches(width / 72, height / 72)
        for x, y, text, colour in placed:
            self.figure.text(x / width, 1 - (y + LINE) / height, text, color=colour)
        return width, height

    def _y_title(self, panel: Panel) -> str:
        parts = panel.y.title.split("\n")
        return "\n".join(labels.fitted(part, self._height + _EDGE, 2) for part in parts)

    def _y_ticks(self, scale: Scale) -> dict[float, str]:
        lines = 2 if scale.names and self._height / (abs(scale.high - scale.low)) >= 2 * LINE else 1
        ticks = _fitted(scale.ticks, 0.42 * self.width, lines)
        return apart(ticks, scale, self._height, dict.fromkeys(ticks, lines * LINE - 0.5))

    def _label_above(self, panel: Panel, plot: float) -> None:
        """Labels that would touch move aside, as far as there is room."""
        size, end = _SMALL_SIZE, -_EDGE
        places = sorted(panel.above)
        rooms = [labels.width(panel.above[place], size) + 3 for place in places]
        for k, place in enumerate(places):
            wanted = float(panel.x.share(place)) * plot - rooms[k] / 2
            start = max(end, min(wanted, plot + _EDGE - sum(rooms[k:])))
            if abs(start - wanted) < 2 * rooms[k] and start + rooms[k] <= plot + _EDGE + 0.01:
                end = start + rooms[k]
                panel.axes.text(
                    (start + end) / 2 / plot, 1 + 3 / self._height, panel.above[place], size=size,
                    ha="center", color=drawing.FAINT, transform=panel.axes.transAxes,
                )  # fmt: skip


class RowSheet(Sheet):
    """For labelled tables, drawn row by row. `parts` has them cut to fit, and indexed by place."""

    def __init__(self, tables: Iterable[tuple[Any, pd.DataFrame]]) -> None:
        self.parts = [
            (label, pd.DataFrame(part).reset_index(drop=True))
            for label, table in tables
            for part in in_parts(table, _MOST_ROWS)
        ]
        self._room = max(len(part) for _, part in self.parts)
        super().__init__(LARGE, _ROW_HEIGHT * (self._room + 1))

    def rows(self, x: Scale, names: Iterable[str], title: str, tips: Iterable[str]) -> Panel:
        panel = self.panel(x, scales.rows(list(names), self._room), title, grid="x")
        panel.tip_rows(tips)
        return panel


def apart(
    ticks: dict[float, str], scale: Scale, length: float, rooms: dict[float, float]
) -> dict[float, str]:
    """The ticks that do not touch an earlier one, on an axis of `length`."""
    kept: dict[float, float] = {}
    for place, share in zip(ticks, scale.share(list(ticks)), strict=True):
        if all(abs(share - s) * length >= (rooms[place] + rooms[p]) / 2 for p, s in kept.items()):
            kept[place] = share
    return {place: ticks[place] for place in sorted(kept)}


def in_parts(items: Sequence[Item], most: int) -> list[Sequence[Item]]:
    """In as few parts of at most `most` as will do, and of about one size. The first is longest."""
    size = math.ceil(len(items) / math.ceil(len(items) / most)) if len(items) else 1
    return [items[start : start + size] for start in range(0, len(items), size)]


def _x_ticks(scale: Scale, plot: float) -> tuple[dict[float, str], Any, float]:
    """The labels, their angle, and the depth that they take. Names stand up if they must."""
    ticks = {place: labels.public(text) for place, text in scale.ticks.items()}
    if scale.names:
        room = plot / abs(scale.high - scale.low) - _GAP
        widths = [labels.width(text, _SMALL_SIZE) for text in ticks.values()]
        # A long name may use what its neighbours leave, and at the ends a little of the margin.
        sides = pairwise([room - _EDGE, *widths, room - _EDGE])
        if all(one + other <= 2 * room for one, other in sides):
            return ticks, 0, LINE * bool(ticks)
        words = [word for text in ticks.values() for word in text.replace("_", "_ ").split()]
        if max(widths) <= 2.4 * room and max(labels.width(w, _SMALL_SIZE) for w in words) <= room:
            ticks = _fitted(ticks, room, 3, _SMALL_SIZE)
            return ticks, 0, LINE * max(map(_lines, ticks.values()))
        lines = 2 if room >= 2 * LINE else 1
        ticks = _fitted(ticks, 72, lines, _SMALL_SIZE)
        rooms = dict.fromkeys(ticks, lines * (_SMALL_SIZE + 1.5))
        return apart(ticks, scale, plot, rooms), 90, _widest(ticks) * _SMALL_SIZE / labels.FONT_SIZE
    rooms = {place: labels.width(text) + _GAP for place, text in ticks.items()}
    inside = {
        place: text
        for place, text in ticks.items()
        if scale.share(place) * plot + rooms[place] / 2 <= plot + 2 * _EDGE
    }
    return apart(inside, scale, plot, rooms), 0, LINE * max(map(_lines, ticks.values()), default=0)


def _fitted(
    ticks: dict[float, str], room: float, lines: int, size: float = labels.FONT_SIZE
) -> dict[float, str]:
    """Names that the cut would make alike are numbered."""
    cut = {at: labels.fitted(text, room, lines, size) for at, text in ticks.items()}
    counts = Counter(cut.values())
    for number, (at, text) in enumerate(ticks.items(), 1):
        if counts[cut[at]] > 1:
            cut[at] = labels.fitted(f"{number}: {text}", room, lines, size)
    return cut


def _widest(ticks: dict[float, str]) -> float:
    return max(map(labels.width, ticks.values()), default=0)


def _lines(text: str) -> int:
    return len(text.splitlines())
