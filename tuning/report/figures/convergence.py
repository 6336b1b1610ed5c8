"""Each variant's mean uHV as the budget is spent."""

from ...analysis.compare.measuring import CURVE_POINTS
from ...records.comparison import Curve
from .. import drawing, scales
from ..boxes import finite, spread
from ..sheet import LARGE, SMALL, Key, Sheet
from .comparison import class_label

_MARKS = dict(zip("●■▲◆▼✚★", "os^DvP*", strict=True))


def draw(curves: list[Curve], variants: list[str]) -> Sheet:
    classes = sorted({(curve.customers, curve.group) for curve in curves})
    sheet = Sheet(SMALL if len(classes) > 2 else LARGE, 140)
    values = finite([value for curve in curves for value in curve.uhv])
    x = scales.linear(0, 100, "% of the budget")
    y = scales.linear(min(values, default=0), max(values, default=1), "uHV")
    panels = {names: sheet.panel(x, y, class_label(*names)) for names in classes}
    keys = {
        variant: Key(list(_MARKS)[k % len(_MARKS)], drawing.colour(k), variant)
        for k, variant in enumerate(variants)
        if any(curve.variant == variant for curve in curves)
    }
    marked = spread(CURVE_POINTS.argsort(), 6)
    for curve in curves:
        panel, key = panels[curve.customers, curve.group], keys[curve.variant]
        panel.axes.plot(
            100 * CURVE_POINTS, curve.uhv, color=key.colour, linewidth=1.1,
            marker=_MARKS[key.symbol], markersize=3.5, markevery=list(marked),
        )  # fmt: skip
        for k in marked:
            text = f"{curve.variant}: uHV {curve.uhv[k]:.4f} at {CURVE_POINTS[k]:.0%} of the budget"
            panel.tip(100 * float(CURVE_POINTS[k]), curve.uhv[k], text)
    return sheet.finish(list(keys.values()))
