"""A table as every kind of file gives it, before its columns mean anything."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from itertools import chain, islice
from numbers import Real
from typing import NamedTuple

from ....common.source import Source, is_number, plain_digits
from ....common.table import TITLE_LINES
from .headings import Headings

# A float is a number that its file marks as one, so it has no decimal mark to doubt.
Cell = str | float
_HAS_DIGIT = re.compile(r"\d")


class Row(NamedTuple):
    """`line` is 0 where the file has no lines to speak of."""

    cells: list[Cell]
    line: int


@dataclass
class Table:
    """`above` are the rows over the header. `vehicle_places` are the rows of a matrix where routes
    are said to start or end.
    """

    source: Source
    header: Row
    rows: Iterable[Row]
    above: list[Row] = field(default_factory=list)
    vehicle_places: set[float] = field(default_factory=set)


def as_cell(value: object) -> Cell:
    """A value from a workbook, JSON or a DataFrame. Times become the text that a CSV would hold."""
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, Real) and not isinstance(value, bool):
        # Long whole numbers are ids, which a float would change.
        return "" if value != value else float(value) if abs(float(value)) < 1e15 else str(value)
    if isinstance(value, datetime):
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value.replace(tzinfo=None)) - datetime.min
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(value).strip()


def text_of(cell: Cell) -> str:
    """A cell as a name or a heading."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(cell: Cell) -> bool:
    """Whether a cell holds a number and nothing else."""
    return not isinstance(cell, str) or is_number(plain_digits(cell))


def number_of(source: Source, cell: Cell, what: str) -> float:
    """The number in a cell; raises `InputError` at the source's line, naming `what`."""
    if cell == "":
        raise source.error(f"{what} is not a number: the cell is empty")
    return (
        cell
        if not isinstance(cell, str) and math.isfinite(cell)
        else source.number(str(cell), what)
    )


def header_fit(rows: list[Row], headings: Headings) -> tuple[int, int]:
    """How well the likeliest header among a file's first rows fits, and which it is.

    The fit is the number of fields that it names; 1 for mere words above figures; 0 for no header.
    """
    fits = [0]
    for row, following in zip(rows, [*rows[1:], None], strict=False):
        texts = [text_of(cell) for cell in row.cells if cell != ""]
        known = headings.count(texts)
        words = len(texts) >= 3 and not any(map(is_numeric, texts))
        figures = (
            following and sum(bool(_HAS_DIGIT.match(text_of(c))) for c in following.cells) >= 2
        )
        fits.append(known if known >= 3 else int(bool(words and figures)))
    best = max(fits)
    return best, fits.index(best) - 1


def find_table(source: Source, rows: Iterator[Row], headings: Headings) -> tuple[int, Table | None]:
    """The table in these rows, if there is a header near their top, and that header's fit."""
    start = list(islice(rows, TITLE_LINES))
    fit, place = header_fit(start, headings)
    if not fit:
        return 0, None
    return fit, Table(source, start[place], chain(start[place + 1 :], rows), start[:place])
