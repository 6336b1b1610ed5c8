"""Where the answer's gain comes from: which changes bring it, and on which instances."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...analysis.influence import breakdown, highlights, sentences
from ...analysis.influence.amounts import Unit
from ...analysis.influence.findings import Influence
from .. import labels
from ..blocks import Block, Cell, Group, Plot, Table, Text
from ..figures import ablation, wins

_MOST_DISAGREEMENTS = 3


def blocks(study: Influence, source: str, default: str) -> Iterator[Block]:
    """`source` is a digest of the study, and `default` what the page calls that configuration."""
    words: list[Block] = [
        Text(f"{label}: " * (len(study.answers) > 1) + sentences.about_the_ablation(path, default))
        for label, path in study.ablations.items()
    ]
    if any(path.has_gain for path in study.ablations.values()):
        words.append(Group([_steps(study)], f"From {default} to the answer, as a table"))
    if drawn := {k: a for k, a in study.ablations.items() if a.has_gain and len(a.steps) > 1}:
        caption = (
            f"From {default} to the answer: each row makes one more change. These are runs of "
            "their own, on the tuning instances."
        )
        plot = Plot("ablation", caption, partial(ablation.draw, drawn), source, "ablation.csv")
        words = [Group([plot, Group(words, stacked=True)])] if len(drawn) == 1 else [*words, plot]
    yield from words
    yield from islice(_disagreements(study), _MOST_DISAGREEMENTS)
    table, by_class = study.instances, list(_class_verdicts(study))
    if len(table) and table["difference"].notna().any():
        gains = table["difference"] * study.measure.better_sign
        summary = (
            f"Where the answer wins and loses: it did better than {default} on {(gains > 0).sum()} "
            f"of {labels.counted(len(table), 'instance')}, and worse on {(gains < 0).sum()}"
        )
        yield Group([*_by_instance(study, source, default), *by_class], summary)
    elif by_class:
        yield Group(by_class, "The verdicts in each class of instances")


def _steps(study: Influence) -> Table:
    """A step's figures stand beside its last parameter."""
    rows = []
    for label, path in study.ablations.items():
        for row in path.table.assign(is_last=~path.table["step"].duplicated("last")).itertuples():
            gain, *ends = map(_share, (row.gain, row.gain_low, row.gain_high))
            interval = " to ".join(filter(None, dict.fromkeys(ends)))
            figures = [Cell(gain, row.gain, "number"), Cell(interval, kind="number"), row.runs]
            change = [label, row.step, row.parameter, row.default, row.answer]
            rows.append(change + (figures if row.is_last else [""] * len(figures)))
    headings = ["Step", "Parameter", "From", "To", "Gain reached", "95 % interval", "Runs"]
    return Table(["Tuning", *headings], rows, "ablation.csv", "ablation").told_apart()


def _share(value: float) -> str:
    return f"{100 * value:,.0f}\N{NO-BREAK SPACE}%" if math.isfinite(value) else ""


def _disagreements(study: Influence) -> Iterator[Block]:
    by_elite = study.class_effects.groupby("elite", sort=False) if len(study.class_effects) else ()
    for _, effects in by_elite:
        for name, value, wanting, refusing in breakdown.disagreements(effects):
            yield Text(
                f"Classes of instances want different values of {name}: {value} is better for "
                f"{labels.listed(wanting)}, and worse for {labels.listed(refusing)}."
            )


def _by_instance(study: Influence, source: str, default: str) -> Iterator[Block]:
    means = {"cost": "The answer", "cost_against": labels.capital(default)}
    if len(classes := study.classes):
        intervals = list(map(Unit(study.measure).interval, classes["low"], classes["high"]))
        test = {"difference": "Difference", "interval": "95 % interval", "verdict": "Verdict"}
        headings = {"class": "Class", "instances": "Instances"} | means | test
        yield Table.of(classes.assign(interval=intervals), headings, "classes.csv")
    caption = (
        f"The answer against {default} on each instance, from runs with equal seeds that had no "
        "part in choosing it. One instance has few runs, so its bar is rough."
    )
    if len(study.instances) > wins.MOST_INSTANCES:
        caption += f" Only the {wins.MOST_INSTANCES} at the two ends are drawn."
    draw = partial(wins.draw, study.instances, study.measure)
    yield Plot("wins", caption, draw, source, "instances.csv")
    headings = {"instance": "Instance"} | means | {"pairs": "Pairs of runs"}
    yield Table.of(study.instances, headings, "instances.csv")


def _class_verdicts(study: Influence) -> Iterator[Block]:
    if study.class_effects.empty:
        return
    if not any(_disagreements(study)):
        yield Text("No value is shown to be better for one class and worse for another.")
    if len(decided := highlights.decided(study.class_effects)):
        columns = ("class", "parameter", "value", "verdict", "difference", "runs")
        yield Table.of(decided, {name: name.capitalize() for name in columns}, "class-effects.csv")
