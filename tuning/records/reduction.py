"""What `reduce` stores."""

import math
from dataclasses import dataclass

import pandas as pd

from ..history.folder import Record


@dataclass(frozen=True)
class Decision:
    """A parameter's range before and after, as text; one that is removed has no `new` range.

    `left` is the share of its range or values that stays, unless it is removed or a real one is fixed.
    """

    parameter: str
    old: str
    new: str
    reason: str
    left: float | None = None


@dataclass(frozen=True)
class ReductionRecord(Record):
    """`budget` is the reduced scenario's, in runs; 0 if it is one of time."""

    NAME = "reduction"
    FILES = ("reduction.csv",)

    decisions: list[Decision]
    budget: int

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.decisions).astype({"left": float})

    @property
    def summary(self) -> str:
        """A sentence on how much of the space is left."""
        changed = [decision for decision in self.decisions if decision.new != decision.old]
        text = f"Narrowed, fixed or removed: {len(changed)} of {len(self.decisions)} parameters."
        if not (shares := [d.left for d in changed if d.left is not None]):
            return text
        share = math.prod(shares)
        size = f"{100 * share:.2g} %" if 1e-4 <= share < 0.99 else f"a share of {share:.3g}"
        if gone := len(changed) - len(shares):
            return f"{text} The space has {gone} fewer to tune, and {size} of the rest is left."
        return f"{text} That leaves {size} of the space."
