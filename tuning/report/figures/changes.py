"""Each neighbour's mean change with its interval, the most influential parameter first."""

import numpy as np

from ...analysis.influence.findings import Influence
from ...analysis.verdicts.judging import FEWEST_RUNS
from .. import drawing, labels, scales, units, verdict_marks
from ..sheet import LARGE, Sheet, in_parts
from .boxplots import band, shared_axes

_ROW, _MOST_ROWS, _LABEL = 11.5, 24, 134


def draw(study: Influence) -> Sheet:
    ends = {
        label: list(
            found.effects[["change", "low", "high"]][found.effects["runs"] >= FEWEST_RUNS]
            .to_numpy()
            .ravel()
        )
        + list(found.effects["change"])
        for label, found in study.neighbourhoods.items()
    }
    measure, shared = study.measure, shared_axes(study, ends)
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
        title = study.name(label) if len(study.elites) > 1 else ""
        x, found = shared[label], study.neighbourhoods[label]
        panel = sheet.panel(x, scales.rows(names, most), title, grid="x")
        axes, places, unit = panel.axes, np.arange(len(rows)), found.reading
        axes.axvspan(*band(found), color=verdict_marks.BAND, linewidth=0, zorder=0)
        axes.axvline(0, color=drawing.BLUE, linewidth=0.6, zorder=1)
        firsts = places[~rows["parameter"].duplicated().to_numpy()][1:]
        axes.hlines(firsts - 0.5, x.low, x.high, color="#D5D5D5", linewidth=0.5)
        low, high = (
            np.clip(units.place(rows[end], unit), x.low, x.high) for end in ("low", "high")
        )
        axes.hlines(places, low, high, color=drawing.FAINT, linewidth=1)
        verdict_marks.mark(axes, units.place(rows["change"], unit), places, rows["verdict"])
        failed = places[rows["failures"].to_numpy() > 0]
        edge = np.full(len(failed), x.at(0.025 if measure.normalised else 0.975))
        axes.plot(edge, failed, "P", color=drawing.PURPLE, markersize=6, markeredgewidth=0)
        for place, row in enumerate(rows.itertuples()):
            panel.tip_row(place, verdict_marks.describe(row, unit))
    failures = [verdict_marks.FAILED] * bool(study.effects["failures"].any())
    return sheet.finish([*verdict_marks.keys(), verdict_marks.TOLERANCE, *failures])


def _label(parameter: str, value: str) -> str:
    value = labels.fitted(value, max(56, _LABEL - labels.width(f"{parameter} = ")))
    return f"{labels.fitted(parameter, _LABEL - labels.width(f' = {value}'))} = {value}"
