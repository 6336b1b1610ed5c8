"""The pairs of parameters that interact most, as the model predicts them."""

from dataclasses import replace

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import PowerNorm, to_hex

from ...history.measure import Measure
from ...records.model_view import ModelView
from ...space import Space
from .. import labels, scales, units, verdict_marks
from ..panel import Key, Tip
from ..shapes import Area, rectangles
from ..sheet import SMALL, Sheet
from .importance import fit_key

_COLOURS, _KEYS = colormaps["viridis_r"], 5


def draw(view: ModelView, space: Space, measure: Measure) -> Sheet:
    top = max(np.max(pair.changes) for pair in view.interactions) or 1.0
    unit = f"{units.titled(measure)} {'below' if measure.maximised else 'above'} the best cell"
    norm = PowerNorm(0.5, 0, top)  # so that one disaster does not leave the rest one colour
    sheet = Sheet(SMALL, 125)
    for pair in view.interactions:
        (one, other), (ones, others) = pair.parameters, pair.values
        y, rows = _edges(scales.of_parameter(space[one], ones, one), ones)
        x, columns = _edges(scales.of_parameter(space[other], others, other), others)
        panel = sheet.panel(x, y, f"Together: {pair.strength:.1%} of the variance", grid="")
        colours = _COLOURS(norm(np.array(pair.changes)))
        for (r, c), change in np.ndenumerate(pair.changes):
            across, up = (columns[c], columns[c + 1]), (rows[r], rows[r + 1])
            panel.add(Area(*rectangles(*across, *up), to_hex(colours[r, c]), edge_width=0.3))
            where = f"{one} = {ones[r]}, {other} = {others[c]}"
            text = f"Predicted\n{where}\n{labels.number(change)} {unit}"
            panel.tips.append(Tip(across, up, text))
        row, column = view.centre.get(one), view.centre.get(other)
        if row is not None and column is not None and y.holds(row) and x.holds(column):
            panel.mark(
                verdict_marks.ELITE, x.place(column), y.place(row), edge_width=1, clipped=False
            )
    keys = []
    for share in np.linspace(0, 1, _KEYS):
        label = labels.number(share**2 * top, digits=2) + f" {unit}" * bool(share == 1)
        keys.append(Key("■", to_hex(_COLOURS(share)), label))
    return sheet.finish(*keys, fit_key(view))


def _edges(scale: scales.Scale, values: list[str]) -> tuple[scales.Scale, np.ndarray]:
    """The scale cut to the grid, and the borders of the cell around each value."""
    if scale.names:
        scale = scales.named(values, scale.title)
    middles = scale.share([scale.place(value) for value in values])
    # As if one more value lay beyond each end.
    middles = np.pad(middles, 1, "reflect", reflect_type="odd")
    edges = scale.at((middles[1:] + middles[:-1]) / 2 if len(values) > 1 else [0, 1])
    ticks = {place: text for place, text in scale.ticks.items() if edges[0] <= place <= edges[-1]}
    return replace(scale, low=edges[0], high=edges[-1], ticks=ticks), edges
