"""From the default to the answer: the share of the gain that is reached after each change."""

import numpy as np
import pandas as pd

from ...analysis.influence.ablation import Ablation
from .. import drawing, labels, scales
from ..panel import Key
from ..shapes import Line, level
from ..sheet import LARGE, Sheet
from .samples import rounded

_ROW, _MOST_ROWS = 15, 8
_GAINS, _LOSES = Key("■", drawing.SKY, "this change gains"), Key("■", drawing.ORANGE, "it loses")
_BEYOND = "the interval goes on"
# An interval may run off the panel beyond these shares, so that the bars stay readable.
_LEAST, _MOST = -0.5, 1.5


def draw(ablations: dict[str, Ablation]) -> Sheet:
    most = min(_MOST_ROWS, max(len(ablation.steps) for ablation in ablations.values()))
    sheet = Sheet(LARGE, _ROW * (most + 0.5))
    bars = dict[Key, None]()
    for label, ablation in ablations.items():
        steps, table = ablation.steps, ablation.table
        if len(steps) > most:
            table = table.assign(step=table["step"].clip(upper=most))
            steps = steps.iloc[[*range(most - 1), -1]]
        names = [_name(rows, number > 1) for number, rows in table.groupby("step")]
        gain = 100 * steps["gain"].where(np.isfinite(steps["gain"])).to_numpy()
        low, high = 100 * steps[["gain_low", "gain_high"]].clip(_LEAST, _MOST).to_numpy().T
        span = scales.finite([0, 100, *gain, *low, *high])
        x = scales.linear(span.min(), span.max(), "share of the gain reached, %", bins=4)
        panel = sheet.panel(x, scales.rows(names, most), label * (len(ablations) > 1), grid="x")
        places = np.arange(len(steps))
        # A step with no result passes on what was reached before it.
        added = gain - pd.Series([0, *gain[:-1]]).ffill().to_numpy()
        for key, chosen in ((_GAINS, added >= 0), (_LOSES, added < 0)):
            if chosen.any():
                bars[key] = None
                panel.bars(places[chosen], (gain - added)[chosen], gain[chosen], key.colour)
        cut = steps["gain_low"].to_numpy() < _LEAST, steps["gain_high"].to_numpy() > _MOST
        for symbol, ends, is_cut in zip("◀▶", (low, high), cut, strict=True):
            panel.mark(Key(symbol, drawing.INK, _BEYOND), ends[is_cut], places[is_cut])
        panel.add(Line(*level(places, low, high), drawing.INK, 0.8))
        panel.lines_at_x(100, drawing.BLUE, 0.6)
        panel.mark(Key("●", drawing.INK, "reached so far, with its 95 % interval"), gain, places)
        panel.tip_rows(map(_tip, names, gain, steps["runs"]))
    return sheet.finish(*bars)


def _tip(name: str, gain: float, runs: int) -> str:
    reached = "it fails" if np.isnan(gain) else f"{gain:.0f}% of the gain"
    return f"{name}\n{reached}, from {labels.counted(runs, 'run')}"


def _name(rows: pd.DataFrame, is_later: bool) -> str:
    if len(rows) > 2:
        return f"the other {len(rows)} changes" if is_later else f"all {len(rows)} changes"
    return ", ".join(f"{row.parameter} = {rounded(row.answer)}" for row in rows.itertuples())
