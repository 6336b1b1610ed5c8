"""Where the answer wins and loses: its change against the default on each instance."""

import numpy as np
import pandas as pd

from ...analysis.influence.amounts import Unit
from ...history.measure import Measure
from .. import drawing, labels, scales, units
from ..sheet import LARGE, Key, Sheet, in_parts

_ROW, _MOST_ROWS = 11.5, 24
# Of more instances than this, those at the two ends are drawn.
_MOST_INSTANCES = 96


def draw(instances: pd.DataFrame, measure: Measure) -> Sheet:
    """By class, and within a class from the largest gain to the largest loss."""
    table = instances[instances["difference"].notna()]
    unit = Unit(measure, ratios=bool((table["change"] > -1).all()))
    table = table.assign(shown=table["change" if unit.ratios else "difference"])
    table = table.assign(gain=table["shown"] * measure.better_sign).sort_values(
        "gain", ascending=False
    )
    if len(table) > _MOST_INSTANCES:
        table = pd.concat([table.head(_MOST_INSTANCES // 2), table.tail(_MOST_INSTANCES // 2)])
    x, several = units.axis(units.place(table["shown"], unit), unit), table["elite"].nunique() > 1
    parts = [
        (" · ".join(filter(None, [label * several, name])), own.iloc[list(rows)])
        for (label, name), own in table.groupby(["elite", "class"])
        for rows in in_parts(range(len(own)), _MOST_ROWS)
    ]
    most = max(len(rows) for _, rows in parts)
    sheet = Sheet(LARGE, _ROW * (most + 1))
    for title, rows in parts:
        panel = sheet.panel(x, scales.rows(list(rows["instance"]), most), title, grid="x")
        colours = np.where(rows["gain"] > 0, drawing.GREEN, drawing.VERMILION)
        panel.axes.barh(np.arange(len(rows)), units.place(rows["shown"], unit), 0.62, color=colours)
        panel.axes.axvline(0, color=drawing.BLUE, linewidth=0.6)
        for place, row in enumerate(rows.itertuples()):
            costs = f"{labels.number(row.cost)} against {labels.number(row.cost_against)}"
            pairs = labels.counted(row.pairs, "pair")
            panel.tip_row(
                place, f"{row.instance}: {unit.signed(row.shown)}\n{costs}, {pairs} of runs"
            )
    return sheet.finish(
        [
            Key("■", drawing.GREEN, "the answer did better"),
            Key("■", drawing.VERMILION, "it did worse"),
        ]
    )
