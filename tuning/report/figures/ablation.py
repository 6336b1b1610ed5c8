"""From the default to the answer: the share of the gain that is reached after each change."""

import numpy as np
import pandas as pd

from ...analysis.influence.ablation import Ablation
from .. import drawing, labels, scales
from ..sheet import LARGE, Key, Sheet

_ROW, _MOST_ROWS = 15, 8
# An interval may run off the panel beyond these shares, so that the bars stay readable.
_LEAST, _MOST = -0.5, 1.5


def draw(ablations: dict[str, Ablation]) -> Sheet:
    most = min(_MOST_ROWS, max(len(own.steps) for own in ablations.values()))
    sheet = Sheet(LARGE * (1.5 if len(ablations) == 1 else 1), _ROW * (most + 0.5))
    for label, ablation in ablations.items():
        steps, table = ablation.steps, ablation.table
        if len(steps) > most:
            table = table.assign(step=table["step"].clip(upper=most))
            steps = steps.iloc[[*range(most - 1), -1]]
        names = [_name(own, number > 1) for number, own in table.groupby("step")]
        gain = steps["gain"].to_numpy()
        low, high = (steps[end].clip(_LEAST, _MOST).to_numpy() for end in ("gain_low", "gain_high"))
        shown = np.where(np.isfinite(gain), gain, np.nan)
        span = 100 * np.array([0, 1, *shown, *low, *high])
        x = scales.linear(np.nanmin(span), np.nanmax(span), "share of the gain reached, %", bins=6)
        panel = sheet.panel(x, scales.rows(names, most), label * (len(ablations) > 1), grid="x")
        axes, places = panel.axes, np.arange(len(steps))
        before = np.nan_to_num(np.append(0, shown[:-1]))
        axes.barh(places, 100 * np.nan_to_num(shown), 0.62, color=drawing.PALE)
        axes.barh(
            places, 100 * np.nan_to_num(shown - before), 0.62, 100 * before, color=drawing.SKY
        )
        axes.hlines(places, 100 * low, 100 * high, color=drawing.INK, linewidth=0.8)
        axes.plot(100 * shown, places, "o", color=drawing.INK, ms=3.5)
        axes.axvline(100, color=drawing.BLUE, linewidth=0.6)
        for place, (name, row) in enumerate(zip(names, steps.itertuples(), strict=True)):
            reached = f"{row.gain:.0%} of the gain" if np.isfinite(row.gain) else "it fails"
            panel.tip_row(place, f"{name}\n{reached}, from {labels.counted(row.runs, 'run')}")
    return sheet.finish(
        [
            Key("■", drawing.SKY, "what this change adds"),
            Key("●", drawing.INK, "reached so far, with its 95 % interval"),
        ]
    )


def _name(rows: pd.DataFrame, is_later: bool) -> str:
    if len(rows) > 2:
        return f"the other {len(rows)} changes" if is_later else f"all {len(rows)} changes"
    return ", ".join(f"{row.parameter}: {row.default} → {row.answer}" for row in rows.itertuples())
