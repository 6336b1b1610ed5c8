"""How a verdict looks, in every figure and table: a shape as well as a colour."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from ..analysis.influence.amounts import Unit
from . import drawing, labels
from .blocks import Cell
from .sheet import Key


@dataclass(frozen=True)
class Look:
    symbol: str
    marker: str
    size: float
    colour: str
    fill: str


LOOKS = {
    "better": Look("★", "*", 9, "#00795A", "#A6DFCD"),
    "worse": Look("✖", "X", 6, "#C45500", "#F7D49B"),
    "same": Look("■", "s", 4.2, "#555555", "#CFCFCF"),
    "unclear": Look("○", "o", 4.5, "#555555", "#FFFFFF"),
}
BAND = "#DDEBF6"
TOLERANCE = Key("▬", "#B5D3EA", "within the tolerance")
CAPPED = Key("▲", drawing.PURPLE, "some runs were capped: the change is at least this")
FAILED = Key("✚", drawing.PURPLE, "some runs failed")
ELITE = Key("◆", drawing.BLUE, "its own value")


def mark(axes: Axes, x: ArrayLike, y: ArrayLike, verdicts: pd.Series) -> None:
    points = pd.DataFrame({"x": x, "y": y}).groupby(verdicts.to_numpy())
    for verdict, own in points:
        look = LOOKS[verdict]
        face, edge = ("white", look.colour) if verdict == "unclear" else (look.colour, "white")
        axes.plot(
            own["x"], own["y"], look.marker, markersize=look.size, markerfacecolor=face,
            markeredgecolor=edge, markeredgewidth=0.9 if verdict == "unclear" else 0.3, zorder=4,
        )  # fmt: skip


def keys(prefix: str = "", only: Iterable[str] = LOOKS) -> list[Key]:
    shown = set(only)
    return [
        Key(k.symbol, k.colour, prefix + verdict)
        for verdict, k in LOOKS.items()
        if verdict in shown
    ]


def describe(effect: Any, unit: Unit) -> str:
    """A row of `effects`, on hover."""
    lines = [f"{effect.parameter} = {effect.value}: {effect.verdict}"]
    if math.isfinite(effect.change):
        interval = unit.interval(effect.low, effect.high)
        lines.append(f"mean change {unit.signed(effect.change)} (95 %: {interval})")
    runs = filter(None, [labels.counted(effect.runs, "run"), unmeasured(effect)])
    return "\n".join([*lines, ", ".join(runs)])


def unmeasured(effect: Any) -> str:
    """Its runs that gave no cost, or only a lower bound."""
    failed = [f"{effect.failures} failed ({effect.failure})"] * bool(effect.failures)
    return ", ".join(failed + [f"{effect.capped} capped"] * bool(effect.capped))


def cell(verdict: str) -> Cell:
    return Cell(f"{LOOKS[verdict].symbol} {verdict}", kind=verdict)


def cells(row: Any, unit: Unit) -> list[Cell]:
    """The verdict, the change and its interval, for a table."""
    return [
        cell(row.verdict),
        Cell(unit.signed(row.change), row.change, "number"),
        Cell(unit.interval(row.low, row.high), row.low, "number"),
    ]


def state(row: Any) -> str:
    """What a row of `ranking` says of its parameter."""
    if row.matters is None:
        return "not decided"
    return "matters" if row.matters else "no effect" if row.no_effect else "does not matter"
