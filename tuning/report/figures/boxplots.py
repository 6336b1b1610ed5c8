"""A panel for each parameter, the most influential first: every run's change at each value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...analysis.influence.analysis import Influence
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from ...space import Parameter
from .. import drawing, scales, units, verdict_marks
from ..boxes import Box, draw_boxes
from ..sheet import LARGE, SMALL, Key, Panel, Sheet, in_parts

_MOST_BOXES = 10


def by_influence(study: Influence) -> list[str]:
    """By their mean rank, where there are several elites."""
    return list(
        study.ranking.groupby("parameter", sort=False)["rank"]
        .mean()
        .sort_values(kind="stable")
        .index
    )


def draw(
    study: Influence,
    parameters: dict[str, Parameter],
    only: Sequence[str] = (),
    width: float | None = None,
) -> Sheet:
    """Several elites stand side by side, a row for each parameter."""
    count, factor = len(study.elites), units.factor(study.measure)
    names, tolerance = by_influence(study), factor * max(study.tolerance.values())
    changes = [*factor * study.changes["change"], tolerance, -tolerance]
    y = scales.spanning(changes, units.change_title(study.measure), tolerance)
    wide = count == 2 or (count == 1 and len(names) in (1, 2, 4))
    sheet = Sheet(LARGE if wide else SMALL, 150 if wide else 112, count if count > 1 else 0)
    chosen = list(dict.fromkeys(only)) or names
    if width:
        sheet = Sheet.of_width(width, 112, len(chosen) * count)
    for rank, name in ((names.index(name) + 1, name) for name in chosen):
        values, parameter = study.levels[name], parameters.get(name)
        numeric = parameter is not None and parameter.numeric
        for part in [values] if numeric else in_parts(values, _MOST_BOXES):
            x = scales.of_parameter(parameter, part) if numeric else scales.named(part)
            for label, found in study.neighbourhoods.items():
                whose = f" · {verdict_marks.elite_title(label)}" if count > 1 else ""
                own = found.elite.get(name)
                panel = sheet.panel(_labelled(x, own, part), y, f"{rank}. {name}{whose}")
                _fill(panel, found, name, part)
    keys = [verdict_marks.ELITE, *verdict_marks.keys(), verdict_marks.TOLERANCE]
    keys += [verdict_marks.FAILED] * bool(study.effects["failures"].any())
    keys += [verdict_marks.CAPPED] * bool(study.effects["capped"].any())
    return sheet.finish([*keys, Key("", drawing.FAINT, "above each box: its runs")])


def _labelled(x: scales.Scale, own: str | None, values: Sequence[str]) -> scales.Scale:
    """A numeric axis is labelled at the values tried: first the elite's, then the ends."""
    if x.names:
        return x
    texts = [*filter(None, [own]), values[0], values[-1], *values]
    numbers = list(map(float, texts))
    ticks = {n: f"{n:.0f}" if 1e3 <= abs(n) < 1e6 else f"{n:.4g}" for n in numbers}
    if len(set(ticks.values())) < len(ticks):
        ticks = dict(zip(numbers, texts, strict=True))
    return replace(x.padded(0.03, 0.03), ticks=ticks)


def _fill(panel: Panel, found: Neighbourhood, name: str, values: Sequence[str]) -> None:
    measure, axes, x = found.record.measure, panel.axes, panel.x
    factor, own = units.factor(measure), found.elite.get(name)
    effects = found.effects[(found.effects["parameter"] == name) & (found.effects["runs"] > 0)]
    if effects.empty:
        reason = "inactive" if own is None else "not studied"
        axes.text(0.5, 0.5, reason, ha="center", color=drawing.FAINT, transform=axes.transAxes)
        return
    effects = effects[effects["value"].isin(values)]
    axes.axhspan(
        -factor * found.tolerance,
        factor * found.tolerance,
        color=verdict_marks.BAND,
        lw=0,
        zorder=0,
    )
    axes.axhline(0, color=drawing.BLUE, linewidth=0.5, zorder=1)
    rows = found.changes[found.changes["parameter"].isin([name, ELITE])]
    runs = {
        key: factor * own.to_numpy() for key, own in rows.groupby(["parameter", "value"])["change"]
    }
    boxes = [
        Box(
            x.place(row.value),
            runs.get((name, row.value), []),
            verdict_marks.LOOKS[row.verdict].fill,
            verdict_marks.describe(row, measure),
        )
        for row in effects.itertuples()
    ]
    places = np.array([box.place for box in boxes])
    if own is not None and own in values:
        boxes.insert(0, Box(x.place(own), runs[ELITE, ""], "#9CCBEA", f"{name} = {own}: the elite"))
        axes.plot(
            x.place(own), 0, "D", color=drawing.BLUE, markersize=5, mec="white", mew=0.4, zorder=5
        )
    gap = min(np.diff(np.sort(x.share([box.place for box in boxes]))), default=1)
    draw_boxes(
        panel,
        boxes,
        float(np.clip(0.75 * gap, 0.045, 0.11)),
        spell=lambda v: units.change(v / factor, measure),
    )
    verdict_marks.mark(axes, places, factor * effects["change"].to_numpy(), effects["verdict"])
    panel.above = {box.place: f"{np.size(box.values)}" for box in boxes}
    edge = float(panel.y.at(0.04 if measure == "uHV" else 0.96))
    for place, row in zip(places, effects.itertuples(), strict=True):
        if row.failures or row.capped:
            axes.plot(
                place,
                edge,
                "P" if row.failures else "^",
                color=drawing.PURPLE,
                markersize=6,
                mew=0,
                zorder=5,
            )
            panel.tip(place, edge, verdict_marks.describe(row, measure))
