"""Each neighbour's mean change with its interval, the most influential parameter first."""

import numpy as np

from ...analysis.influence.analysis import Influence
from .. import drawing, labels, scales, units, verdict_marks
from ..sheet import LARGE, Sheet, in_parts

_ROW, _MOST_ROWS, _LABEL = 11.5, 24, 134


def draw(study: Influence) -> Sheet:
    measure, factor = study.measure, units.factor(study.measure)
    tolerance = factor * max(study.tolerance.values())
    ends = [
        *factor * study.effects[["change", "low", "high"]].to_numpy().ravel(),
        tolerance,
        -tolerance,
    ]
    x = scales.spanning(ends, units.change_title(measure), tolerance)
    parts = []
    for label, effects in study.effects.groupby("elite", sort=False):
        ranks = study.neighbourhoods[label].ranking.set_index("parameter")["rank"]
        effects = effects.iloc[effects["parameter"].map(ranks).argsort(kind="stable")]
        parts += [
            (label, effects.iloc[list(rows)]) for rows in in_parts(range(len(effects)), _MOST_ROWS)
        ]
    most = max(len(rows) for _, rows in parts)
    sheet = Sheet(LARGE, _ROW * (most + 1))
    for label, rows in parts:
        names = [_label(row.parameter, row.value) for row in rows.itertuples()]
        title = verdict_marks.elite_title(label) if len(study.elites) > 1 else ""
        panel = sheet.panel(x, scales.rows(names, most), title, grid="x")
        axes, places, band = panel.axes, np.arange(len(rows)), factor * study.tolerance[label]
        axes.axvspan(-band, band, color=verdict_marks.BAND, linewidth=0, zorder=0)
        axes.axvline(0, color=drawing.BLUE, linewidth=0.6, zorder=1)
        firsts = places[~rows["parameter"].duplicated().to_numpy()][1:]
        axes.hlines(firsts - 0.5, x.low, x.high, color="#D5D5D5", linewidth=0.5)
        low, high = (np.clip(factor * rows[end], x.low, x.high) for end in ("low", "high"))
        axes.hlines(places, low, high, color=drawing.FAINT, linewidth=1)
        verdict_marks.mark(axes, factor * rows["change"].to_numpy(), places, rows["verdict"])
        failed = places[rows["failures"].to_numpy() > 0]
        edge = np.full(len(failed), x.at(0.025 if measure == "uHV" else 0.975))
        axes.plot(edge, failed, "P", color=drawing.PURPLE, markersize=6, markeredgewidth=0)
        for place, row in enumerate(rows.itertuples()):
            panel.tip_row(place, verdict_marks.describe(row, measure))
    failures = [verdict_marks.FAILED] * bool(study.effects["failures"].any())
    return sheet.finish([*verdict_marks.keys(), verdict_marks.TOLERANCE, *failures])


def _label(parameter: str, value: str) -> str:
    value = labels.fitted(value, max(56, _LABEL - labels.width(f"{parameter} = ")))
    return f"{labels.fitted(parameter, _LABEL - labels.width(f' = {value}'))} = {value}"
