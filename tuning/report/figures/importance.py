"""Each parameter's share of the variance that the model predicts over the whole space."""

from ...records.model_view import ModelView
from .. import drawing, scales
from ..sheet import LARGE, Key, Sheet, in_parts

_ROW, _MOST_ROWS = 13, 20


def fit_key(view: ModelView) -> Key:
    """On every figure of the model, since a file travels without its page."""
    return Key(
        "≈",
        drawing.PURPLE,
        f"predicted; cross-validated rank correlation {view.check.correlation:.2f}",
    )


def draw(view: ModelView) -> Sheet:
    parts = in_parts(view.importance, _MOST_ROWS)
    most = max(max(entry.total, entry.alone) for entry in view.importance)
    x = scales.linear(0, 100 * most or 1, "share of the variance, %")
    sheet = Sheet(LARGE, _ROW * (len(parts[0]) + 1))
    for part in parts:
        y, places = (
            scales.rows([entry.parameter for entry in part], len(parts[0])),
            range(len(part)),
        )
        panel = sheet.panel(x, y, "Predicted importance", grid="x")
        for share, colour, width in (("total", "#E6BCD3", 8), ("alone", "#A8477D", 4)):
            ends = [100 * getattr(entry, share) for entry in part]
            panel.axes.hlines(places, 0, ends, color=colour, linewidth=width)
        for place, entry in enumerate(part):
            shares = f"{entry.alone:.1%} alone, {entry.total:.1%} with its interactions"
            panel.tip_row(place, f"{entry.parameter}, predicted\n{shares}")
    keys = [Key("━", "#A8477D", "alone"), Key("■", "#E6BCD3", "with its interactions")]
    return sheet.finish([*keys, fit_key(view)])
