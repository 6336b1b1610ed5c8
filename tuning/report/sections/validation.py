"""The default and the best configurations, on runs that played no part in choosing them."""

from collections.abc import Iterator
from functools import partial

from ...analysis.validate.matches import LABELS, Match
from .. import gains, labels, units, verdict_marks
from ..answer import Answer
from ..blocks import Block, Cell, Group, Plot, Table, Text
from ..figures import validation as figure
from ..gallery import digest
from ..versions import EARLIER
from .race import side_by_side


def blocks(validated: gains.Validated | None, stem: str = "validation") -> Iterator[Block]:
    """`stem` begins the names of its files."""
    if validated is None:
        return
    record = validated.validation.record
    if validated.matches:
        yield matches(validated, stem)
        if validated.validation.by_class:
            yield _by_class(validated, stem)
    configurations = {validated.name(key): record.entrants[key] for key in validated.shown}
    caption = f"The runs on {record.grid}. {units.which_is_better(record.measure)}"
    source = digest(record, list(configurations))
    plot = Plot(stem, caption, partial(figure.draw, validated), source, f"{stem}.csv")
    tex = "configurations" if stem == "validation" else f"{stem}-configurations"
    table = side_by_side(validated.scenario.space, configurations, tex)
    yield Group([plot, table], "Their runs, and these configurations")


def further_blocks(answer: Answer) -> Iterator[Block]:
    """Against the user's own configurations, or on other instances. The latest is open."""
    for age, (stem, validated) in enumerate(reversed(answer.further.items())):
        *tests, runs = blocks(validated, stem)
        parts = [
            Text(" ".join([validated.verdict(), *validated.remarks()])),
            *tests,
            Group([_by_instance(validated, stem)], "By instance"),
            runs,
        ]
        rivals = labels.listed([validated.name(match.against) for match in validated.matches])
        title = f"Against {rivals or 'itself'}, on {validated.validation.record.grid}"
        dated = _dated(answer, validated)
        yield from [Group(parts, title + dated)] if age or dated else parts


def further_lines(answer: Answer) -> Iterator[str]:
    """For the terminal."""
    for stem, validated in answer.further.items():
        yield f"{stem}{_dated(answer, validated)}: {validated.verdict()}"
        yield from match_lines(validated)


def match_lines(validated: gains.Validated) -> Iterator[str]:
    record = validated.validation.record
    title, best = gains.mean_title(record.measure, record.goal), validated.name(validated.shown[0])
    for match in validated.matches:
        ours, theirs = (
            gains.level(mean, record.measure)
            for mean in (match.costs.mean, match.costs.mean_against)
        )
        change, interval = gains.change(match.costs, record.measure)
        yield (
            f"  {validated.name(match.against)}: {theirs}, where {best} has a {title} of {ours}: "
            f"{change} (95 % interval {interval})"
        )
    for name, found in _class_matches(validated).items():
        said = (
            f"{m.verdict} than {validated.name(m.against)}" for m in found if m.verdict != "unclear"
        )
        yield f"  In the class {name}, {best} is {', and '.join(said) or 'not shown to differ'}."
    yield from (f"  {line}" for line in validated.means.sentences())


def _dated(answer: Answer, validated: gains.Validated) -> str:
    changes = answer.contents.versions.changes_since(validated.validation.record.all_runs)
    return f", {EARLIER}" * bool(changes)


def _class_matches(validated: gains.Validated) -> dict[str, list[Match]]:
    """The best of all instances against each other configuration."""
    best, *others = validated.shown
    classes = validated.validation.by_class.items()
    return {name: [own.between(best, other) for other in others] for name, own in classes if others}


def _by_class(validated: gains.Validated, stem: str) -> Table:
    rows = [
        [name, *_cells(validated, match)]
        for name, found in _class_matches(validated).items()
        for match in found
    ]
    return Table(["Class", *_headings(validated)], rows, f"{stem}-classes.csv", f"{stem}-classes")


def matches(validated: gains.Validated, stem: str = "") -> Table:
    """Without a `stem` it has no files."""
    rows = [_cells(validated, match) for match in validated.matches]
    return Table(_headings(validated), rows, stem and f"{stem}-tests.csv", stem)


def _cells(validated: gains.Validated, match: Match) -> list[object]:
    measure = validated.validation.record.measure
    means = map(measure.shown, (match.costs.mean_against, match.costs.mean))
    order = measure.shown(match.costs.amounts[0])
    change = (Cell(text, order, "number") for text in gains.change(match.costs, measure))
    return [validated.name(match.against), *means, *change, verdict_marks.cell(match.verdict)]


def _headings(validated: gains.Validated) -> list[str]:
    record = validated.validation.record
    title = gains.mean_title(record.measure, record.goal)
    best = labels.capital(validated.name(validated.shown[0]))
    return ["Against", f"Its {title}", f"{best}'s", "Change", "95 % interval", "Verdict"]


def _by_instance(validated: gains.Validated, stem: str) -> Table:
    means = validated.validation.by_instance[[LABELS.get(key, key) for key in validated.shown]]
    headings = ["Instance", *(labels.capital(validated.name(key)) for key in validated.shown)]
    return Table(headings, list(means.itertuples()), f"{stem}-instances.csv", f"{stem}-instances")
