"""The race's results on each instance."""

from dataclasses import replace

import numpy as np

from ...analysis.race_course import RaceCourse
from .. import drawing, scales
from ..boxes import Box, draw_boxes, spread
from ..sheet import LARGE, Key, Sheet

_MOST_NAMED, _MOST_DRAWN = 24, 80


def draw(course: RaceCourse) -> Sheet:
    every, runs = course.instances, course.runs
    table = every.iloc[spread(np.arange(len(every)), _MOST_DRAWN)]
    x = scales.named(list(table.index))
    if len(table) > _MOST_NAMED:
        some = f"{len(table)} of " * (len(table) < len(every))
        x = replace(x, ticks={}, title=f"{some}{len(every):,} instances, by their median")
    results = runs["result"][runs["instance"].isin(table.index)]
    least = table["median"].min()
    if results.min() > 0 and table["median"].max() > 20 * least:
        y = scales.logarithmic(results.min(), results.max(), f"{course.measure.name}, log scale")
    else:
        y = scales.spanning(results, course.measure.name)
    sheet = Sheet(LARGE, 165)
    title = "uHV" if course.measure.normalised else "Cost"
    panel = sheet.panel(x, y, f"{title} by instance")
    by_instance = results.groupby(runs["instance"])
    boxes = [
        Box(k, by_instance.get_group(name), drawing.PALE, name)
        for k, name in enumerate(table.index)
    ]
    draw_boxes(panel, boxes, min(0.08, 0.65 / len(table)), spell="{:.6g}".format)
    size = 3.5 if len(table) <= 40 else 2.2
    panel.axes.plot(range(len(table)), table["elite"], "D", color=drawing.BLUE, ms=size, mew=0)
    for k, row in enumerate(table.itertuples()):
        panel.tip(k, row.elite, f"{row.Index}\nthe best elite's mean: {row.elite:.6g}")
    return sheet.finish(
        [Key("■", drawing.GREY, "all runs"), Key("◆", drawing.BLUE, "the best elite's mean")]
    )
