"""The paper's Figure 1: all the neighbours of each parameter in one box, under the elite's."""

import numpy as np

from ...analysis.influence.analysis import Influence
from ...records.influence import ELITE
from .. import drawing, scales, units, verdict_marks
from ..boxes import Box, draw_boxes, finite
from ..sheet import LARGE, Key, Sheet, in_parts
from .boxplots import by_influence

_ROW, _MOST_ROWS = 15, 20


def draw(study: Influence) -> Sheet:
    runs = study.scored.assign(score=units.factor(study.measure) * study.scored["score"])
    x = scales.spanning(runs["score"], units.score_title(study.measure))
    parts = in_parts(by_influence(study), _MOST_ROWS)
    most = len(parts[0]) + 1
    sheet = Sheet(LARGE, _ROW * (most + 0.5))
    for label, own in runs.groupby("elite", sort=False):
        scores = dict(list(own.groupby("parameter")["score"]))
        for part in parts:
            y = scales.rows(["the elite", *part], most)
            panel = sheet.panel(x, y, verdict_marks.elite_title(label), grid="x")
            boxes = [Box(0, scores[ELITE], drawing.SKY, "the elite")] + [
                Box(place, scores.get(name, []), drawing.ORANGE, f"all changes of {name}")
                for place, name in enumerate(part, 1)
            ]
            draw_boxes(panel, boxes, 0.62 / most, lying=True)
            if len(level := finite(scores[ELITE])):
                panel.axes.axvline(
                    np.median(level), color=drawing.BLUE, linewidth=0.8, linestyle="--"
                )
    return sheet.finish([Key("╌", drawing.BLUE, "the elite's median")])
