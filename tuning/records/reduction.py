"""What `reduce` stores."""

from dataclasses import dataclass

import pandas as pd

from ..history.folder import Record


@dataclass(frozen=True)
class Decision:
    """A parameter's range before and after, as text."""

    parameter: str
    old: str
    new: str
    reason: str


@dataclass(frozen=True)
class ReductionRecord(Record):
    """`budget` is the reduced scenario's, in runs; 0 if it is one of time."""

    NAME = "reduction"
    FILES = ("reduction.csv",)

    decisions: list[Decision]
    budget: int

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self.decisions)
