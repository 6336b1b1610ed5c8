"""The model's curve of each parameter, under the neighbours that were measured."""

import numpy as np

from ...analysis.influence.neighbourhood import Neighbourhood
from ...history.measure import Measure
from ...records.model_view import ModelView
from ...space import Space
from .. import drawing, labels, scales, verdict_marks
from ..boxes import finite, spread
from ..sheet import LARGE, SMALL, Key, Panel, Sheet, in_parts
from .importance import fit_key

_LINE, _BAND, _MOST_NAMES = "#A8477D", "#F3DDE9", 12


def draw(view: ModelView, space: Space, measure: Measure, measured: Neighbourhood | None) -> Sheet:
    """The axis is in the cost's own unit."""
    factor, title = (-1.0, "change in uHV") if measure.normalised else (1.0, "change in mean cost")
    curves = {
        entry.parameter: {
            value: factor * np.array([at.change, at.low, at.high]) for value, at in own.items()
        }
        for entry in view.importance
        if (own := view.curves.get(entry.parameter))
    }
    points = np.array([at for curve in curves.values() for at in curve.values()])
    means = finite([*points[:, 0], *(measured.effects["difference"] if measured else ())])
    # A very wide range may run off the panel, so that the curves stay readable.
    room = np.ptp(means) / 2 or np.inf
    ends = np.clip(
        [points[:, 1:].min(), points[:, 1:].max()], means.min() - room, means.max() + room
    )
    y = scales.spanning(
        [*means, *ends], title, bulk=float(np.median(abs(points[:, 1] - points[:, 2])))
    )
    sheet = Sheet(LARGE if len(curves) in (1, 2, 4) else SMALL, 100)
    for name, curve in curves.items():
        effects = measured.effects[measured.effects["parameter"] == name] if measured else None
        x = scales.of_parameter(
            space[name], [*curve, *(() if effects is None else effects["value"])]
        )
        for part in [scales.named(names) for names in in_parts(x.names, _MOST_NAMES)] or [x]:
            panel = sheet.panel(part, y, name)
            inside = {
                value: at for value, at in curve.items() if not x.names or value in part.names
            }
            _curve(panel, name, inside, joined=space[name].kind != "c")
            if view.centre[name] in (part.names or view.centre.values()):
                panel.axes.plot(part.place(view.centre[name]), 0, "D", color=drawing.BLUE, ms=4.5)
            if measured and effects is not None:
                rows = effects[np.isfinite(effects["change"])]
                rows = rows[rows["value"].isin(part.names)] if x.names else rows
                places = np.array([part.place(value) for value in rows["value"]])
                means = rows["difference"].to_numpy()
                verdict_marks.mark(panel.axes, places, means, rows["verdict"])
                for place, mean, row in zip(places, means, rows.itertuples(), strict=True):
                    panel.tip(
                        place, mean, f"Measured\n{verdict_marks.describe(row, measured.reading)}"
                    )
    keys = [
        Key("╌", _LINE, "predicted"),
        Key("■", "#E6BCD3", "its 95 % range"),
        verdict_marks.ELITE,
    ]
    return sheet.finish(
        [*keys, *(verdict_marks.keys("measured: ") if measured else ()), fit_key(view)]
    )


def _curve(panel: Panel, name: str, curve: dict[str, np.ndarray], joined: bool) -> None:
    if not curve:
        return
    values = sorted(curve, key=panel.x.place)
    x = np.array([panel.x.place(value) for value in values])
    mean, low, high = np.array([curve[value] for value in values]).T
    if joined:
        panel.axes.fill_between(x, low, high, color=_BAND, linewidth=0)
        panel.axes.plot(x, mean, "--", color=_LINE, linewidth=1.2)
    else:
        panel.axes.vlines(x, low, high, color=_BAND, linewidth=min(14, 90 / len(panel.x.names)))
        panel.axes.hlines(mean, x - 0.3, x + 0.3, color=_LINE, linewidth=1.2, linestyle="--")
    for k in spread(np.arange(len(values)), _MOST_NAMES):
        one, two = (labels.number(end, "+") for end in sorted((low[k], high[k])))
        text = f"Predicted\n{name} = {values[k]}: {labels.number(mean[k], '+')} ({one} to {two})"
        panel.tip(x[k], mean[k], text)
