"""Each variant's mean uHV as the budget is spent."""

import numpy as np

from ...analysis.compare.measuring import CURVE_POINTS
from ...records.comparison import Curve
from .. import drawing, scales
from ..panel import Key
from ..shapes import Line, spread
from ..sheet import LARGE, SMALL, Sheet
from .comparison import class_label

_SYMBOLS = "●■▲◆▼✚★"


def draw(curves: list[Curve], variants: list[str]) -> Sheet:
    classes = sorted({(curve.customers, curve.group) for curve in curves})
    sheet = Sheet(SMALL if len(classes) > 2 else LARGE, 140)
    values = scales.finite([value for curve in curves for value in curve.uhv])
    x = scales.linear(0, 100, "% of the budget")
    y = scales.linear(min(values, default=0), max(values, default=1), "uHV")
    panels = {names: sheet.panel(x, y, class_label(*names)) for names in classes}
    marked = spread(CURVE_POINTS.argsort(), 6)
    for curve in curves:
        panel, k = panels[curve.customers, curve.group], variants.index(curve.variant)
        key = Key(_SYMBOLS[k % len(_SYMBOLS)], drawing.colour(k), curve.variant)
        panel.add(Line(100 * CURVE_POINTS, curve.uhv, key.colour, 1.1))
        shares, uhv = CURVE_POINTS[marked], np.take(curve.uhv, marked)
        tips = map("uHV {:.4f} at {:.0%} of the budget".format, uhv, shares)
        panel.mark(key, 100 * shares, uhv, (f"{curve.variant}: {tip}" for tip in tips))
    return sheet.finish()
