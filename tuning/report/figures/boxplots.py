"""A panel for each parameter, the most influential first: every run's change at each value."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence, largest_changes
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from ...space import Parameter
from .. import drawing, scales, units, verdict_marks
from ..boxes import Box, draw_boxes, finite
from ..sheet import LARGE, SMALL, Key, Panel, Sheet, in_parts

_MOST_BOXES = 10


def shared_axes(
    study: Influence, changes: Mapping[str, Sequence[float]]
) -> dict[str, scales.Scale]:
    """An axis for each elite's `changes`: the same for all whose changes read alike."""
    axes = {}
    for label, found in study.neighbourhoods.items():
        places, bulk = [], 0.0
        for key, other in study.neighbourhoods.items():
            if other.reading.ratios == found.reading.ratios:
                places += [*units.place(changes[key], other.reading), *(ends := band(other))]
                bulk = max(bulk, ends[1])
        axes[label] = units.axis(places, found.reading, bulk)
    return axes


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
    y = shared_axes(study, {k: list(runs["change"][runs["elite"] == k]) for k in study.elites})
    wide = count == 2 or (count == 1 and len(chosen) in (1, 2, 4))
    sheet = Sheet(LARGE if wide else SMALL, 150 if wide else 112, count if count > 1 else 0)
    if width:
        sheet = Sheet.of_width(width, 112, len(chosen) * count)
    for name in chosen:
        values, parameter = study.levels[name], parameters.get(name)
        numeric = parameter is not None and parameter.numeric
        for part in [values] if numeric else in_parts(values, _MOST_BOXES):
            x = scales.of_parameter(parameter, part) if numeric else scales.named(part)
            for label, found in study.neighbourhoods.items():
                state = _state(found, name)
                title = f"{names.index(name) + 1}. " * (count > 1 or state == "matters")
                title += name + f" · {study.name(label)}" * (count > 1) + f": {state}" * bool(state)
                title += _largest(found, name)
                panel = sheet.panel(_labelled(x, found.elite.get(name), part), y[label], title)
                _fill(panel, found, name, part)
    effects = study.effects[study.effects["parameter"].isin(chosen)]
    own = study.name(next(iter(study.elites))) if count == 1 else "the elite"
    keys = [replace(verdict_marks.ELITE, label=own), *verdict_marks.keys("", effects["verdict"])]
    keys += [verdict_marks.TOLERANCE]
    keys += [verdict_marks.FAILED] * bool(effects["failures"].any())
    keys += [verdict_marks.CAPPED] * bool(effects["capped"].any())
    notes = [
        "a mark is the mean, which far runs can pull out of its box",
        "above each box: its runs",
    ]
    return sheet.finish([*keys, *(Key("", drawing.FAINT, note) for note in notes)])


def _state(found: Neighbourhood, name: str) -> str:
    rows = found.ranking[found.ranking["parameter"] == name]
    return verdict_marks.state(rows.iloc[0]) if len(rows) else ""


def _largest(found: Neighbourhood, name: str) -> str:
    """The size of the largest sure change. Beside its mark, it would cover the next box."""
    changes = finite(largest_changes(found, name)["change"])
    return f", up to {found.reading.signed(changes[0])}" if len(changes) else ""


def band(found: Neighbourhood) -> np.ndarray:
    """The ends of the tolerance. On an axis of ratios, one of 100 % has no lower end."""
    tolerance = found.tolerance
    least = max(-tolerance, -0.99) if found.reading.ratios else -tolerance
    return units.place([least, tolerance], found.reading)


def _labelled(x: scales.Scale, own: str | None, values: Sequence[str]) -> scales.Scale:
    """A numeric axis is labelled at the values tried: first the elite's, then the ends."""
    if x.names:
        return x
    texts = [*filter(None, [own]), values[0], values[-1], *values]
    numbers = list(map(float, texts))
    ticks = {n: f"{n:.0f}" if 1e3 <= abs(n) < 1e6 else f"{n:.3g}" for n in numbers}
    if len(set(ticks.values())) < len(ticks):
        ticks = dict(zip(numbers, texts, strict=True))
    return replace(x.padded(0.03, 0.03), ticks=ticks)


def _fill(panel: Panel, found: Neighbourhood, name: str, values: Sequence[str]) -> None:
    unit, axes, x, own = found.reading, panel.axes, panel.x, found.elite.get(name)
    effects = found.effects[(found.effects["parameter"] == name) & (found.effects["runs"] > 0)]
    if effects.empty:
        reason = "inactive" if own is None else "not studied"
        axes.text(0.5, 0.5, reason, ha="center", color=drawing.FAINT, transform=axes.transAxes)
        return
    effects = effects[effects["value"].isin(values)]
    axes.axhspan(*band(found), color=verdict_marks.BAND, lw=0, zorder=0)
    axes.axhline(0, color=drawing.BLUE, linewidth=0.5, zorder=1)
    rows = found.changes[found.changes["parameter"].isin([name, ELITE])]
    runs = {
        key: units.place(own, unit) for key, own in rows.groupby(["parameter", "value"])["change"]
    }
    boxes = [
        Box(
            x.place(row.value),
            runs.get((name, row.value), []),
            verdict_marks.LOOKS[row.verdict].fill,
            verdict_marks.describe(row, unit),
        )
        for row in effects.itertuples()
    ]
    places = np.array([box.place for box in boxes])
    if own is not None and own in values:
        whose = f"{name} = {own}: {found.name}"
        boxes.insert(0, Box(x.place(own), runs.get((ELITE, ""), []), "#9CCBEA", whose))
        axes.plot(x.place(own), 0, "D", color=drawing.BLUE, ms=5, mec="white", mew=0.4, zorder=5)
    gap = min(np.diff(np.sort(x.share([box.place for box in boxes]))), default=1)
    draw_boxes(
        panel, boxes, float(np.clip(0.75 * gap, 0.045, 0.11)), spell=partial(units.spell, unit=unit)
    )
    means = units.place(effects["change"], unit)
    verdict_marks.mark(axes, places, means, effects["verdict"])
    panel.above = {box.place: f"{np.size(box.values)}" for box in boxes}
    edge = float(panel.y.at(0.04 if unit.measure.normalised else 0.96))
    for place, row in zip(places, effects.itertuples(), strict=True):
        if row.failures or row.capped:
            marker = "P" if row.failures else "^"
            axes.plot(place, edge, marker, color=drawing.PURPLE, ms=6, mew=0, zorder=5)
            panel.tip(place, edge, verdict_marks.describe(row, unit))
