"""The model's curve of each parameter, under the neighbours that were measured."""

import numpy as np
import pandas as pd

from ...analysis.influence.neighbourhood import Neighbourhood
from ...history.measure import Measure
from ...records.model_view import ModelView
from ...space import Space
from .. import gains, scales, units, verdict_marks
from ..panel import Key, Panel
from ..shapes import Area, Line, between, level, spread, upright
from ..sheet import LARGE, SMALL, Sheet, in_parts
from .importance import BAND, LINE, fit_key

_PALE_BAND, _MOST_NAMES = "#F3DDE9", 12


def draw(view: ModelView, space: Space, measure: Measure, measured: Neighbourhood | None) -> Sheet:
    """The axis is in the measure's own unit."""
    curves = {
        entry.parameter: measure.shown(pd.DataFrame(list(curve.values()), list(curve)))
        for entry in view.importance
        if (curve := view.curves.get(entry.parameter))
    }
    points = pd.concat(curves.values())
    means = scales.finite(
        [*points["change"], *(measured.effects["difference"] if measured else ())]
    )
    # A very wide range may run off the panel, so that the curves stay readable.
    room = np.ptp(means) / 2 or np.inf
    ends = np.clip(np.quantile(points, [0, 1]), means.min() - room, means.max() + room)
    bulk = (points["high"] - points["low"]).abs().median()
    y = scales.spanning([*means, *ends], f"change in mean {units.titled(measure)}", bulk)
    sheet = Sheet(LARGE if len(curves) in (1, 2, 4) else SMALL, 100)
    for name, curve in curves.items():
        tried = measured.effects["value"][measured.effects["parameter"] == name] if measured else ()
        x = scales.of_parameter(space[name], [*curve.index, *tried])
        for part in [scales.named(names) for names in in_parts(x.names, _MOST_NAMES)] or [x]:
            panel = sheet.panel(part, y, name)
            _curve(panel, name, curve[curve.index.map(part.holds)], joined=space[name].kind != "c")
            if part.holds(view.centre[name]):
                panel.mark(verdict_marks.ELITE, part.place(view.centre[name]), 0)
            if measured:
                _neighbours(panel, name, measured)
    return sheet.finish(
        Key("╌", LINE, "predicted"), Key("■", BAND, "its 95 % range"), fit_key(view)
    )


def _curve(panel: Panel, name: str, curve: pd.DataFrame, joined: bool) -> None:
    curve = curve.assign(x=curve.index.map(panel.x.place)).sort_values("x")
    mean, low, high, x = curve.to_numpy(float).T
    if joined:
        panel.add(Area(*between(x, low, high), _PALE_BAND))
        panel.add(Line(x, mean, LINE, 1.2, dashed=True))
    else:
        panel.add(Line(*upright(x, low, high), _PALE_BAND, min(14, 90 / len(panel.x.names))))
        panel.add(Line(*level(mean, x - 0.3, x + 0.3), LINE, 1.2, dashed=True))
    for k in spread(np.arange(len(curve)), _MOST_NAMES):
        change, interval = gains.amounts([mean[k], low[k], high[k]])
        panel.tip(
            [x[k]], [mean[k]], [f"Predicted\n{name} = {curve.index[k]}: {change} ({interval})"]
        )


def _neighbours(panel: Panel, name: str, measured: Neighbourhood) -> None:
    rows = measured.effects[measured.effects["parameter"] == name]
    rows = rows[np.isfinite(rows["change"]) & rows["value"].map(panel.x.holds).astype(bool)]
    x, y = rows["value"].map(panel.x.place).to_numpy(float), rows["difference"].to_numpy()
    verdict_marks.mark(panel, x, y, rows, "measured: ")
    tips = (verdict_marks.describe(row, measured.reading) for row in rows.itertuples())
    panel.tip(x, y, (f"Measured\n{tip}" for tip in tips))
