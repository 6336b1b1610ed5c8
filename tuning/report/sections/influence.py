"""What matters, and the boxplots."""

from dataclasses import replace
from functools import partial

from ...analysis.influence.analysis import Influence
from ...space import Parameter
from .. import units, verdict_marks
from ..blocks import Block, Cell, Group, Plot, Table, Text, Values
from ..figures import boxplots, changes, paper_overview, paper_values, ranking

_MOST_IN_DETAIL, _MOST_OPEN = 3, 16


def what_matters(study: Influence, source: str) -> list[Block]:
    """`source` is a digest of the study."""
    few, several = _first_few(study), len(study.elites) > 1
    shown: list[Block] = []
    for label, elite in few.elites.items():
        title = verdict_marks.elite_title(label)
        shown += [Text(title, "heading")] * several
        shown += [
            Text(f"The elite {study.verdict(label)}."),
            *_findings(study, label),
            Group([Values(list(elite.items()))], "The elite's values"),
        ]
    if few is not study:
        rest = f"{len(study.elites) - len(few.elites)} of the {len(study.elites)} elites"
        shown.append(
            Text(f"Only in the last table of this part, and in ranking.csv: {rest}.", "note")
        )
    terms = "The elite is the configuration studied, and a neighbour differs from it in one value."
    shown.append(Text(f"{terms} {study.claim(next(iter(study.elites)))}", "note"))
    each = Plot(
        "influence-changes",
        "Each value's mean change against the elite, with its 95 % interval. "
        f"{units.which_is_better(study.measure)}",
        partial(changes.draw, few),
        source,
    )
    return [
        *shown,
        Plot(
            "influence-ranking",
            "The gap between each parameter's best and worst value, and the ranks "
            "that the runs leave possible.",
            partial(ranking.draw, few),
            source,
        ),
        each
        if len(few.effects) <= 3 * _MOST_OPEN
        else Group([each], "Each value's change and verdict"),
        Group([_effects(study)], "Each value's change and verdict, as a table"),
    ]


def the_boxplots(study: Influence, parameters: dict[str, Parameter], source: str) -> list[Block]:
    few = _first_few(study)
    some = f" Only the first {len(few.elites)} of {len(study.elites)} elites are shown." * (
        few is not study
    )
    overview = Plot(
        "influence-overview",
        "The paper's Figure 1: the elite's runs, and those of all changes of each parameter.",
        partial(paper_overview.draw, study),
        source,
    )
    by_value = Plot(
        "influence-values",
        f"The paper's Figure 2: the runs at each value, the other parameters as in the elite.{some}",
        partial(paper_values.draw, few),
        source,
    )
    main = Plot(
        "influence",
        "A box holds the runs at one value, each as its change against the elite's mean on that "
        "instance. Its mark is the verdict, at the estimated mean change, which also draws on nearby "
        f"values. The most influential parameter is first. {units.which_is_better(study.measure)}{some}",
        partial(boxplots.draw, few, parameters),
        source,
    )
    return [main, Group([overview, by_value], "The same runs in the paper's layout")]


def _first_few(study: Influence) -> Influence:
    if len(study.elites) <= _MOST_IN_DETAIL:
        return study
    return replace(study, neighbourhoods=dict(list(study.neighbourhoods.items())[:_MOST_IN_DETAIL]))


def _findings(study: Influence, label: str) -> list[Block]:
    rows = []
    for row in study.ranking[study.ranking["elite"] == label].itertuples():
        ends = f" ({row.rank_first}\N{EN DASH}{row.rank_last})" * (row.rank_first != row.rank_last)
        size = Cell(units.change(row.spread, study.measure, ""), row.spread, "number")
        rank = Cell(f"{row.rank}{ends}", row.rank, "number")
        rows.append([rank, size, Cell(row.finding, kind="sentence")])
    table = Table(["Rank (range)", "Effect", "What the runs show"], rows)
    if len(rows) <= _MOST_OPEN:
        return [table]
    return [replace(table, rows=rows[:10]), Group([table], f"All {len(rows)} parameters")]


def _effects(study: Influence) -> Table:
    several, measure = len(study.elites) > 1, study.measure
    rows = [
        [
            *[row.elite] * several,
            row.parameter,
            row.value,
            *verdict_marks.cells(row, measure),
            row.runs,
            verdict_marks.unmeasured(row),
        ]
        for row in study.effects.itertuples()
    ]
    headings = ["Parameter", "Value", "Verdict", "Change", "95 % interval", "Runs", "Of these"]
    return Table([*["Elite"] * several, *headings], rows)
