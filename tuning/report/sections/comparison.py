"""The comparison of variants."""

from functools import partial

import pandas as pd

from ...analysis.compare.analysis import Comparison
from ...records.comparison import ComparisonRecord
from ..answer import UHV
from ..blocks import Block, Group, Links, Plot, Table, Text
from ..comparison_files import rank_grid, too_few
from ..figures import comparison as boxes
from ..figures import convergence
from ..gallery import digest

_HEADINGS = {
    "instance": "Instance", "customers": "Customers", "group": "Class", "variant": "Variant",
    "test": "Test", "against": "Against", "p_value": "p", "p_adjusted": "p, corrected",
    "front_size": "Points on the front", "uhv": "uHV", "seconds_to_80": "Budget to 80 %",
    "correlation": "Correlation", "cost": "Cost",
}  # fmt: skip


def blocks(record: ComparisonRecord, comparison: Comparison) -> list[Block]:
    source = digest(record)
    shown: list[Block] = [
        Text(
            f"Average ranks by mean {comparison.measure}; 1 is best. A * marks those that the tests "
            "cannot tell from the best."
        ),
        _table(rank_grid(comparison)),
        Links(["ranks.csv", "ranks.tex", "details.tex", "runs.csv"]),
    ]
    if caution := too_few(comparison):
        shown.append(
            Text(
                f"{caution}. The tests below also pool the classes, as the class 'all'.", "warning"
            )
        )
    shown.append(
        Plot(
            "comparison",
            f"Mean {comparison.measure} on each instance.",
            partial(boxes.draw, comparison),
            source,
            "details.csv",
        )
    )
    tables = {
        (
            "Each instance: front size, uHV and budget spent to reach 80 % of the reference"
            if comparison.judged == "uhv"
            else "Each instance's mean cost"
        ): comparison.details,
        "Friedman's test, and Wilcoxon's with Bonferroni's correction": comparison.tests,
    }
    if record.curves:
        draw = partial(convergence.draw, record.curves, comparison.variants)
        shown.append(
            Plot("convergence", "Mean uHV as the budget is spent.", draw, source, "convergence.csv")
        )
        tables["Correlation of distance and waiting on each reference front"] = pd.DataFrame(
            record.objectives
        )
    return [
        *shown,
        *(Group([_table(t)], summary) for summary, t in tables.items()),
        Text(UHV if comparison.judged == "uhv" else "A lower cost is better.", "note"),
    ]


def _table(frame: pd.DataFrame) -> Table:
    return Table.of(frame, {name: _HEADINGS.get(name, name) for name in frame.columns})
