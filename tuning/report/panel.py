"""One plot of a figure: its scales, its shapes, and what shows on hover."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .scales import Scale
from .shapes import Area, Line, Marks, Shape, level, rectangles, upright

# matplotlib's marker for each symbol of a legend, at a size that gives all about the same weight.
_MARKERS = {
    "●": ("o", 4.5), "○": ("o", 4.5), "■": ("s", 4.2), "◆": ("D", 4.8), "▲": ("^", 6), "▼": ("v", 6),
    "✚": ("P", 6.5), "✖": ("X", 6), "★": ("*", 9), "☆": ("*", 7.5), "✕": ("x", 4),
    "◇": ("D", 4), "◀": ("<", 4.5), "▶": (">", 4.5), "━": ("", 0),
}  # fmt: skip
# As a share of its row.
_BAR = 0.62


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


class Rectangle(NamedTuple):
    """In points, from the figure's upper left corner."""

    left: float
    top: float
    width: float
    height: float


class Lettering(NamedTuple):
    """What is written along an axis. The `title` stands so many points `away` from it."""

    ticks: dict[float, str]
    size: float
    title: str
    away: float
    turn: float = 0


@dataclass(frozen=True)
class Layout:
    """A `plot` with all its text fills a `cell`.

    The title begins at an `indent` from the plot's left end and is `raised` above it. The labels
    `above` go by their distance from that end.
    """

    cell: Rectangle
    plot: Rectangle
    x: Lettering
    y: Lettering
    indent: float
    raised: float
    above: dict[float, str]


@dataclass
class Panel:
    """`above` are small labels along the top, by their place on `x`. The `legend` is its sheet's.

    `grid` names the axis that has lines in place of tick marks. Its sheet gives it a `layout`.
    """

    x: Scale
    y: Scale
    title: str
    grid: str
    legend: Counter[Key]
    has_frame: bool = True
    shapes: list[Shape] = field(default_factory=list)
    above: dict[float, str] = field(default_factory=dict)
    tips: list[Tip] = field(default_factory=list)
    layout: Layout = field(init=False)

    def add(self, *shapes: Shape) -> None:
        self.shapes += shapes

    def mark(
        self, key: Key, x: ArrayLike, y: ArrayLike, tips: Iterable[str] = (), **look: Any
    ) -> None:
        """Points that look like `key`, which joins the legend if there are any.

        `look` has fields of `Marks`.
        """
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        self.legend[key] += len(x)
        marker, size = _MARKERS[key.symbol]
        marks = Marks(x, y, key.colour, size, marker, edge_width=0.3)
        if key.symbol in "○◇☆✕":
            marks = replace(marks, colour="white", edge=key.colour, edge_width=0.9)
        if len(x):
            self.shapes += [replace(marks, **look)] * bool(marker or "marker" in look)
            self.tip(x, y, tips)

    def lines_at_x(self, x: ArrayLike, colour: str, width: float, layer: float = 2) -> None:
        self.add(Line(*upright(x, self.y.low, self.y.high), colour, width, layer=layer))

    def lines_at_y(self, y: ArrayLike, colour: str, width: float, **look: Any) -> None:
        self.add(Line(*level(y, self.x.low, self.x.high), colour, width, **look))

    def shade(self, colour: str, x: Iterable[float] = (), y: Iterable[float] = ()) -> None:
        """The ground between two places on one axis."""
        sides = *([*x] or (self.x.low, self.x.high)), *([*y] or (self.y.low, self.y.high))
        self.add(Area(*rectangles(*sides), colour, layer=0))

    def bars(self, rows: ArrayLike, starts: ArrayLike, ends: ArrayLike, colour: str) -> None:
        edges = np.subtract(rows, _BAR / 2), np.add(rows, _BAR / 2)
        self.add(Area(*rectangles(starts, ends, *edges), colour))

    def tip(self, x: Iterable[float], y: Iterable[float], texts: Iterable[str]) -> None:
        self.tips += [Tip((a, a), (b, b), text) for a, b, text in zip(x, y, texts, strict=False)]

    def tip_rows(self, texts: Iterable[str]) -> None:
        across = self.x.low, self.x.high
        self.tips += [Tip(across, (y - 0.5, y + 0.5), text) for y, text in enumerate(texts)]
