"""What matters around the answer: the largest changes, the boxplots, and every value in folds."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from ...analysis.influence.findings import Influence
from ...analysis.influence.highlights import by_influence, largest_changes
from ...analysis.influence.neighbourhood import Neighbourhood
from ...space import Parameter
from .. import labels, units, verdict_marks
from ..blocks import Block, Cell, Group, Plot, Table, Text, Values
from ..contents import Contents, studied
from ..figures import boxplots, changes, paper, ranking
from ..gallery import digest
from ..sheet import Sheet
from . import ablation

# So many elites are told of in detail, and so many parameters outside the folds.
_MOST_IN_DETAIL, _MOST_OPEN = 3, 6
_EFFECT = ("Verdict", "Change", "95 % interval", "Runs")


def blocks(tunings: list[Contents]) -> Iterator[Block]:
    study, parameters = studied(tunings)
    if study is None:
        return
    source = digest([part.influence_source for part in tunings], list(study.elites))
    few = study
    if len(study.elites) > _MOST_IN_DETAIL:
        first = islice(study.neighbourhoods.items(), _MOST_IN_DETAIL)
        few = replace(study, neighbourhoods=dict(first))
    for label, found in few.neighbourhoods.items():
        if len(study.elites) > 1:
            yield Text(labels.capital(found.name) if label.isdecimal() else label, "heading")
        yield from _largest_changes(found)
        yield Text(f"{_the_others(found)}{labels.capital(found.name)} {study.verdict(label)}.")
    if few is not study:
        rest = f"{len(study.elites) - len(few.elites)} of the {len(study.elites)} elites"
        yield Text(f"Only in the tables of the folds, and in ranking.csv: {rest}.", "note")
    yield from _boxplots(few, parameters, source)
    yield from ablation.blocks(study, source, tunings[0].default_name)
    yield from _details(study, few, source)


def _boxplots(study: Influence, parameters: dict[str, Parameter], source: str) -> Iterator[Block]:
    """Those of the most influential parameters, and in a fold those of all."""
    names, most = by_influence(study), _MOST_OPEN // len(study.elites)
    caption = (
        "Each box holds the runs with one value changed, each against the unchanged configuration's "
        f"mean on its instance. {units.which_is_better(study.measure)}"
    )
    if not all(found.reading.ratios for found in study.neighbourhoods.values()):
        caption += " Runs on instances that react more than the average one are scaled down to it."
    draw = partial(boxplots.draw, study, parameters)
    every = Plot("influence", caption, draw, source, "effects.csv")
    if len(names) <= most:
        yield every
        return
    mattering = {name for label in study.elites for name in study.that_matter(label)}
    top = names[: most if len(mattering) > most // 2 else max(1, most // 2)]
    yield replace(every, name="influence-top", draw=partial(draw, top))
    yield Group([every], f"The boxplots of all {len(names)} parameters")


def _details(study: Influence, few: Influence, source: str) -> Iterator[Block]:
    def plot(name: str, draw: Callable[[Influence], Sheet], data: str, caption: str) -> Plot:
        return Plot(f"influence-{name}", caption, partial(draw, few), source, data)

    terms = "A neighbour differs in one value from the configuration studied."
    findings: list[Block] = [Text(f"{terms} {study.claim(next(iter(study.elites)))}", "note")]
    for label, elite in few.elites.items():
        findings += [Text(labels.capital(study.name(label)), "heading")] * (len(study.elites) > 1)
        findings += [Values(list(elite.items())), _findings(study, label)]
    caption = (
        "The gap between each parameter's best and worst value, and the ranks that the runs "
        "leave possible."
    )
    findings.append(plot("ranking", ranking.draw, "ranking.csv", caption))
    yield Group(findings, "Each parameter's rank and finding")

    better = units.which_is_better(study.measure)
    caption = f"Each value's mean change, with its 95 % interval. {better}"
    each = plot("changes", changes.draw, "effects.csv", caption)
    yield Group([each, _effects(study)], "Each value's change and verdict")

    caption = (
        "The paper's Figure 1: the runs of all changes of each parameter, with its values weighed "
        "equally."
    )
    overview = plot("overview", paper.draw_overview, "influence.csv", caption)
    caption = "The paper's Figure 2: the runs at each value, the other parameters unchanged."
    values = plot("values", paper.draw_values, "influence.csv", caption)
    yield Group([overview, values], "The same runs in the paper's layout")


def _largest_changes(found: Neighbourhood) -> Iterator[Block]:
    """For each of the first parameters that matter, the value that is shown to move the cost most."""
    rows = []
    for name in found.ranking["parameter"][found.ranking["matters"].eq(True)][:_MOST_OPEN]:
        row = next(largest_changes(found, name).itertuples())
        verdict, change, interval = verdict_marks.cells(row, found.reading)
        if row.failures and not change.text:
            change, interval = Cell(f"{row.failures} failed", kind="number"), Cell("")
        rows.append([name, found.elite[name], row.value, verdict, change, interval, row.runs])
    if rows:
        yield Table(["Parameter", "Its value", "Changed to", *_EFFECT], rows, "effects.csv")


def _the_others(found: Neighbourhood) -> str:
    """The parameters that the table leaves out, by what is known of them."""
    states = found.ranking.apply(verdict_marks.state, axis=1)
    names = found.ranking["parameter"].groupby(states).agg(list)
    tolerance = found.reading.amount(found.tolerance)
    lists = {
        "These matter too": names.get("matters", [])[_MOST_OPEN:],
        f"Within {tolerance} at every value": names.get("does not matter"),
        "No effect on any run": names.get("no effect"),
        "Not decided by these runs": names.get("not decided"),
    }
    none = "No parameter is shown to matter. " * ("matters" not in names)
    return none + "".join(
        f"{lead}: {labels.listed(some)}. " for lead, some in lists.items() if some
    )


def _findings(study: Influence, label: str) -> Table:
    rows, unit = [], study.neighbourhoods[label].reading
    for row in study.ranking[study.ranking["elite"] == label].itertuples():
        ends = f" ({row.rank_first}\N{EN DASH}{row.rank_last})" * (row.rank_first != row.rank_last)
        size = Cell(unit.signed(row.spread).lstrip("+") * bool(row.matters), row.spread, "number")
        rank = Cell(f"{row.rank}{ends}", row.rank, "number")
        rows.append([rank, size, Cell(row.finding, kind="sentence")])
    return Table(["Rank (range)", "Effect", "What the runs show"], rows, "ranking.csv")


def _effects(study: Influence) -> Table:
    rows = []
    for row in study.effects.itertuples():
        cells = verdict_marks.cells(row, study.neighbourhoods[row.elite].reading)
        unmeasured = verdict_marks.unmeasured(row)
        rows.append([row.elite, row.parameter, row.value, *cells, row.runs, unmeasured])
    headings = ["Elite", "Parameter", "Value", *_EFFECT, "Of these"]
    return Table(headings, rows, "effects.csv", "effects").told_apart()
