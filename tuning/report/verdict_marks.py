"""How a verdict looks, in every figure and table: a shape as well as a colour."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.influence.amounts import Unit
from . import drawing, labels
from .blocks import Cell
from .sheet import Key, Panel

VERDICTS = {
    "better": Key("★", "#00795A", "better"),
    "worse": Key("✖", "#C45500", "worse"),
    "same": Key("■", "#555555", "same"),
    "unclear": Key("○", "#555555", "unclear"),
}
FILLS = {"better": "#A6DFCD", "worse": "#F7D49B", "same": "#CFCFCF", "unclear": "#FFFFFF"}
BAND = "#DDEBF6"
TOLERANCE = Key("▬", "#B5D3EA", "within the tolerance")
CAPPED = Key("▲", drawing.PURPLE, "some runs were capped: the change is at least this")
FAILED = Key("✚", drawing.PURPLE, "some runs failed")
ELITE = Key("◆", drawing.BLUE, "its own value")


def mark(panel: Panel, x: np.ndarray, y: np.ndarray, verdicts: pd.Series, prefix: str = "") -> None:
    for verdict, key in VERDICTS.items():
        chosen = verdicts.to_numpy() == verdict
        panel.mark(replace(key, label=prefix + verdict), x[chosen], y[chosen])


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
    return Cell(f"{VERDICTS[verdict].symbol} {verdict}", kind=verdict)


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
