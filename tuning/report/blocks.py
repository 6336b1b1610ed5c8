"""The pieces that a page is made of. The template escapes their text and takes paths out of it."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real

import pandas as pd

from ..records.figures import Drawing
from . import labels
from .sheet import Sheet

_MOST_ROWS = 1000


@dataclass(frozen=True)
class Text:
    """`style` is paragraph, lead, note, warning or heading. It is also written as `tex`.tex."""

    text: str
    style: str = "paragraph"
    tex: str = ""


@dataclass(frozen=True)
class Links:
    """Files, by their paths from the page. Those that do not exist are left out."""

    files: Sequence[str]
    style = "links"


@dataclass(frozen=True)
class Command:
    """Text to copy, under a `label`."""

    label: str
    text: str
    style = "command"

    @property
    def words(self) -> list[str]:
        """And the spaces between them: a line must not break at a switch's hyphen."""
        return re.findall(r"\s+|\S+", labels.public(self.text))


@dataclass(frozen=True)
class Values:
    """Names with their values, side by side. `style` is values, or tiles for the few large ones."""

    pairs: Sequence[tuple[str, str]]
    style: str = "values"


@dataclass(frozen=True)
class Cell:
    """`order` is what a column sorts by, if not by its text. `kind` is a class of the style sheet."""

    text: str
    order: float | None = None
    kind: str = ""


@dataclass(frozen=True)
class Table:
    """Headings may repeat, since a parameter can have any name.

    It links to the CSV file `data`, and is also written as `tex`.tex.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    data: str = ""
    tex: str = ""
    digits: int = 4
    style = "table"

    @classmethod
    def of(cls, frame: pd.DataFrame, headings: dict[str, str], data: str = "") -> "Table":
        """Those of the columns that `frame` has, under their headings."""
        names = [name for name in headings if name in frame]
        return cls([headings[n] for n in names], list(frame[names].itertuples(index=False)), data)

    def told_apart(self) -> "Table":
        """With its first column only if that tells some rows apart."""
        if len({row[0] for row in self.rows}) > 1:
            return self
        return replace(self, headings=self.headings[1:], rows=[row[1:] for row in self.rows])

    def filled(self) -> "Table":
        """Without the columns that have nothing in any row."""
        columns = enumerate(zip(*self.cells, strict=True))
        kept = [k for k, column in columns if any(c.text not in ("", "unknown") for c in column)]
        if not self.rows or len(kept) == len(self.headings):
            return self
        rows = [[row[k] for k in kept] for row in self.rows]
        return replace(self, headings=[self.headings[k] for k in kept], rows=rows)

    @property
    def cells(self) -> list[list[Cell]]:
        return [[_cell(value, self.digits) for value in row] for row in self.rows[:_MOST_ROWS]]


@dataclass(frozen=True)
class Plot:
    """A figure not yet drawn. `name` is that of its files, and `source` a digest of all it shows.

    It links to the CSV file `data`.
    """

    name: str
    caption: str
    draw: Callable[[], Sheet]
    source: str
    data: str = ""
    style = "plot"


@dataclass(frozen=True)
class Picture:
    """A drawn figure, and the files that it links to."""

    name: str
    caption: str
    drawing: Drawing
    files: Sequence[str]
    style = "picture"


@dataclass(frozen=True)
class Group:
    """Blocks folded under a `summary`; without one, side by side if there is room, or `stacked`."""

    blocks: list["Block"]
    summary: str = ""
    stacked: bool = False
    style = "group"


Block = Text | Links | Command | Values | Table | Plot | Picture | Group


def flattened(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flattened(block.blocks) if isinstance(block, Group) else [block]


def mapped(blocks: Iterable[Block], change: Callable[[Block], list[Block]]) -> Iterator[Block]:
    """Each block that is no group gives way to those that `change` makes of it."""
    for block in blocks:
        if isinstance(block, Group):
            yield replace(block, blocks=list(mapped(block.blocks, change)))
        else:
            yield from change(block)


def _cell(value: object, digits: int) -> Cell:
    if isinstance(value, Cell):
        return value
    if pd.api.types.is_bool(value):
        return Cell("yes" if value else "no")
    if pd.isna(value):
        return Cell("")
    if isinstance(value, Integral):
        return Cell(f"{value:,}", float(value), "number")
    if isinstance(value, Real):
        return Cell(labels.number(float(value), "", digits), float(value), "number")
    return Cell(str(value))
