"""Where the answer wins and loses: its change against the default on each instance."""

import pandas as pd

from ...analysis.influence.amounts import Unit
from ...history.measure import Measure
from .. import drawing, labels, units
from ..panel import Key
from ..sheet import RowSheet, Sheet

_WON = Key("■", drawing.GREEN, "the answer did better")
_LOST = Key("■", drawing.VERMILION, "it did worse")
# Of more instances than this, those at the two ends are drawn.
MOST_INSTANCES = 96


def draw(instances: pd.DataFrame, measure: Measure) -> Sheet:
    """By class, and within a class from the largest gain to the largest loss."""
    table = instances[instances["difference"].notna()]
    unit = Unit(measure, ratios=bool((table["change"] > -1).all()))
    table = table.assign(shown=table["change" if unit.ratios else "difference"])
    table = table.sort_values("shown", ascending=not measure.maximised)
    if len(table) > MOST_INSTANCES:
        table = pd.concat([table.head(MOST_INSTANCES // 2), table.tail(MOST_INSTANCES // 2)])
    x, several = units.axis([(table["shown"], unit)]), table["elite"].nunique() > 1
    sheet = RowSheet(table.groupby(["elite", "class"]))
    for (label, name), rows in sheet.parts:
        tips = (
            f"{row.instance}: {unit.signed(row.shown)}\n{labels.number(row.cost)} against "
            f"{labels.number(row.cost_against)}, {labels.counted(row.pairs, 'pair')} of runs"
            for row in rows.itertuples()
        )
        title = " · ".join(filter(None, [label * several, name]))
        panel = sheet.rows(x, rows["instance"], title, tips)
        none, has_won = units.place(0, unit, x), rows["shown"] * measure.better_sign > 0
        for key, some in ((_WON, rows[has_won]), (_LOST, rows[~has_won])):
            panel.bars(some.index, none, units.place(some["shown"], unit, x), key.colour)
        panel.lines_at_x(none, drawing.BLUE, 0.6)
    return sheet.finish(_WON, _LOST)
