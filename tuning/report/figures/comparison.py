"""The paper's Figure 3: each variant's mean uHV on the instances of each class."""

import numpy as np

from ...analysis.compare.rank_tests import Comparison
from .. import drawing, scales
from ..boxes import summary
from ..sheet import LARGE, SMALL, Key, Sheet


def class_label(customers: int, group: str) -> str:
    return f"{group} ({customers})" if customers else group


def draw(comparison: Comparison) -> Sheet:
    import seaborn as sns  # slow to import, and only a comparison needs it

    classes, order = comparison.details.groupby(["customers", "group"]), comparison.variants
    sheet = Sheet(SMALL if len(classes) > 2 else LARGE, 17 * len(order) + 10)
    y, judged = scales.rows(order), comparison.judged
    spell = "{:.4f}".format if judged == "uhv" else "{:.5g}".format
    for names, rows in classes:
        x = scales.linear(rows[judged].min(), rows[judged].max(), comparison.measure)
        panel = sheet.panel(x, y, class_label(*names), grid="x")
        sns.boxplot(
            x=rows[judged], y=rows["variant"].map(y.place), orient="y", native_scale=True, width=0.6,
            color=drawing.SKY, saturation=1, linecolor="#444", linewidth=0.6, fliersize=2, ax=panel.axes,
        )  # fmt: skip
        groups = rows.groupby("variant")[judged]
        means, tips = groups.mean().reindex(order), dict.fromkeys(order, "")
        for variant, results in groups:
            label = f"{variant}: mean {spell(means[variant])}"
            tips[variant] = summary(label, np.sort(results), spell)
        panel.tip_rows(tips.values())
        panel.mark(Key("●", drawing.VERMILION, "mean"), means, range(len(order)))
    return sheet.finish()
