"""CSV as spreadsheets save it: any usual separator, and perhaps a title above the header."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice

from .files import unguard
from .source import Source

SEPARATORS = (",", ";", "\t", "|")
TITLE_LINES = 30


def plain_name(heading: object) -> str:
    """`Ready time (min)` and `READY_TIME` both become `readytime`."""
    return re.sub(r"[(\[].*?[)\]]|[^a-z0-9]", "", str(heading).lower())


def find_header(source: Source, is_header: Callable[[list[str]], bool]) -> tuple[str, int] | None:
    """The separator and the line of the first row that `is_header` accepts."""
    for text in islice(source.lines(), TITLE_LINES):
        for separator in SEPARATORS:
            if is_header([plain_name(cell) for cell in text[:10_000].split(separator)]):
                return separator, source.line
    return None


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


def read_rows(source: Source, separator: str, header_line: int) -> Iterator[list[str]]:
    """The header, then each row that is not empty, as long as the header."""
    width = 0
    for cells in split_rows(source, separator, header_line):
        if not width:
            width = max(place for place, cell in enumerate(cells, 1) if cell)
            source.require_distinct([cell.casefold() for cell in cells if cell], "column")
        if len(cells) < width or any(cells[width:]):
            raise source.error(f"the header has {width} columns and this row {len(cells)}")
        yield cells[:width]
