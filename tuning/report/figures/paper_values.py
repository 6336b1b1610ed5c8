"""The paper's Figure 2, for every parameter: a box for each value."""

import numpy as np

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence
from ...records.influence import ELITE
from .. import drawing, scales
from ..boxes import Box, draw_boxes, finite
from ..sheet import LARGE, SMALL, Key, Sheet, in_parts
from .paper_overview import scored, spelling

_MOST_VALUES = 12


def draw(study: Influence) -> Sheet:
    """Elites share a panel if their changes read alike."""
    runs, axes = scored(study)
    scores = {
        key: finite(own) for key, own in runs.groupby(["elite", "parameter", "value"])["score"]
    }
    first, *_ = study.neighbourhoods.items()
    shown = [label for label, axis in axes.items() if axis == axes[first[0]]]
    count = len(shown)
    sheet = Sheet(LARGE if count > 1 else SMALL, 112)
    for name in by_influence(study):
        for values in in_parts(study.levels[name], _MOST_VALUES):
            panel, boxes = sheet.panel(scales.named(values), axes[first[0]], name), []
            for k, label in enumerate(shown):
                for place, value in enumerate(values):
                    is_own = study.elites[label].get(name) == value
                    own = scores.get((label, ELITE, "") if is_own else (label, name, value), ())
                    fill = drawing.SKY if is_own else drawing.ORANGE
                    at, whose = place + 0.8 * ((k + 0.5) / count - 0.5), study.name(label)
                    text = f"{name} = {value}" + f", around {whose}" * (count > 1)
                    boxes.append(Box(at, own, drawing.colour(k) if count > 1 else fill, text))
            breadth = 0.68 / count / (len(values) + 0.2)
            draw_boxes(panel, boxes, breadth, spell=spelling(first[1]))
            means = [(box.place, finite(box.values).mean()) for box in boxes if np.size(box.values)]
            panel.axes.plot(
                *zip(*means, strict=True), "o", color=drawing.INK, mec="white", ms=3.8, mew=0.5
            )
    keys = [Key("■", drawing.SKY, first[1].name), Key("■", drawing.ORANGE, "other values")]
    if count > 1:
        keys = [Key("■", drawing.colour(k), study.name(label)) for k, label in enumerate(shown)]
    ratios = first[1].reading.ratios
    mean = f"{'geometric ' * ratios}mean, which far runs can pull out of its box"
    return sheet.finish([*keys, Key("●", drawing.INK, mean)])
