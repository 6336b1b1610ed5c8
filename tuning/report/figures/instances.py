"""The race's results on each instance."""

from dataclasses import replace

import numpy as np

from ...analysis.race_course import RaceCourse
from .. import drawing, labels, scales, units
from ..boxes import Box, draw_boxes
from ..panel import Key
from ..shapes import spread
from ..sheet import LARGE, Sheet

_MOST_NAMED, _MOST_DRAWN = 24, 80


def draw(course: RaceCourse) -> Sheet:
    every, runs = course.instances, course.runs
    table = every.iloc[spread(np.arange(len(every)), _MOST_DRAWN)]
    x = scales.named(list(table.index))
    if len(table) > _MOST_NAMED:
        some = f"{len(table)} of " * (len(table) < len(every))
        x = replace(x, ticks={}, title=f"{some}{len(every):,} instances, by their median")
    results = runs["result"][runs["instance"].isin(table.index)]
    sheet, name = Sheet(LARGE, 165), units.titled(course.measure)
    panel = sheet.panel(x, scales.of_runs(results, name), f"{labels.capital(name)} by instance")
    groups = results.groupby(runs["instance"])
    boxes = [Box(k, groups.get_group(n), drawing.PALE, n) for k, n in enumerate(table.index)]
    draw_boxes(panel, boxes, min(0.08, 0.65 / len(table)), spell="{:.6g}".format)
    key, size = Key("◆", drawing.BLUE, "the best elite's mean"), 3.8 if len(table) <= 40 else 2.5
    tips = (f"{row.Index}\n{key.label}: {row.elite:.6g}" for row in table.itertuples())
    panel.mark(key, range(len(table)), table["elite"], tips, size=size)
    return sheet.finish(Key("■", drawing.GREY, "all runs"))
