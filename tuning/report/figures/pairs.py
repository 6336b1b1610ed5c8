"""The pairs of parameters that interact most, as the model predicts them."""

from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import PowerNorm, to_hex

from ...history.measure import Measure
from ...records.model_view import Interaction, ModelView
from ...space import Space
from .. import drawing, labels, scales, verdict_marks
from ..sheet import SMALL, Key, Panel, Sheet, Tip
from .importance import fit_key

_COLOURS, _KEYS = colormaps["viridis_r"], 5


def draw(view: ModelView, space: Space, measure: Measure) -> Sheet:
    top = max(np.max(pair.changes) for pair in view.interactions) or 1.0
    unit = "uHV below the best cell" if measure.normalised else "cost above the best cell"
    sheet = Sheet(SMALL, 125)
    for pair in view.interactions:
        (y, rows), (x, columns) = (
            _edges(scales.of_parameter(space[name], values, name), values)
            for name, values in zip(pair.parameters, pair.values, strict=True)
        )
        panel = sheet.panel(x, y, f"Together: {pair.strength:.1%} of the variance", grid="")
        panel.axes.pcolormesh(
            columns,
            rows,
            pair.changes,
            cmap=_COLOURS,
            norm=PowerNorm(0.5, 0, top),  # so that one disaster does not leave the rest one colour
            edgecolors="face",
            linewidth=0.3,
        )
        _tips(panel, pair, rows, columns, unit)
        if all(name in view.centre for name in pair.parameters):
            values = [view.centre[name] for name in pair.parameters]
            if all(not s.names or v in s.names for s, v in zip((y, x), values, strict=True)):
                panel.axes.plot(
                    x.place(values[1]),
                    y.place(values[0]),
                    "D",
                    color=drawing.BLUE,
                    mec="white",
                    ms=5,
                    clip_on=False,
                )
    keys = [
        Key(
            "■",
            to_hex(_COLOURS(share)),
            labels.number(share**2 * top, digits=2) + f" {unit}" * bool(share == 1),
        )
        for share in np.linspace(0, 1, _KEYS)
    ]
    return sheet.finish([*keys, verdict_marks.ELITE, fit_key(view)])


def _edges(scale: scales.Scale, values: list[str]) -> tuple[scales.Scale, np.ndarray]:
    """The scale cut to the grid, and the borders of the cell around each value."""
    if scale.names:
        scale = scales.named(values, scale.title)
    middles = scale.share([scale.place(value) for value in values])
    steps = np.diff(middles) if len(middles) > 1 else np.ones(1)
    borders = [
        middles[0] - steps[0] / 2,
        *(middles[1:] + middles[:-1]) / 2,
        middles[-1] + steps[-1] / 2,
    ]
    edges = scale.at(borders)
    ticks = {place: text for place, text in scale.ticks.items() if edges[0] <= place <= edges[-1]}
    return replace(scale, low=edges[0], high=edges[-1], ticks=ticks), edges


def _tips(
    panel: Panel, pair: Interaction, rows: np.ndarray, columns: np.ndarray, unit: str
) -> None:
    for (r, c), change in np.ndenumerate(pair.changes):
        where = f"{pair.parameters[0]} = {pair.values[0][r]}, {pair.parameters[1]} = {pair.values[1][c]}"
        text = f"Predicted\n{where}\n{labels.number(change)} {unit}"
        panel.tips.append(Tip((columns[c], columns[c + 1]), (rows[r], rows[r + 1]), text))
