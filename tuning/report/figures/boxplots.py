"""A panel for each parameter, the most influential first: every run's change at each value."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence, largest_changes
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from ...space import Parameter
from .. import drawing, scales, units, verdict_marks
from ..boxes import Box, draw_boxes
from ..sheet import LARGE, SMALL, Key, Panel, Sheet, in_parts

_MOST_BOXES = 10
_NOTES = "a mark is the mean, which far runs can pull out of its box", "above each box: its runs"


def draw(
    study: Influence,
    parameters: dict[str, Parameter],
    only: Sequence[str] = (),
    width: float | None = None,
) -> Sheet:
    """Several elites stand side by side, a row for each parameter."""
    count, names = len(study.elites), by_influence(study)
    chosen = list(dict.fromkeys(only)) or names
    runs = study.changes[study.changes["parameter"].isin([ELITE, *chosen])]
    y = units.shared_axes(study, runs, "change")
    wide = count == 2 or (count == 1 and len(chosen) in (1, 2, 4))
    sheet = Sheet(LARGE if wide else SMALL, 150 if wide else 112, count if count > 1 else 0)
    if width:
        sheet = Sheet.of_width(width, 112, len(chosen) * count)
    centre = study.name(next(iter(study.elites))) if count == 1 else "the elite"
    for name in chosen:
        values, parameter = study.levels[name], parameters.get(name)
        numeric = parameter if parameter and parameter.numeric else None
        for part in [values] if numeric else in_parts(values, _MOST_BOXES):
            x = scales.of_parameter(numeric, part) if numeric else scales.named(part)
            for label, found in study.neighbourhoods.items():
                finding = _finding(found, name)
                title = f"{names.index(name) + 1}. " * (count > 1 or ": matters" in finding)
                title += name + f" · {study.name(label)}" * (count > 1) + finding
                panel = sheet.panel(_labelled(x, found.elite.get(name), part), y[label], title)
                _fill(panel, found, name, part, replace(verdict_marks.ELITE, label=centre))
    return sheet.finish(verdict_marks.TOLERANCE, *(Key("", drawing.FAINT, note) for note in _NOTES))


def _finding(found: Neighbourhood, name: str) -> str:
    """With the size of the largest sure change. Beside its mark, that would cover the next box."""
    rows = found.ranking[found.ranking["parameter"] == name]
    changes = scales.finite(largest_changes(found, name)["change"])
    size = f", up to {found.reading.signed(changes[0])}" if len(changes) else ""
    return f": {verdict_marks.state(rows.iloc[0])}{size}" if len(rows) else ""


def _labelled(x: scales.Scale, centre: str | None, values: Sequence[str]) -> scales.Scale:
    """A numeric axis is labelled at the values tried: first the elite's, then the ends."""
    if x.names:
        return x
    texts = [*filter(None, [centre]), values[0], values[-1], *values]
    numbers = list(map(float, texts))
    ticks = {n: f"{n:.0f}" if 1e3 <= abs(n) < 1e6 else f"{n:.3g}" for n in numbers}
    if len(set(ticks.values())) < len(ticks):
        ticks = dict(zip(numbers, texts, strict=True))
    return replace(x.padded(0.03, 0.03), ticks=ticks)


def _fill(panel: Panel, found: Neighbourhood, name: str, values: Sequence[str], key: Key) -> None:
    """`key` marks the elite's own value."""
    unit, axes, x, centre = found.reading, panel.axes, panel.x, found.elite.get(name)
    effects = found.effects[(found.effects["parameter"] == name) & (found.effects["runs"] > 0)]
    if effects.empty:
        reason = "inactive" if centre is None else "not studied"
        axes.text(0.5, 0.5, reason, ha="center", color=drawing.FAINT, transform=axes.transAxes)
        return
    axes.axhspan(*units.band(found), color=verdict_marks.BAND, lw=0, zorder=0)
    axes.axhline(0, color=drawing.BLUE, linewidth=0.5, zorder=1)
    rows = found.changes[found.changes["parameter"].isin([name, ELITE])]
    runs = {
        k: units.place(some, unit) for k, some in rows.groupby(["parameter", "value"])["change"]
    }
    boxes = []
    if centre is not None and centre in values:
        whose = f"{name} = {centre}: {found.name}"
        boxes.append(Box(x.place(centre), runs.get((ELITE, ""), []), "#9CCBEA", whose))
        panel.mark(key, x.place(centre), 0)
    effects = effects[effects["value"].isin(values)]
    places = effects["value"].map(x.place).to_numpy(float)
    tips = np.array([verdict_marks.describe(row, unit) for row in effects.itertuples()])
    for place, row, tip in zip(places, effects.itertuples(), tips, strict=True):
        fill = verdict_marks.FILLS[row.verdict]
        boxes.append(Box(place, runs.get((name, row.value), []), fill, tip))
    gap = min(np.diff(np.sort(x.share([box.place for box in boxes]))), default=1)
    breadth = float(np.clip(0.75 * gap, 0.045, 0.11))
    draw_boxes(panel, boxes, breadth, spell=partial(units.spell, unit=unit))
    verdict_marks.mark(panel, places, units.place(effects["change"], unit), effects["verdict"])
    panel.above = {box.place: f"{np.size(box.values)}" for box in boxes}
    worst = panel.y.at(0.04 if unit.measure.maximised else 0.96)
    failed, capped = effects[["failures", "capped"]].to_numpy().T > 0
    panel.mark(verdict_marks.FAILED, places[failed], worst, tips[failed])
    panel.mark(verdict_marks.CAPPED, places[capped & ~failed], worst, tips[capped & ~failed])
