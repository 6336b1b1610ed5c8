"""The validated configurations' runs, in the cost's own unit."""

import numpy as np

from .. import drawing, gains, scales
from ..boxes import Box, draw_boxes
from ..sheet import LARGE, Key, Sheet

# Costs that span more than this factor are drawn on a log scale.
_WIDE = 50


def draw(validated: gains.Validated) -> Sheet:
    validation, keys = validated.validation, validated.shown
    record, names = validation.record, list(map(validated.name, keys))
    results = [validation.results(key) for key in keys]
    every = np.concatenate(results)
    if len(every) and 0 < _WIDE * every.min() < every.max():
        x = scales.logarithmic(every.min(), every.max(), f"{record.measure.name}, log scale")
    else:
        x = scales.spanning(every, record.measure.name)
    sheet = Sheet(LARGE, 24 * len(keys) + 10)
    panel = sheet.panel(x, scales.rows(names), grid="x")
    boxes = [
        Box(place, own, drawing.PALE if place else drawing.SKY, name)
        for place, (name, own) in enumerate(zip(names, results, strict=True))
    ]
    draw_boxes(panel, boxes, 0.55 / len(keys), lying=True)
    title = gains.mean_title(record.measure, record.goal)
    for place, key in enumerate(keys):
        mean = validation.between(key, keys[0]).costs.mean
        at = record.measure.shown(mean)
        panel.axes.plot(at, place, "o", color=drawing.VERMILION, mec="white", ms=5, zorder=4)
        panel.tip(at, place, f"{names[place]}: {title} {gains.level(mean, record.measure)}")
    return sheet.finish(
        [Key("●", drawing.VERMILION, f"{title}, which large runs can pull out of its box")]
    )
