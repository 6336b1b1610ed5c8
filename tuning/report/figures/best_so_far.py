"""The cost of the best configuration so far, as a study's runs are spent."""

import pandas as pd

from ...history.measure import Measure
from .. import drawing, labels, scales
from ..sheet import LARGE, Sheet


def draw(course: pd.DataFrame, measure: Measure, title: str) -> Sheet:
    values = -measure.better_sign * course["cost"]
    sheet = Sheet(LARGE, 165)
    x = scales.linear(0, course["runs"].max(), "runs made", True)
    panel = sheet.panel(x, scales.spanning(values.tolist(), title), "The best so far")
    panel.axes.plot(course["runs"], values, ".-", drawstyle="steps-post", color=drawing.BLUE)
    for runs, value in zip(course["runs"], values, strict=True):
        panel.tip(runs, value, f"After {runs:,} runs: {labels.number(value, digits=4)}")
    return sheet.finish([])
