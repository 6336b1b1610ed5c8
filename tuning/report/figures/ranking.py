"""How much each parameter changes the result, and how sure its rank is."""

from dataclasses import replace

import numpy as np

from ...analysis.influence.findings import Influence
from .. import drawing, scales, units, verdict_marks
from ..sheet import LARGE, Key, Sheet, in_parts
from .boxplots import shared_axes

_ROW, _MOST_ROWS = 13, 20
_STATES = {
    "matters": ("●", "o", drawing.BLUE, drawing.BLUE),
    "does not matter": ("■", "s", drawing.FAINT, drawing.FAINT),
    "no effect": ("\N{MULTIPLICATION SIGN}", "x", drawing.FAINT, drawing.FAINT),
    "not decided": ("○", "o", drawing.FAINT, "white"),
}


def draw(study: Influence) -> Sheet:
    table = study.ranking.assign(state=study.ranking.apply(verdict_marks.state, axis=1))
    spreads = {label: list(table["spread"][table["elite"] == label]) for label in study.elites}
    sizes = shared_axes(study, spreads)
    last = int(table["rank_last"].max())
    ranks = scales.linear(0.8, last + 0.2, "rank, with its 95 % range", whole=True, bins=6)
    ranks = replace(
        ranks, ticks={1: "1"} | {at: t for at, t in ranks.ticks.items() if 1 < at <= last}
    )
    parts = [
        (label, own.iloc[list(rows)])
        for label, own in table.groupby("elite", sort=False)
        for rows in in_parts(range(len(own)), _MOST_ROWS)
    ]
    most = max(len(rows) for _, rows in parts)
    sheet = Sheet(LARGE, _ROW * (most + 1))
    for label, rows in parts:
        whose = f" · {study.name(label)}" if len(study.elites) > 1 else ""
        y, places = scales.rows(list(rows["parameter"]), most), np.arange(len(rows))
        unit = study.neighbourhoods[label].reading
        rows = rows.assign(size=units.place(rows["spread"], unit))
        left = sheet.panel(sizes[label], y, f"Worst value against best{whose}", grid="x")
        right = sheet.panel(ranks, y, f"Rank{whose}", grid="x")
        left.axes.hlines(places, 0, rows["size"], color=drawing.SKY, linewidth=2.5)
        right.axes.hlines(
            places, rows["rank_first"], rows["rank_last"], color=drawing.SKY, linewidth=2.5
        )
        for panel, column in ((left, "size"), (right, "rank")):
            for name, (_, marker, edge, face) in _STATES.items():
                chosen = (rows["state"] == name).to_numpy()
                panel.axes.plot(
                    rows[column][chosen], places[chosen], marker, mec=edge, mfc=face, ms=5
                )
            for place, row in enumerate(rows.itertuples()):
                panel.tip_row(
                    place,
                    f"{row.parameter}: {row.state}\nrank {row.rank} ({row.rank_first} to "
                    f"{row.rank_last}), effect {unit.amount(row.spread)}",
                )
    return sheet.finish([Key(symbol, edge, name) for name, (symbol, _, edge, _) in _STATES.items()])
