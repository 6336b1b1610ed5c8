"""The default and the best configurations, on runs that played no part in choosing them."""

from functools import partial

from .. import gains, labels, units, verdict_marks
from ..blocks import Block, Cell, Group, Plot, Table
from ..figures import validation as figure
from .race import side_by_side


def blocks(validated: gains.Validated, source: str, stem: str = "validation") -> list[Block]:
    """`stem` begins the names of its files."""
    record = validated.validation.record
    measure, title = record.measure, gains.mean_title(record.measure, record.goal)
    rows = [
        [
            validated.name(match.against),
            *(
                Cell(gains.level(m, measure), m, "number")
                for m in (match.costs.mean_against, match.costs.mean)
            ),
            *(
                Cell(text, match.costs.amounts[0], "number")
                for text in gains.change(match.costs, measure)
            ),
            Cell(
                f"{verdict_marks.LOOKS[match.verdict].symbol} {match.verdict}", kind=match.verdict
            ),
        ]
        for match in validated.matches
    ]
    best = labels.capital(validated.name(validated.shown[0]))
    headings = ["Against", f"Its {title}", f"{best}'s", "Change", "95 % interval", "Verdict"]
    caption = f"The runs on {record.grid}. {units.which_is_better(measure)}"
    configurations = {validated.name(key): record.entrants[key] for key in validated.shown}
    listed = "configurations" if stem == "validation" else f"{stem}-configurations"
    return [
        *([Table(headings, rows, f"{stem}-tests.csv", stem)] if rows else []),
        Plot(stem, caption, partial(figure.draw, validated), source, f"{stem}.csv"),
        Group(
            [side_by_side(validated.scenario.space, configurations, listed)],
            "These configurations",
        ),
    ]
