"""How a verdict looks, in every figure and table: a shape as well as a colour."""

import math
from collections.abc import Container, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..analysis.influence.amounts import Unit
from ..analysis.influence.highlights import largest_changes
from ..analysis.influence.neighbourhood import Neighbourhood
from . import drawing, labels
from .blocks import Cell
from .panel import Key, Panel

PAST_A_LIMIT = "better, but past a limit"
VERDICTS = {
    "better": Key("★", "#00795A", "better"),
    PAST_A_LIMIT: Key("☆", "#555555", PAST_A_LIMIT),
    "worse": Key("✖", "#C45500", "worse"),
    "same": Key("■", "#555555", "same"),
    "unclear": Key("○", "#555555", "unclear"),
}
FILLS = {"better": "#A6DFCD", "worse": "#F7D49B", "same": "#CFCFCF", "unclear": "#FFFFFF"}
FILLS[PAST_A_LIMIT] = FILLS["unclear"]
BAND, OWN = "#DDEBF6", "#9CCBEA"
CAPPED = Key("▲", drawing.PURPLE, "some runs were capped: the change is at least this")
FAILED = Key("✚", drawing.PURPLE, "some runs failed")
ELITE = Key("◆", drawing.BLUE, "its own value")


def tolerance(around: Iterable[Neighbourhood]) -> Key:
    """The key of the band, which says what "same" stands for."""
    by_size = sorted(around, key=lambda found: found.tolerance)
    ends = dict.fromkeys(own.reading.amount(own.tolerance) for own in (by_size[0], by_size[-1]))
    return Key("▬", "#B5D3EA", f"“same”: a mean change within {' to '.join(ends)}")


def shown(effect: Any) -> str:
    """The verdict of a row of `effects`. A value that cannot be used must not look like advice."""
    is_past = effect.verdict == "better" and not getattr(effect, "within_limits", True)
    return PAST_A_LIMIT if is_past else effect.verdict


def mark(panel: Panel, x: np.ndarray, y: np.ndarray, rows: pd.DataFrame, prefix: str = "") -> None:
    verdicts = np.array([shown(row) for row in rows.itertuples()], str)
    for verdict, key in VERDICTS.items():
        chosen = verdicts == verdict
        panel.mark(replace(key, label=prefix + verdict), x[chosen], y[chosen])


def describe(effect: Any, unit: Unit) -> str:
    """A row of `effects`, on hover."""
    lines = [f"{effect.parameter} = {effect.value}: {shown(effect)}"]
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
    return Cell(f"{VERDICTS[verdict].symbol} {verdict}", kind=verdict * (verdict != PAST_A_LIMIT))


def cells(row: Any, unit: Unit) -> list[Cell]:
    """The verdict, the change and its interval, for a table."""
    return [
        cell(shown(row)),
        Cell(unit.signed(row.change), row.change, "number"),
        Cell(unit.interval(row.low, row.high), row.low, "number"),
    ]


def cut_ends(rows: pd.DataFrame, tolerance: float) -> str:
    """What a reader must know if any of these rows of `effects` has an interval that was cut."""
    ends, reasons = rows[["low", "high"]], []
    if (ends.eq(0).any(axis=1) & rows["verdict"].isin(["better", "worse"])).any():
        reasons.append("at 0 where the verdict, from a test of ranks, rules out the other side")
    if tolerance and (ends.abs().eq(tolerance).any(axis=1) & rows["verdict"].eq("same")).any():
        reasons.append("at the tolerance where the verdict is “same”")
    if ends.eq(-1).any(axis=None):
        reasons.append("where the result would fall below 0")
    return f"An interval is cut {labels.listed(reasons)}." if reasons else ""


def largest(found: Neighbourhood, name: str) -> float:
    """A parameter's largest sure change, or NaN. A value that only fails has none."""
    return next(filter(math.isfinite, largest_changes(found, name)["change"]), math.nan)


def state(row: Any) -> str:
    """What a row of `ranking` says of its parameter."""
    if row.matters is None:
        return "not decided"
    return "matters" if row.matters else "no effect" if row.no_effect else "does not matter"


def the_others(found: Neighbourhood, told: Container[str]) -> str:
    """The parameters that are not `told` of otherwise, by what is known of them."""
    ranking = found.ranking[[name not in told for name in found.ranking["parameter"]]]
    tolerance, run = found.reading.amount(found.tolerance), set(found.runs["parameter"])
    leads = {
        "matters": "These matter too",
        "does not matter": f"Within {tolerance} at every value",
        "no effect": "No effect on any run",
        "not decided": "Not decided by these runs",
        "": "Not run",
    }
    lists: dict[str, list[str]] = {lead: [] for lead in leads.values()}
    for row in ranking.itertuples():
        rank = f" (rank {row.rank})" * bool(row.matters)
        lists[leads[state(row) * (row.parameter in run)]].append(row.parameter + rank)
    return " ".join(f"{lead}: {labels.listed(some)}." for lead, some in lists.items() if some)
