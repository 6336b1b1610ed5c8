"""Which of the shared options the routing commands take."""

from typing import Annotated

from ...common.options import Without
from ..options.shared import Compute, Overrides

_NEVER_TAKEN = "objectives", "target_version", "stock_ordinals", "goal"
ComparedOverrides = Annotated[
    Overrides, Without("budget", "instances", "count", "layout", "seed", *_NEVER_TAKEN)
]
ExportedOverrides = Annotated[Overrides, Without("reference", *_NEVER_TAKEN)]
LocalCompute = Annotated[Compute, Without("cluster", "queue", "worker_time")]
