"""The comparison of variants."""

from functools import partial

import pandas as pd

from ...analysis.compare.fronts import indicator_ranks
from ...analysis.compare.leading import closest_rival
from ...analysis.compare.rank_tests import Comparison
from ...records.comparison import ComparisonRecord
from ..answer import UHV
from ..blocks import Block, Group, Links, Plot, Table, Text
from ..comparison_files import indicator_table, rank_grid, too_few
from ..figures import attainment, convergence
from ..figures import comparison as boxes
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
    if record.drawn:
        shown.append(
            Group(
                _beyond_uhv(record, comparison, source),
                "Attainment plots, additive epsilon and IGD+",
            )
        )
    if record.objectives:
        tables["Correlation of distance and waiting on each reference front"] = pd.DataFrame(
            record.objectives
        )
    return [
        *shown,
        *(Group([_table(t)], summary) for summary, t in tables.items()),
        Text(UHV if comparison.judged == "uhv" else "A lower cost is better.", "note"),
    ]


def _beyond_uhv(record: ComparisonRecord, comparison: Comparison, source: str) -> list[Block]:
    first, *others = variants = comparison.variants
    caption = (
        "What half of a variant's runs attain; the band reaches from its best run to its worst."
    )
    shown: list[Block] = [
        Plot("attainment", caption, partial(attainment.draw, record.drawn, variants), source)
    ]
    if others:
        rival = closest_rival(comparison)
        caption = (
            f"Where more runs of {first}, the first variant, or of {rival}, the best of the others, "
            "attain a point. The shades start at differences of 10, 30 and 70 % of the runs."
        )
        draw = partial(attainment.draw_difference, record.drawn, first, rival)
        shown.append(Plot("attainment-difference", caption, draw, source))
    return [
        *shown,
        Text(
            "Means and average ranks, with the objectives scaled as for the uHV. Lower is better."
        ),
        indicator_table(indicator_ranks(comparison.runs)),
    ]


def _table(frame: pd.DataFrame) -> Table:
    return Table.of(frame, {name: _HEADINGS.get(name, name) for name in frame.columns})
