"""The validated configurations, on runs that no race saw."""

from ...analysis.validate.analysis import Validation
from .. import drawing, scales, units
from ..boxes import Box, draw_boxes
from ..sheet import LARGE, Key, Sheet


def draw(validation: Validation) -> Sheet:
    scores = units.factor(validation.measure) * validation.scores
    title = "uHV" if validation.measure == "uHV" else "cost against the instance's median, %"
    sheet, names = Sheet(LARGE, 24 * len(scores.columns) + 10), list(scores.columns)
    panel = sheet.panel(
        scales.spanning(scores.to_numpy().ravel(), title), scales.rows(names), grid="x"
    )
    boxes = [
        Box(place, scores[name], drawing.SKY if name == validation.best else drawing.PALE, name)
        for place, name in enumerate(names)
    ]
    draw_boxes(panel, boxes, 0.55 / len(names), lying=True)
    panel.axes.plot(
        scores.mean(), range(len(names)), "o", color=drawing.VERMILION, mec="white", ms=5
    )
    for place, (name, mean) in enumerate(scores.mean().items()):
        panel.tip(mean, place, f"{name}: mean {mean:.4g}")
    return sheet.finish([Key("●", drawing.VERMILION, "mean")])
