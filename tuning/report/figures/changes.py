"""Each neighbour's mean change with its interval, the most influential parameter first."""

import numpy as np

from ...analysis.influence.findings import Influence
from ...analysis.verdicts.judging import FEWEST_RUNS
from .. import drawing, labels, units, verdict_marks
from ..shapes import Line, level
from ..sheet import RowSheet, Sheet

_LABEL = 134


def draw(study: Influence) -> Sheet:
    effects = study.effects.merge(study.ranking[["elite", "parameter", "rank"]])
    # The interval of a few runs may run off the panel.
    ends = effects[["low", "high"]].where(effects["runs"] >= FEWEST_RUNS)
    ends["low"] = ends["low"].where(ends["low"] != -1)  # no logarithmic axis reaches a cost of 0
    axes = units.shared_axes(study, effects.assign(**ends), "change", "low", "high")
    by_elite = effects.groupby("elite", sort=False)
    sheet = RowSheet((label, rows.sort_values("rank", kind="stable")) for label, rows in by_elite)
    for label, rows in sheet.parts:
        x, found, places = axes[label], study.neighbourhoods[label], rows.index.to_numpy()
        names = map(_label, rows["parameter"], rows["value"])
        tips = (verdict_marks.describe(row, found.reading) for row in rows.itertuples())
        panel = sheet.rows(x, names, study.name(label) * (len(study.elites) > 1), tips)
        panel.shade(verdict_marks.BAND, x=units.band(found, x))
        panel.lines_at_x(units.place(0, found.reading, x), drawing.BLUE, 0.6)
        firsts = places[~rows["parameter"].duplicated()][1:]
        panel.lines_at_y(firsts - 0.5, "#D5D5D5", 0.5)
        change, *interval = units.place(rows[["change", "low", "high"]], found.reading, x).T
        panel.add(Line(*level(places, *np.clip(interval, x.low, x.high)), drawing.FAINT, 1))
        verdict_marks.mark(panel, change, places, rows)
        worst = x.at(0.025 if study.measure.maximised else 0.975)
        panel.mark(verdict_marks.FAILED, worst, places[rows["failures"] > 0])
    return sheet.finish(verdict_marks.tolerance(study.neighbourhoods.values()))


def _label(parameter: str, value: str) -> str:
    value = labels.fitted(value, max(56, _LABEL - labels.width(f"{parameter} = ")))
    return f"{labels.fitted(parameter, _LABEL - labels.width(f' = {value}'))} = {value}"
