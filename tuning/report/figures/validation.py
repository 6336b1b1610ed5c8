"""The validated configurations' runs, in the cost's own unit."""

import numpy as np

from .. import drawing, gains, scales, units
from ..boxes import Box, draw_boxes
from ..panel import Key
from ..sheet import LARGE, Sheet


def draw(validated: gains.Validated) -> Sheet:
    validation, keys = validated.validation, validated.shown
    measure, names = validation.record.measure, list(map(validated.name, keys))
    results = list(map(validation.results, keys))
    title = gains.mean_title(measure, validation.record.goal)
    sheet = Sheet(LARGE, 24 * len(keys) + 10)
    x = scales.of_runs(np.concatenate(results), units.titled(measure))
    panel = sheet.panel(x, scales.rows(names), grid="x")
    boxes = [Box(k, results[k], drawing.PALE if k else drawing.SKY, n) for k, n in enumerate(names)]
    draw_boxes(panel, boxes, 0.55 / len(keys), lying=True)
    mark = Key("●", drawing.VERMILION, f"{title}, which large runs can pull out of its box")
    for place, key in enumerate(keys):
        mean = validation.between(key, keys[0]).costs.mean
        tip = f"{names[place]}: {title} {gains.level(mean, measure)}"
        panel.mark(mark, measure.shown(mean), place, [tip])
    return sheet.finish()
