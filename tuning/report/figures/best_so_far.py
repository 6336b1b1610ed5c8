"""The cost of the best configuration so far, as a study's runs are spent."""

import pandas as pd

from ...history.measure import Measure
from .. import drawing, labels, scales
from ..sheet import LARGE, Sheet


def draw(course: pd.DataFrame, measure: Measure, title: str) -> Sheet:
    runs, values = course["runs"], measure.shown(course["cost"])
    sheet = Sheet(LARGE, 80)
    x = scales.linear(0, runs.max(), "runs made", True)
    panel = sheet.panel(x, scales.spanning(values, title))
    panel.axes.plot(runs, values, ".-", drawstyle="steps-post", color=drawing.BLUE)
    texts = (labels.number(value, digits=4) for value in values)
    panel.tip(runs, values, map("After {:,} runs: {}".format, runs, texts))
    return sheet.finish()
