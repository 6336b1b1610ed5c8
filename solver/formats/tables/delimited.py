"""Tables in text: CSV with any usual separator, or columns parted by spaces."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from ....common.errors import InputError
from ....common.source import Source
from ....common.table import SEPARATORS, TITLE_LINES, split_rows
from .headings import Headings
from .table import Row, Table, find_table, header_fit


def text_rows(source: Source, separator: str) -> Iterator[Row]:
    """The rows that are not empty."""
    return (Row(list(cells), source.line) for cells in split_rows(source, separator))


def first_rows(source: Source, separator: str) -> list[Row]:
    """The start of the file as this separator parts it. Leaves no trace on the source."""
    rows: list[Row] = []
    with suppress(InputError):
        rows.extend(islice(text_rows(Source(source.path, source.encoding), separator), TITLE_LINES))
    return rows


def text_table(source: Source, headings: Headings, solomon_like: bool) -> Table | None:
    """The table in a text file, or None.

    A file that is `solomon_like` has a fleet line above its header. It is a table only if its
    header, cell for cell, names the columns in another order than Solomon's.
    """
    best, chosen = 0, ""
    for separator in (*SEPARATORS, " "):
        rows = first_rows(source, separator)
        fit, place = header_fit(rows, headings)
        if fit > best and _is_table(rows[place:], separator, fit, headings, solomon_like):
            best, chosen = fit, separator
    return find_table(source, text_rows(source, chosen), headings)[1] if chosen else None


def _is_table(
    rows: list[Row], separator: str, fit: int, headings: Headings, solomon_like: bool
) -> bool:
    if separator != " " and not solomon_like:
        return True
    header, *below = ([cell for cell in row.cells if cell != ""] for row in rows[:2])
    fields = [headings.field_of(str(cell)) for cell in header]
    aligned = bool(below) and len(below[0]) == len(header)
    if fields[1:] == ["x", "y", "demand", "ready", "due", "service"] and solomon_like:
        return bool(headings.own)
    return aligned and fit >= (3 if headings.own else 6)
