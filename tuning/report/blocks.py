"""The pieces that a report is made of. The template escapes all their text."""

import base64
from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Text:
    """`style` is paragraph, heading or command."""

    text: str
    style: str = "paragraph"


@dataclass(frozen=True)
class Table:
    """A table with a `summary` starts folded."""

    frame: pd.DataFrame
    summary: str = ""
    style = "table"

    @property
    def rows(self) -> list[list[str]]:
        return [list(map(cell_text, row)) for row in self.frame.itertuples(index=False)]


@dataclass(frozen=True)
class Picture:
    png: bytes
    caption: str
    style = "picture"

    @property
    def source(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


Block = Text | Table | Picture


def cell_text(value: object) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.1e}" if 0 < abs(value) < 1e-4 else f"{value:.4f}"
    return str(value)
