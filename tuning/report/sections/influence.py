"""What matters around the answer: the largest changes, the boxplots, and every value in folds."""

from collections.abc import Callable, Iterator
from functools import partial

import pandas as pd

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence, largest_changes
from ...analysis.influence.neighbourhood import Neighbourhood
from .. import labels, units, verdict_marks
from ..answer import Answer
from ..blocks import Block, Cell, Command, Group, Plot, Table, Text, Values
from ..contents import Contents, studied
from ..figures import boxplots, changes, paper, ranking
from ..figures.boxplots import Look
from ..from_neighbours import boxes_for_the_rest
from ..gallery import digest
from ..sheet import Sheet
from . import ablation

# So many elites, and so many parameters of each, are told of outside the folds.
_MOST_OPEN_ELITES, _MOST_OPEN = 3, 6
_MOST_INACTIVE = 20
_EFFECT = ("Verdict", "Change", "95 % interval", "Runs")


def blocks(answers: list[Answer]) -> Iterator[Block]:
    tunings = [answer.contents for answer in answers]
    if (study := studied(tunings)) is None:
        if len(tunings) == 1 and tunings[0].found:
            yield from _inactive(tunings[0], "the answer")
        return
    source = digest([part.influence_source for part in tunings], list(study.elites))
    words = list(_words(study))
    several = len(study.elites) > _MOST_OPEN_ELITES
    yield from (
        [Group(words, f"Around each of the {len(study.elites)} elites")] if several else words
    )
    yield from _inactive(tunings[0], study.name("1")) if len(answers) == 1 else ()
    around, as_in_the_paper = list(_boxplots(study, source)), _in_the_papers_layout(study, source)
    if several:  # a panel for each would not show them at a glance
        yield from [as_in_the_paper.pop(0), Group(around, "The first parameters around each elite")]
    else:
        yield from around
    if len(answers) == 1 and (line := boxes_for_the_rest(tunings[0], answers[0].folder)):
        thin = labels.listed(study.neighbourhoods["1"].unboxed)
        yield Group([Command("To fill them", line)], f"Too few runs for full boxes: {thin}")
    yield from ablation.blocks(study, source, tunings[0].default_name)
    for number, further in enumerate(study.further.values(), 1):
        yield from _further_measure(further, f"influence-measure-{number}", source)
    yield from _details(study, source)
    yield Group(as_in_the_paper, "The same runs in the paper's layout")


def _words(study: Influence) -> Iterator[Block]:
    for label, found in study.neighbourhoods.items():
        if len(study.elites) > 1:
            yield Text(labels.capital(found.name) if label.isdecimal() else label, "heading")
        told = study.that_matter(label)[:_MOST_OPEN]
        yield from _largest_changes(found, told)
        none = "No parameter is shown to matter." * (not told)
        verdict = f"{labels.capital(found.name)} {study.verdict(label)}."
        yield Text(" ".join(filter(None, [none, verdict_marks.the_others(found, told), verdict])))


def _inactive(tuning: Contents, centre: str) -> Iterator[Block]:
    assert tuning.tuned
    space = tuning.tuned.scenario.space
    if idle := [p for p in space.parameters if p.name not in tuning.centre and not p.fixed]:
        parents = space.named_in(*(parameter.condition for parameter in idle))
        why = [f"{name} = {value}" for name, value in tuning.centre.items() if name in parents]
        yield Text(
            f"Leave alone what is inactive in {centre}"
            f"{f', which has {labels.listed(why)}' * bool(why)}: "
            f"{labels.listed([parameter.name for parameter in idle], _MOST_INACTIVE)}."
        )


def _boxplots(study: Influence, source: str) -> Iterator[Block]:
    """Those of the parameters that matter, and in a fold those of the others."""

    def plot(name: str, names: list[str], look: Look) -> Plot:
        basis = boxplots.basis(boxplots.subjects(study, names))
        draw = partial(boxplots.draw, study, look)
        return Plot(name, f"{caption} {basis}", draw, source, "effects.csv")

    caption = (
        "The runs with one value changed, each against the unchanged configuration on its "
        f"instance. {units.which_is_better(study.measure)}"
    )
    if not all(found.reading.ratios for found in study.neighbourhoods.values()):
        caption += " Runs on instances that react more than the average one are scaled down to it."
    first = boxplots.leading(study)
    yield plot("influence", first, Look())
    others = [name for name in by_influence(study) if name not in first]
    if others and len(study.elites) <= _MOST_OPEN_ELITES:
        summary = f"The boxplots of {labels.counted(len(others), 'other parameter')}"
        yield Group([plot("influence-others", others, Look(others))], summary)


