"""A figure as a grid of panels, each whole in its own cell, so that a page can rearrange them.

Lengths are in points. Margins follow from the widths of the labels, so nothing is drawn to be
measured. `svg.py` writes a finished sheet for the page, and `plotting.py` hands it to matplotlib.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from . import drawing, labels, scales
from .panel import Key, Layout, Lettering, Panel, Rectangle
from .scales import Scale

# The widths of a cell. Either can be read on a phone.
SMALL, LARGE = 216.0, 324.0
# The text of a one-column paper.
PAGE = 468.0
LINE = 10.5
TITLE_SIZE = 9.0
# From a plot up to the baseline of the labels above it.
ABOVE = 3.0
_EDGE, _TICK, _GAP, _KEY_LINE = 7.0, 6.0, 3.9, 13.0
_ROW_WIDTH, _NARROWEST = 3 * SMALL, 200.0
# What an upright axis takes of its cell at most, and the least that a name needs along the other.
_AXIS_ROOM, _NAME_ROOM = 85.0, 14.0
SMALL_SIZE = labels.FONT_SIZE - 1
_ROW_HEIGHT, _MOST_ROWS = 12, 24
Item = TypeVar("Item")


class Word(NamedTuple):
    """A piece of the legend, by the left end of its baseline."""

    left: float
    baseline: float
    text: str
    colour: str


class Sheet:
    """`height` is that of a panel's plot. Add panels, add their shapes, and `finish`.

    That gives the whole figure its `size`, and the `words` of its legend.
    """

    def __init__(self, width: float, height: float, columns: int = 0) -> None:
        self.size, self.words = (0.0, 0.0), list[Word]()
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
        title = labels.fitted(title, self.width - 2 * _EDGE, 2, TITLE_SIZE)
        self.panels.append(Panel(x, y, title, grid, self._legend))
        return self.panels[-1]

    def names_that_fit(self, above: str = "") -> int:
        """How many names a panel can stand on, if each has a label as wide as this `above` it."""
        room = max(_NAME_ROOM, labels.width(above, SMALL_SIZE) + 3)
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
        cells = self._arrange(heights)
        self._write_legend(note)
        raised = 5 + LINE * any(panel.above for panel in self.panels)
        for k, (panel, cell) in enumerate(zip(self.panels, cells, strict=True)):
            ticks, turn, depth = x_ticks[k]
            size, away = labels.FONT_SIZE, _TICK + _widest(y_ticks[k]) + 3
            x_size = SMALL_SIZE if panel.x.names else size
            panel.layout = Layout(
                cell,
                Rectangle(cell.left + left, cell.top + top, plot, self._height),
                Lettering(ticks, x_size, x_titles[k], _TICK + depth + 3, turn),
                Lettering(y_ticks[k], size, self._y_title(panel), away),
                # Over the plot's left end if it fits there, and otherwise as far left as it needs.
                min(0.0, plot + _EDGE - labels.width(panel.title, TITLE_SIZE)),
                raised,
                _labels_above(panel, plot),
            )
        return self

    def _arrange(self, heights: list[float]) -> list[Rectangle]:
        """The panels' cells."""
        count = len(self.panels)
        usual = int(_ROW_WIDTH // self.width)
        columns = min(count, self._columns or max(usual, round((count * 0.6) ** 0.5)))
        cells, y = list[Rectangle](), 0.0
        for first in range(0, count, columns):
            row = heights[first : first + columns]
            cells += [Rectangle(k * self.width, y, self.width, own) for k, own in enumerate(row)]
            y += max(row)
        self.size = columns * self.width, y
        return cells

    def _write_legend(self, note: str) -> None:
        """Below the panels."""
        width, y = self.size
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
        self.size = width, y + (_KEY_LINE + _EDGE) * bool(placed)
        self.words = [Word(x, y + LINE, text, colour) for x, y, text, colour in placed]

    def _y_title(self, panel: Panel) -> str:
        parts = panel.y.title.split("\n")
        return "\n".join(labels.fitted(part, self._height + _EDGE, 2) for part in parts)

    def _y_ticks(self, scale: Scale) -> dict[float, str]:
        lines = 2 if scale.names and self._height / (abs(scale.high - scale.low)) >= 2 * LINE else 1
        ticks = _fitted(scale.ticks, 0.42 * self.width, lines)
        return apart(ticks, scale, self._height, dict.fromkeys(ticks, lines * LINE - 0.5))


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


def _labels_above(panel: Panel, plot: float) -> dict[float, str]:
    """Labels that would touch move aside, as far as there is room."""
    places, end, placed = sorted(panel.above), -_EDGE, {}
    rooms = [labels.width(panel.above[place], SMALL_SIZE) + 3 for place in places]
    for k, share in enumerate(panel.x.share(places).tolist()):
        wanted = share * plot - rooms[k] / 2
        start = max(end, min(wanted, plot + _EDGE - sum(rooms[k:])))
        if abs(start - wanted) < 2 * rooms[k] and start + rooms[k] <= plot + _EDGE + 0.01:
            end = start + rooms[k]
            placed[(start + end) / 2] = panel.above[places[k]]
    return placed


def _x_ticks(scale: Scale, plot: float) -> tuple[dict[float, str], float, float]:
    """The labels, their angle, and the depth that they take. Names stand up if they must."""
    ticks = {place: labels.public(text) for place, text in scale.ticks.items()}
    if scale.names:
        room = plot / abs(scale.high - scale.low) - _GAP
        widths = [labels.width(text, SMALL_SIZE) for text in ticks.values()]
        # A long name may use what its neighbours leave, and at the ends a little of the margin.
        sides = pairwise([room - _EDGE, *widths, room - _EDGE])
        if all(one + other <= 2 * room for one, other in sides):
            return ticks, 0, LINE * bool(ticks)
        words = [word for text in ticks.values() for word in text.replace("_", "_ ").split()]
        if max(widths) <= 2.4 * room and max(labels.width(w, SMALL_SIZE) for w in words) <= room:
            ticks = _fitted(ticks, room, 3, SMALL_SIZE)
            return ticks, 0, LINE * max(map(_lines, ticks.values()))
        lines = 2 if room >= 2 * LINE else 1
        ticks = _fitted(ticks, 72, lines, SMALL_SIZE)
        rooms = dict.fromkeys(ticks, lines * (SMALL_SIZE + 1.5))
        return apart(ticks, scale, plot, rooms), 90, _widest(ticks) * SMALL_SIZE / labels.FONT_SIZE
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
