"""The cost of the best configuration so far, as a study's runs are spent."""

import pandas as pd

from ...history.measure import Measure
from .. import drawing, labels, scales
from ..shapes import Line, Marks, steps
from ..sheet import LARGE, Sheet


def draw(course: pd.DataFrame, measure: Measure, title: str) -> Sheet:
    runs, values = course["runs"], measure.shown(course["cost"])
    sheet = Sheet(LARGE, 80)
    x = scales.linear(0, runs.max(), "runs made", True)
    panel = sheet.panel(x, scales.spanning(values, title))
    panel.add(Line(*steps(runs, values), drawing.BLUE, 1.5), Marks(runs, values, drawing.BLUE, 4))
    texts = (labels.number(value, digits=4) for value in values)
    panel.tip(runs, values, map("After {:,} runs: {}".format, runs, texts))
    return sheet.finish()
