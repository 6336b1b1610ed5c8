"""The default and the best configurations, on runs that played no part in choosing them."""

from collections.abc import Iterator
from functools import partial

from ...analysis.validate.matches import LABELS
from .. import gains, labels, units, verdict_marks
from ..answer import Answer
from ..blocks import Block, Cell, Group, Plot, Table, Text
from ..figures import validation as figure
from ..gallery import digest
from .race import side_by_side


def blocks(validated: gains.Validated | None, stem: str = "validation") -> Iterator[Block]:
    """`stem` begins the names of its files."""
    if validated is None:
        return
    record = validated.validation.record
    if validated.matches:
        yield _matches(validated, stem)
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
        tests, *rest = blocks(validated, stem)
        parts = [
            Text(" ".join([validated.verdict(), *validated.remarks()])),
            tests,
            Group([_by_instance(validated, stem)], "By instance"),
            *rest,
        ]
        yield from [Group(parts, f"On {validated.validation.record.grid}")] if age else parts


def _matches(validated: gains.Validated, stem: str) -> Table:
    measure, rows = validated.validation.record.measure, []
    for match in validated.matches:
        means = map(measure.shown, (match.costs.mean_against, match.costs.mean))
        order = measure.shown(match.costs.amounts[0])
        change = (Cell(text, order, "number") for text in gains.change(match.costs, measure))
        verdict = verdict_marks.cell(match.verdict)
        rows.append([validated.name(match.against), *means, *change, verdict])
    title = gains.mean_title(measure, validated.validation.record.goal)
    best = labels.capital(validated.name(validated.shown[0]))
    headings = ["Against", f"Its {title}", f"{best}'s", "Change", "95 % interval", "Verdict"]
    return Table(headings, rows, f"{stem}-tests.csv", stem)


def _by_instance(validated: gains.Validated, stem: str) -> Table:
    means = validated.validation.by_instance[[LABELS.get(key, key) for key in validated.shown]]
    headings = ["Instance", *(labels.capital(validated.name(key)) for key in validated.shown)]
    return Table(headings, list(means.itertuples()), f"{stem}-instances.csv", f"{stem}-instances")
