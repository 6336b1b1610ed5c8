"""The default and the best configurations, on runs that played no part in choosing them."""

from functools import partial

from ...analysis.validate.analysis import Validation
from ...space import Space
from .. import shares, units, verdict_marks
from ..blocks import Block, Group, Plot, Table, Text
from ..figures import validation as figure
from .race import side_by_side


def blocks(validation: Validation, space: Space, source: str) -> list[Block]:
    measure = validation.measure
    rows = [
        [
            row.entrant,
            row.against,
            *verdict_marks.cells(shares.against(validation, row.entrant, row.against), measure),
            row.pairs,
        ]
        for row in validation.differences.itertuples()
    ]
    caption = f"The runs on {validation.grid}. {units.which_is_better(measure)}"
    return [
        Text(validation.verdict()),
        Plot("validation", caption, partial(figure.draw, validation), source),
        Table(
            [
                "Configuration",
                "Against",
                "Verdict",
                f"Change in {measure}",
                "95 % interval",
                "Pairs",
            ],
            rows,
        ),
        Group([side_by_side(space, validation.entrants)], "These configurations"),
    ]
