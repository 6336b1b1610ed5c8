"""Which of the shared options the routing commands take."""

from typing import Annotated

from ...common.options import Without
from ..options.shared import Compute, Overrides

ComparedOverrides = Annotated[
    Overrides,
    Without(
        "budget",
        "instances",
        "count",
        "layout",
        "seed",
        "objectives",
        "target_version",
        "stock_ordinals",
        "goal",
    ),
]
ExportedOverrides = Annotated[
    Overrides, Without("reference", "objectives", "target_version", "stock_ordinals", "goal")
]
LocalCompute = Annotated[Compute, Without("cluster")]
