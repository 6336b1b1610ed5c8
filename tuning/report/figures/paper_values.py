"""The paper's Figure 2, for every parameter: a box for each value, with its mean."""

from ...analysis.influence.analysis import Influence
from ...records.influence import ELITE
from .. import drawing, scales, units, verdict_marks
from ..boxes import Box, draw_boxes, finite
from ..sheet import LARGE, SMALL, Key, Sheet, in_parts
from .boxplots import by_influence

_MOST_VALUES = 12


def draw(study: Influence) -> Sheet:
    runs, count = study.scored, len(study.elites)
    score = units.factor(study.measure) * runs["score"]
    y = scales.spanning(score, units.score_title(study.measure))
    scores = {
        key: finite(own)
        for key, own in score.groupby([runs["elite"], runs["parameter"], runs["value"]])
    }
    sheet = Sheet(LARGE if count > 1 else SMALL, 112)
    for name in by_influence(study):
        for values in in_parts(study.levels[name], _MOST_VALUES):
            panel, boxes, means = sheet.panel(scales.named(values), y, name), [], []
            for k, (label, elite) in enumerate(study.elites.items()):
                for place, value in enumerate(values):
                    is_own = elite.get(name) == value
                    own = scores.get((label, ELITE, "") if is_own else (label, name, value), ())
                    if len(own):
                        at = place + 0.8 * ((k + 0.5) / count - 0.5)
                        fill = (
                            drawing.colour(k)
                            if count > 1
                            else drawing.SKY
                            if is_own
                            else drawing.ORANGE
                        )
                        boxes.append(
                            Box(
                                at,
                                own,
                                fill,
                                f"{verdict_marks.elite_title(label)}, {name} = {value}",
                            )
                        )
                        means.append((at, sum(own) / len(own)))
            draw_boxes(panel, boxes, 0.68 / count / (len(values) + 0.2))
            panel.axes.plot(
                *zip(*means, strict=True), "o", color=drawing.INK, mec="white", ms=3.8, mew=0.5
            )
    keys = [Key("■", drawing.SKY, "the elite's value"), Key("■", drawing.ORANGE, "other values")]
    if count > 1:
        keys = [
            Key("■", drawing.colour(k), verdict_marks.elite_title(e))
            for k, e in enumerate(study.elites)
        ]
    return sheet.finish([*keys, Key("●", drawing.INK, "mean")])
