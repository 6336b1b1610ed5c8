"""Each parameter's share of the variance that the model predicts over the whole space."""

import pandas as pd

from ...records.model_view import ModelView
from .. import drawing, scales
from ..panel import Key
from ..shapes import Line, level
from ..sheet import RowSheet, Sheet

LINE, BAND = "#A8477D", "#E6BCD3"


def fit_key(view: ModelView) -> Key:
    """On every figure of the model, since a file travels without its page."""
    label = f"predicted; cross-validated rank correlation {view.check.correlation:.2f}"
    return Key("≈", drawing.PURPLE, label)


def draw(view: ModelView) -> Sheet:
    table = pd.DataFrame(view.importance)
    most = table[["alone", "total"]].max(axis=None)
    x = scales.linear(0, 100 * most or 1, "share of the variance, %")
    sheet = RowSheet([("Predicted importance", table)])
    for title, rows in sheet.parts:
        tip = "{}, predicted\n{:.1%} alone, {:.1%} with its interactions".format
        panel = sheet.rows(x, rows["parameter"], title, (tip(*row) for row in rows.to_numpy()))
        panel.add(Line(*level(rows.index, 0, 100 * rows["total"]), BAND, 8))
        panel.add(Line(*level(rows.index, 0, 100 * rows["alone"]), LINE, 4))
    keys = Key("━", LINE, "alone"), Key("■", BAND, "with its interactions")
    return sheet.finish(*keys, fit_key(view))