def _further_measure(study: Influence, stem: str, source: str) -> Iterator[Block]:
    name, data = study.measure.name, "measure-effects.csv"
    yield Text(f"What matters for {name}", "heading")
    basis = boxplots.basis(boxplots.subjects(study, boxplots.leading(study)))
    caption = f"The same runs by their {name}. {units.which_is_better(study.measure)} {basis}"
    yield Plot(stem, caption, partial(boxplots.draw, study, Look()), source, data)
    findings: list[Block] = [Text(study.claim(next(iter(study.elites))), "note")]
    for label in study.elites:
        findings += [Text(labels.capital(study.name(label)), "heading")] * (len(study.elites) > 1)
        findings.append(_findings(study, label, data))
    yield Group(findings, f"Each parameter's rank and finding by {name}")


def _details(study: Influence, source: str) -> Iterator[Block]:
    def plot(name: str, draw: Callable[[Influence], Sheet], data: str, caption: str) -> Plot:
        return Plot(f"influence-{name}", caption, partial(draw, study), source, data)

    terms = "A neighbour differs in one value from the configuration studied."
    findings: list[Block] = [Text(f"{terms} {study.claim(next(iter(study.elites)))}", "note")]
    for label, elite in study.elites.items():
        findings += [Text(labels.capital(study.name(label)), "heading")] * (len(study.elites) > 1)
        findings += [Values(list(elite.items())), _findings(study, label)]
    caption = "Each parameter's largest sure change, and the ranks that the runs leave possible."
    findings.append(plot("ranking", ranking.draw, "ranking.csv", caption))
    yield Group(findings, "Each parameter's rank and finding")

    better = units.which_is_better(study.measure)
    caption = f"Each value's mean change, with its 95 % interval. {better}"
    cuts = (verdict_marks.cut_ends(n.effects, n.tolerance) for n in study.neighbourhoods.values())
    caption = f"{caption} {max(cuts, key=len)}".strip()
    each = plot("changes", changes.draw, "effects.csv", caption)
    yield Group([each, _effects(study)], "Each value's change and verdict")


def _in_the_papers_layout(study: Influence, source: str) -> list[Block]:
    name, basis = units.titled(study.measure), paper.basis(study, list(study.levels))
    figures = {
        "overview": (paper.draw_overview, "1", "when one parameter takes its other values"),
        "values": (paper.draw_values, "2", "at each value, the other parameters unchanged"),
    }
    return [
        Plot(
            f"influence-{stem}",
            f"The paper's Figure {number}: the measured {name} {when}. {basis}",
            partial(draw, study, Look()),
            source,
            "influence.csv",
        )
        for stem, (draw, number, when) in figures.items()
    ]


def _largest_changes(found: Neighbourhood, names: list[str]) -> Iterator[Block]:
    """For each of these parameters, the value that is shown to move the cost most."""
    if not names:
        return
    rows, effects = [], pd.concat(largest_changes(found, name).head(1) for name in names)
    for name, row in zip(names, effects.itertuples(), strict=True):
        verdict, change, interval = verdict_marks.cells(row, found.reading)
        if row.failures and not change.text:
            change, interval = Cell(f"{row.failures} failed", kind="number"), Cell("")
        rows.append([name, found.elite[name], row.value, verdict, change, interval, row.runs])
    table = Table(["Parameter", "Its value", "Changed to", *_EFFECT], rows, "effects.csv")
    cut = verdict_marks.cut_ends(effects, found.tolerance)
    summary = f"The largest changes, with their intervals: {labels.listed(names)}"
    yield Group([table, *[Text(cut, "note")] * bool(cut)], summary)


def _findings(study: Influence, label: str, data: str = "ranking.csv") -> Table:
    rows, found = [], study.neighbourhoods[label]
    for row in study.ranking[study.ranking["elite"] == label].itertuples():
        ends = f" ({row.rank_first}\N{EN DASH}{row.rank_last})" * (row.rank_first != row.rank_last)
        change = verdict_marks.largest(found, row.parameter)
        size = Cell(found.reading.signed(change), abs(change), "number")
        rank = Cell(f"{row.rank}{ends}", row.rank, "number")
        rows.append([rank, size, Cell(row.finding, kind="sentence")])
    return Table(["Rank (range)", "Largest change", "What the runs show"], rows, data)


def _effects(study: Influence) -> Table:
    rows = []
    for row in study.effects.itertuples():
        cells = verdict_marks.cells(row, study.neighbourhoods[row.elite].reading)
        unmeasured = verdict_marks.unmeasured(row)
        rows.append([row.elite, row.parameter, row.value, *cells, row.runs, unmeasured])
    headings = ["Elite", "Parameter", "Value", *_EFFECT, "Of these"]
    return Table(headings, rows, "effects.csv", "effects").told_apart()
