"""The comparison of variants."""

from collections.abc import Iterator
from functools import partial

import pandas as pd

from ...analysis.compare.fronts import indicator_ranks
from ...analysis.compare.leading import closest_rival
from ...analysis.compare.rank_tests import Comparison
from ...history.measure import HYPERVOLUME
from ...records.comparison import ComparisonRecord
from ..blocks import Block, Group, Links, Plot, Table, Text
from ..comparison_files import indicator_table, rank_grid, too_few
from ..contents import Contents
from ..figures import attainment, convergence
from ..figures import comparison as boxes
from ..gallery import digest

_HEADINGS = {
    "instance": "Instance", "customers": "Customers", "group": "Class", "variant": "Variant",
    "test": "Test", "p_value": "p", "front_size": "Points on the front", "uhv": "uHV",
    "seconds_to_80": "Budget to 80 %", "correlation": "Correlation", "cost": "Cost",
}  # fmt: skip


def blocks(contents: Contents) -> Iterator[Block]:
    record, comparison = contents.comparison, contents.compared
    assert record and comparison
    source, of_fronts = digest(record), comparison.judged == "uhv"
    yield Text(
        f"Average ranks by mean {comparison.measure}; 1 is best. A * marks those that the tests "
        "cannot tell from the best."
    )
    yield _table(rank_grid(comparison))
    yield Links(["ranks.csv", "ranks.tex", "details.tex", "runs.csv"])
    if caution := too_few(comparison):
        yield Text(
            f"{caution}. The tests below also pool the classes, as the class 'all'.", "warning"
        )
    caption = f"Mean {comparison.measure} on each instance."
    yield Plot("comparison", caption, partial(boxes.draw, comparison), source, "details.csv")
    if record.curves:
        draw = partial(convergence.draw, record.curves, comparison.variants)
        yield Plot(
            "convergence", "Mean uHV as the budget is spent.", draw, source, "convergence.csv"
        )
    if record.drawn:
        beyond = list(_beyond_uhv(record, comparison, source))
        yield Group(beyond, "Attainment plots, additive epsilon and IGD+")
    summary = "Each instance: front size, uHV and budget spent to reach 80 % of the reference"
    yield Group([_table(comparison.details)], summary if of_fronts else "Each instance's mean cost")
    summary = "Friedman's test, and Wilcoxon's with Bonferroni's correction"
    yield Group([_table(comparison.tests)], summary)
    if record.objectives:
        summary = "Correlation of distance and waiting on each reference front"
        yield Group([_table(pd.DataFrame(record.objectives))], summary)
    yield Text(HYPERVOLUME.definition if of_fronts else "A lower cost is better.", "note")


def _beyond_uhv(record: ComparisonRecord, comparison: Comparison, source: str) -> Iterator[Block]:
    first, *others = variants = comparison.variants
    caption = (
        "What half of a variant's runs attain; the band reaches from its best run to its worst."
    )
    yield Plot("attainment", caption, partial(attainment.draw, record.drawn, variants), source)
    if others:
        rival = closest_rival(comparison)
        caption = (
            f"Where more runs of {first}, the first variant, or of {rival}, the best of the others, "
            "attain a point. The shades start at differences of 10, 30 and 70 % of the runs."
        )
        draw = partial(attainment.draw_difference, record.drawn, first, rival)
        yield Plot("attainment-difference", caption, draw, source)
    yield Text(
        "Means and average ranks, with the objectives scaled as for the uHV. Lower is better."
    )
    yield indicator_table(indicator_ranks(comparison.runs))


def _table(frame: pd.DataFrame) -> Table:
    return Table.of(frame, {name: _HEADINGS.get(name, name) for name in frame.columns})
