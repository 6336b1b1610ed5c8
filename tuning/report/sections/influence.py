"""What matters around the answer, the boxplots, and where its gain comes from."""

from dataclasses import replace
from functools import partial

import pandas as pd

from ...analysis.influence import breakdown, highlights, sentences
from ...analysis.influence.ablation import Ablation
from ...analysis.influence.amounts import Unit
from ...analysis.influence.findings import Influence
from ...analysis.influence.neighbourhood import Neighbourhood
from ...history.measure import Measure
from ...space import Parameter
from .. import labels, units, verdict_marks
from ..blocks import Block, Cell, Group, Plot, Table, Text, Values
from ..figures import ablation, boxplots, changes, paper_overview, paper_values, ranking, wins

# So many elites are told of in detail, and so many parameters outside the folds.
_MOST_IN_DETAIL, _MOST_OPEN = 3, 6


def what_matters(study: Influence, source: str) -> list[Block]:
    """`source` is a digest of the study."""
    few, shown = _first_few(study), list[Block]()
    for label, found in few.neighbourhoods.items():
        name = labels.capital(study.name(label)) if label.isdecimal() else label
        shown += [Text(name, "heading")] * (len(study.elites) > 1)
        shown += _largest_changes(found)
        shown.append(
            Text(f"{_the_others(found)}{labels.capital(found.name)} {study.verdict(label)}.")
        )
    if few is not study:
        rest = f"{len(study.elites) - len(few.elites)} of the {len(study.elites)} elites"
        shown.append(Text(f"Only in the tables of the folds, and in ranking.csv: {rest}.", "note"))
    return shown


