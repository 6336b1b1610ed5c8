"""Tables in text: CSV with any usual separator, or columns parted by spaces."""

from collections.abc import Iterator

from ....common.source import Source
from ....common.table import guess_separator, split_rows
from .headings import Headings
from .table import Row, Table, find_table, header_fit


def text_rows(source: Source, separator: str) -> Iterator[Row]:
    """The rows that are not empty."""
    return (Row(list(cells), source.line) for cells in split_rows(source, separator))


def text_table(source: Source, headings: Headings, solomon_like: bool) -> Table | None:
    """The table in a text file, or None.

    A file that is `solomon_like` has a fleet line above its header. It is a table only if its
    header, cell for cell, names the columns in another order than Solomon's.
    """

    def fit_as_table(start: list[list[str]], separator: str) -> int:
        rows = [Row(list(cells), 0) for cells in start]
        fit, place = header_fit(rows, headings)
        return fit if fit and _is_table(rows[place:], separator, fit, headings, solomon_like) else 0

    separator, fit = guess_separator(source, fit_as_table)
    return find_table(source, text_rows(source, separator), headings)[1] if fit else None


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
