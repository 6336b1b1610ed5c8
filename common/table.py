"""CSV as spreadsheets save it: any usual separator, and perhaps a title above the header."""

import csv
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import dropwhile, islice
from typing import Any

from .errors import InputError
from .files import unguard
from .source import Source, is_number, plain_digits

TITLE_LINES = 30
_SEPARATORS = (",", ";", "\t", "|", " ")
# What shows that a cell holds a likelier separator: spaces stand in names, and commas in numbers.
_UNDIVIDED = {" ": re.compile(r"[;|]|\D,|,(?!\d)"), ",": re.compile(r"^[\d.]+[;\t|][\d.]+$")}
# How well a file's first rows, as a separator parts them, suit a reader. More is better.
Fit = Callable[[list[list[str]], str], Any]


def plain_name(heading: object) -> str:
    """`Ready time (min)` and `READY_TIME` both become `readytime`."""
    return re.sub(r"[(\[].*?[)\]]|[^a-z0-9]", "", str(heading).lower())


def guess_separator(source: Source, fit: Fit, first_line: int = 1) -> tuple[str, Any]:
    """The separator that fits best, and its fit. Leaves no trace on the source."""

    def fit_of(separator: str) -> Any:
        rows: list[list[str]] = []
        with suppress(InputError):
            rows.extend(islice(split_rows(source.afresh(), separator, first_line), TITLE_LINES))
        return fit(rows, separator)

    return max(((mark, fit_of(mark)) for mark in _SEPARATORS), key=lambda tried: tried[1])


def numbers_set_apart(rows: list[list[str]], separator: str) -> tuple[int, bool]:
    """The `Fit` of a table of numbers."""
    rows = [row[:50] for row in rows if len(row) > 1]
    if undivided := _UNDIVIDED.get(separator):
        rows = [row for row in rows if not any(map(undivided.search, row))]
    # A comma may be a decimal mark; the others never are.
    return sum(is_number(plain_digits(cell)) for row in rows for cell in row), separator != ","


def split_rows(source: Source, separator: str, first_line: int = 1) -> Iterator[list[str]]:
    """The trimmed cells of each row that is not empty. A space as separator means any white space."""
    if separator == ";":
        source.note_semicolons()
    lines: Iterator[str] = islice(source.raw_lines(), first_line - 1, None)
    if separator == " ":
        lines = (" ".join(text.split()) for text in lines)
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            cells = [unguard(cell.strip().strip("\x1a\ufeff")) for cell in row]
            if any(cells):
                yield cells
    except csv.Error as fault:
        raise source.error(f"this is not valid CSV: {fault}") from None


def read_rows(source: Source, headings: set[str]) -> Iterator[list[str]]:
    """The header, then each row that is not empty, as long as the header.

    The header is the first row with two of these `headings`, which are plain names.
    """

    def count(row: list[str]) -> int:
        return len(headings.intersection(map(plain_name, row)))

    separator, fit = guess_separator(source, lambda rows, _: max(map(count, rows), default=0))
    if fit < 2:
        return
    width = 0
    for cells in dropwhile(lambda row: count(row) < 2, split_rows(source, separator)):
        if not width:
            width = max(place for place, cell in enumerate(cells, 1) if cell)
            source.require_distinct([cell.casefold() for cell in cells if cell], "column")
        if len(cells) < width or any(cells[width:]):
            raise source.error(f"the header has {width} columns and this row {len(cells)}")
        yield cells[:width]
