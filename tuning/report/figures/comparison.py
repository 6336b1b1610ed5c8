"""The paper's Figure 3: each variant's mean uHV on the instances of each class."""

from ...analysis.compare.rank_tests import Comparison
from .. import drawing, scales
from ..boxes import Box, draw_boxes
from ..panel import Key
from ..sheet import LARGE, SMALL, Sheet


def class_label(customers: int, group: str) -> str:
    return f"{group} ({customers})" if customers else group


def draw(comparison: Comparison) -> Sheet:
    classes, order = comparison.details.groupby(["customers", "group"]), comparison.variants
    sheet = Sheet(SMALL if len(classes) > 2 else LARGE, 17 * len(order) + 10)
    y, judged = scales.rows(order), comparison.judged
    spell = "{:.4f}".format if judged == "uhv" else "{:.5g}".format
    for names, rows in classes:
        x = scales.linear(rows[judged].min(), rows[judged].max(), comparison.measure)
        panel = sheet.panel(x, y, class_label(*names), grid="x")
        groups = rows.groupby("variant")[judged]
        means = groups.mean().reindex(order)
        boxes = [
            Box(y.place(name), results, drawing.SKY, f"{name}: mean {spell(means[name])}")
            for name, results in groups
        ]
        draw_boxes(panel, boxes, 0.6 / len(order), lying=True, spell=spell)
        panel.mark(Key("●", drawing.VERMILION, "mean"), means, range(len(order)))
    return sheet.finish()
