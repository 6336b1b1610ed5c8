"""How much each parameter changes the result, and how sure its rank is."""

from ...analysis.influence.findings import Influence
from .. import drawing, scales, units, verdict_marks
from ..panel import Key
from ..shapes import Line, level
from ..sheet import RowSheet, Sheet

_STATES = (
    Key("●", drawing.BLUE, "matters"),
    Key("■", drawing.FAINT, "does not matter"),
    Key("✕", drawing.FAINT, "no effect"),
    Key("○", drawing.FAINT, "not decided"),
)


def draw(study: Influence) -> Sheet:
    table = study.ranking.assign(state=study.ranking.apply(verdict_marks.state, axis=1))
    table["change"] = [
        verdict_marks.largest(study.neighbourhoods[label], name)
        for label, name in zip(table["elite"], table["parameter"], strict=True)
    ]
    axes, last = units.shared_axes(study, table, "change"), int(table["rank_last"].max())
    ranks = scales.linear(0.8, last + 0.2, "rank, with its 95 % range", whole=True, bins=6)
    ranks = ranks.labelled([1, *(rank for rank in ranks.ticks if 1 < rank <= last)])
    sheet = RowSheet(table.groupby("elite", sort=False))
    for label, rows in sheet.parts:
        whose = f" · {study.name(label)}" * (len(study.elites) > 1)
        unit = study.neighbourhoods[label].reading
        tips = [
            f"{row.parameter}: {row.state}\nrank {row.rank} ({row.rank_first} to {row.rank_last})"
            f"\n{unit.signed(row.change)}".rstrip()
            for row in rows.itertuples()
        ]
        left = sheet.rows(axes[label], rows["parameter"], f"Largest sure change{whose}", tips)
        right = sheet.rows(ranks, rows["parameter"], f"Rank{whose}", tips)
        none, sizes = (units.place(change, unit, left.x) for change in (0, rows["change"]))
        left.add(Line(*level(rows.index, none, sizes), drawing.SKY, 2.5))
        right.add(Line(*level(rows.index, rows["rank_first"], rows["rank_last"]), drawing.SKY, 2.5))
        for key in _STATES:
            chosen = rows["state"] == key.label
            left.mark(key, sizes[chosen], rows.index[chosen], size=5.5)
            right.mark(key, rows["rank"][chosen], rows.index[chosen], size=5.5)
    return sheet.finish()