def the_boxplots(study: Influence, parameters: dict[str, Parameter], source: str) -> list[Block]:
    """Those of the most influential parameters, and in a fold those of all."""
    few = _first_few(study)
    names, most = highlights.by_influence(few), _MOST_OPEN // len(few.elites)
    caption = (
        "Each box holds the runs with one value changed, each against the unchanged configuration's "
        f"mean on its instance. {units.which_is_better(study.measure)}"
    )
    if not all(own.reading.ratios for own in few.neighbourhoods.values()):
        caption += " Runs on instances that react more than the average one are scaled down to it."
    every = Plot(
        "influence", caption, partial(boxplots.draw, few, parameters), source, "effects.csv"
    )
    if len(names) <= most:
        return [every]
    mattering = few.ranking["parameter"][few.ranking["matters"].eq(True)].nunique()
    top = names[: most if mattering > most // 2 else max(1, most // 2)]
    return [
        replace(every, name="influence-top", draw=partial(boxplots.draw, few, parameters, top)),
        Group([every], f"The boxplots of all {len(names)} parameters"),
    ]


def the_ablation(study: Influence, source: str, default: str) -> list[Block]:
    """From the default to the answer, and where the answer wins and loses.

    `default` is what the page calls that configuration.
    """
    shown: list[Block] = []
    for label, own in study.ablations.items():
        shown.append(
            Text(
                f"{label}: " * (len(study.answers) > 1) + sentences.about_the_ablation(own, default)
            )
        )
    drawn = {k: own for k, own in study.ablations.items() if own.has_gain and len(own.steps) > 1}
    if drawn:
        caption = (
            f"From {default} to the answer: each row makes one more change. These are runs of "
            "their own, on the tuning instances."
        )
        draw = partial(ablation.draw, dict(list(drawn.items())[:_MOST_IN_DETAIL]))
        shown.append(Plot("ablation", caption, draw, source, "ablation.csv"))
    shown += [Text(text) for text in _disagreements(study)]
    if study.ablations:
        shown.append(Group([_steps(study)], f"From {default} to the answer, as a table"))
    return shown + _by_instance(study, source, default)


def the_details(study: Influence, source: str) -> list[Block]:
    few, better = _first_few(study), units.which_is_better(study.measure)
    terms = "A neighbour differs in one value from the configuration studied."
    findings: list[Block] = [Text(f"{terms} {study.claim(next(iter(study.elites)))}", "note")]
    for label, elite in few.elites.items():
        findings += [Text(labels.capital(study.name(label)), "heading")] * (len(study.elites) > 1)
        findings += [Values(list(elite.items())), _findings(study, label)]
    captions = {
        ranking: "The gap between each parameter's best and worst value, and the ranks that the runs "
        "leave possible.",
        changes: f"Each value's mean change, with its 95 % interval. {better}",
        paper_overview: "The paper's Figure 1: the runs of all changes of each parameter, with its "
        "values weighed equally.",
        paper_values: "The paper's Figure 2: the runs at each value, the other parameters unchanged.",
    }
    names = "influence-ranking", "influence-changes", "influence-overview", "influence-values"
    data = "ranking.csv", "effects.csv", "influence.csv", "influence.csv"
    ranks, each, *papers = (
        Plot(name, caption, partial(figure.draw, few), source, file)
        for name, (figure, caption), file in zip(names, captions.items(), data, strict=True)
    )
    return [
        Group([*findings, ranks], "Each parameter's rank and finding"),
        Group([each, _effects(study)], "Each value's change and verdict"),
        Group([*papers], "The same runs in the paper's layout"),
    ]


def _first_few(study: Influence) -> Influence:
    if len(study.elites) <= _MOST_IN_DETAIL:
        return study
    return replace(study, neighbourhoods=dict(list(study.neighbourhoods.items())[:_MOST_IN_DETAIL]))


def _largest_changes(found: Neighbourhood) -> list[Block]:
    """For each of the first parameters that matter, the value that is shown to move the cost most."""
    rows = []
    for name in found.ranking["parameter"][found.ranking["matters"].eq(True)][:_MOST_OPEN]:
        row = next(highlights.largest_changes(found, name).itertuples())
        verdict, change, interval = verdict_marks.cells(row, found.reading)
        if row.failures and not change.text:
            change, interval = Cell(f"{row.failures} failed", kind="number"), Cell("")
        rows.append([name, found.elite[name], row.value, verdict, change, interval, row.runs])
    headings = [
        "Parameter",
        "Its value",
        "Changed to",
        "Verdict",
        "Change",
        "95 % interval",
        "Runs",
    ]
    return [Table(headings, rows, "effects.csv")] if rows else []


def _the_others(found: Neighbourhood) -> str:
    """The parameters that the table leaves out, by what is known of them."""
    states = found.ranking.apply(verdict_marks.state, axis=1)
    names = {state: list(own) for state, own in found.ranking["parameter"].groupby(states)}
    lists = {
        "These matter too": names.get("matters", [])[_MOST_OPEN:],
        f"Within {found.reading.amount(found.tolerance)} at every value": names.get(
            "does not matter"
        ),
        "No effect on any run": names.get("no effect"),
        "Not decided by these runs": names.get("not decided"),
    }
    none = "No parameter is shown to matter. " * ("matters" not in names)
    return none + "".join(f"{lead}: {labels.listed(own)}. " for lead, own in lists.items() if own)


def _findings(study: Influence, label: str) -> Table:
    rows, unit = [], study.neighbourhoods[label].reading
    for row in study.ranking[study.ranking["elite"] == label].itertuples():
        ends = f" ({row.rank_first}\N{EN DASH}{row.rank_last})" * (row.rank_first != row.rank_last)
        size = Cell(unit.signed(row.spread).lstrip("+") * bool(row.matters), row.spread, "number")
        rank = Cell(f"{row.rank}{ends}", row.rank, "number")
        rows.append([rank, size, Cell(row.finding, kind="sentence")])
    return Table(["Rank (range)", "Effect", "What the runs show"], rows, "ranking.csv")


def _effects(study: Influence) -> Table:
    several = len(study.elites) > 1
    rows = [
        [
            *[row.elite] * several,
            row.parameter,
            row.value,
            *verdict_marks.cells(row, study.neighbourhoods[row.elite].reading),
            row.runs,
            verdict_marks.unmeasured(row),
        ]
        for row in study.effects.itertuples()
    ]
    headings = ["Parameter", "Value", "Verdict", "Change", "95 % interval", "Runs", "Of these"]
    return Table([*["Elite"] * several, *headings], rows, "effects.csv", "effects")


def _steps(study: Influence) -> Table:
    several, rows = len(study.ablations) > 1, []
    for label, own in study.ablations.items():
        rows += [[*[label] * several, *row] for row in _rows_of(own)]
    headings = ["Step", "Parameter", "From", "To", "Gain reached", "95 % interval", "Runs"]
    return Table([*["Tuning"] * several, *headings], rows, "ablation.csv", "ablation")


def _rows_of(own: Ablation) -> list[list[object]]:
    """A step's figures stand beside its last parameter."""

    def share(value: float) -> str:
        return f"{100 * value:.0f}\N{NO-BREAK SPACE}%" if abs(value) < 10 else ""

    rows: list[list[object]] = []
    for row, is_last in zip(
        own.table.itertuples(), ~own.table["step"].duplicated("last"), strict=True
    ):
        ends = " to ".join(filter(None, dict.fromkeys([share(row.gain_low), share(row.gain_high)])))
        figures = [Cell(share(row.gain), row.gain, "number"), Cell(ends, kind="number"), row.runs]
        rows.append(
            [row.step, row.parameter, row.default, row.answer, *(figures if is_last else [""] * 3)]
        )
    return rows


def _disagreements(study: Influence) -> list[str]:
    if study.class_effects.empty:
        return []
    return [
        f"Classes of instances want different values of {name}: {value} is better for "
        f"{labels.listed(wanting)}, and worse for {labels.listed(refusing)}."
        for _, own in study.class_effects.groupby("elite", sort=False)
        for name, value, wanting, refusing in breakdown.disagreements(own)
    ][:_MOST_IN_DETAIL]


def _by_instance(study: Influence, source: str, default: str) -> list[Block]:
    shown, table, measure = list[Block](), study.instances, study.measure
    summary = "The verdicts in each class of instances"
    if len(table) and table["difference"].notna().any():
        gains = table["difference"] * measure.better_sign
        summary = (
            f"Where the answer wins and loses: it did better than {default} on {(gains > 0).sum()} "
            f"of {labels.counted(len(table), 'instance')}, and worse on {(gains < 0).sum()}"
        )
        caption = (
            f"The answer against {default} on each instance, from runs with equal seeds that had no "
            "part in choosing it. One instance has few runs, so its bar is rough."
        )
        shown += [_classes(study.classes, measure, default)] if len(study.classes) else []
        shown.append(
            Plot("wins", caption, partial(wins.draw, table, measure), source, "instances.csv")
        )
        headings = {
            "instance": "Instance",
            "cost": "The answer",
            "cost_against": labels.capital(default),
        }
        shown.append(Table.of(table, headings | {"pairs": "Pairs of runs"}, "instances.csv"))
    if len(effects := study.class_effects):
        if not _disagreements(study):
            shown.append(
                Text("No value is shown to be better for one class and worse for another.")
            )
        if len(decided := highlights.decided(effects)):
            columns = ("class", "parameter", "value", "verdict", "difference", "runs")
            shown.append(
                Table.of(decided, {c: c.capitalize() for c in columns}, "class-effects.csv")
            )
    return [Group(shown, summary)] if shown else []


def _classes(table: pd.DataFrame, measure: Measure, default: str) -> Table:
    unit = Unit(measure)
    table = table.assign(interval=list(map(unit.interval, table["low"], table["high"])))
    headings = {
        "class": "Class", "instances": "Instances", "cost": "The answer",
        "cost_against": labels.capital(default), "difference": "Difference",
        "interval": "95 % interval", "verdict": "Verdict",
    }  # fmt: skip
    return Table.of(table, headings, "classes.csv")
