"""Excel workbooks (.xlsx), read with openpyxl a row at a time."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from ....common.errors import InputError
from ....common.source import Source
from .headings import Headings
from .table import Cell, Row, Table, as_cell, find_table

# Unpacked. A sheet of 5,000 stops with 50 columns takes about 10 MB.
MAX_STOPS_BYTES, MAX_MATRIX_BYTES = 2**27, 2**30
# Styles, names and texts become objects before any row is read. Excel allows 65,000 styles.
_READ_WHOLE = re.compile(r"(xl/)?[^/]+\.xml|.*\.rels|docProps/.*\.xml")
_MAX_PART_BYTES, _MAX_TEXTS_BYTES = 2**23, 2**24
_BYTES_A_CELL = 32
_LAST_ROW = 2**20
# Excel shows 24:00 and later as the first days of its calendar, which starts in 1900 or in 1904.
_DAYS_ZERO, _FIRST_DAYS = (datetime(1899, 12, 31), datetime(1904, 1, 1)), timedelta(days=5)


def is_workbook(source: Source) -> bool:
    """Told from the content. Raises `InputError` for the older binary format."""
    start = source.first_bytes(8)
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        message = "this is an old or password-protected workbook; save it as .xlsx or CSV"
        raise source.error(message, 0)
    return start.startswith(b"PK\3\4")


@contextmanager
def open_sheets(source: Source, limit: int) -> Iterator[dict[str, Iterator[Row]]]:
    """The rows of each visible sheet, by its name, if the workbook unpacks to `limit` bytes at most."""
    import openpyxl

    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))  # of styles and extensions
        with _reporting(source):
            with zipfile.ZipFile(source.path) as archive:
                _require_size(source, archive.infolist(), limit)
            books = []
            for data_only in (True, False):
                # As a file: openpyxl would judge a path by its suffix.
                file = stack.enter_context(source.path.open("rb"))
                book = openpyxl.load_workbook(
                    file, read_only=True, data_only=data_only, keep_links=False
                )
                books.append(stack.enter_context(closing(book)))
        pairs = zip(books[0].worksheets, books[1].worksheets, strict=True)
        yield {v.title: _rows(source, v, f, limit) for v, f in pairs if v.sheet_state == "visible"}


@contextmanager
def workbook_table(source: Source, headings: Headings, sheet: str | None) -> Iterator[Table]:
    """The table on the named sheet, or on the only one that lists stops. Raises `InputError`."""
    with open_sheets(source, MAX_STOPS_BYTES) as sheets:
        names = [name for name in sheets if sheet is None or name.casefold() == sheet.casefold()]
        if not names:
            raise source.error(f"there is no sheet {sheet!r}, only {_listed(list(sheets))}", 0)
        found = {name: find_table(source, sheets[name], headings) for name in names}
        best = max(fit for fit, _ in found.values())
        rivals = [name for name, (fit, _) in found.items() if fit >= min(best, 4)]
        table = found[rivals[0]][1]
        if table is None:
            raise source.error("no sheet has a row of headings with stops under it", 0)
        if len(rivals) > 1:
            raise source.error(f"choose one of the sheets {_listed(rivals)} with --sheet", 0)
        if len(names) > 1:
            others = _listed([name for name in names if name != rivals[0]])
            source.notice(
                f"stops and fleet are read from the sheet {rivals[0]!r}, not from {others}"
            )
        yield table


def _require_size(source: Source, parts: list[zipfile.ZipInfo], limit: int) -> None:
    if sum(part.file_size for part in parts) > limit:
        raise source.error(f"a workbook may unpack to {limit >> 20} MB at most", 0)
    for part in parts:
        most = _MAX_TEXTS_BYTES if "sharedStrings" in part.filename else _MAX_PART_BYTES
        if _READ_WHOLE.fullmatch(part.filename) and part.file_size > most:
            message = f"its {part.filename} may unpack to {most >> 20} MB at most"
            raise source.error(f"{message}; save the sheet as CSV", 0)


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names))


@contextmanager
def _reporting(source: Source) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    # What a broken workbook raises depends on which of its many parsers meets the fault.
    except Exception as fault:
        message = f"this is not a text file, nor a sound .xlsx workbook ({str(fault)[:80]})"
        raise source.error(f"{message}; save it as .xlsx or CSV", 0) from None


def _rows(source: Source, values: Any, formulas: Any, limit: int) -> Iterator[Row]:
    """A formatted cell far to the right makes a row long, so only the stored cells are looked at."""
    from openpyxl.cell.read_only import EMPTY_CELL

    width = spanned = kept = 0
    with _reporting(source):
        for sheet in (values, formulas):
            sheet.reset_dimensions()  # some programs state them wrongly
        both = islice(zip(values.iter_rows(), formulas.iter_rows(), strict=True), _LAST_ROW)
        for line, (row, written) in enumerate(both, 1):
            stored = [own for own in written if own is not EMPTY_CELL]
            found = {own.column - 1: _cell(row[own.column - 1], own) for own in stored}
            last = max((place for place, cell in found.items() if cell != ""), default=-1)
            cells = [found.get(place, "") for place in range(last + 1)]
            spanned, kept = (
                spanned + len(row),
                kept + max(len(stored), len(cells), width * bool(cells)),
            )
            if spanned > limit or kept > limit // _BYTES_A_CELL:
                message = f"a sheet may have {limit // _BYTES_A_CELL:,} cells, and span {limit:,}"
                raise source.error(f"{message}; delete its unused columns, or save it as CSV", line)
            if cells:
                # A workbook does not store the empty cells at the end of a row.
                width = max(width, len(cells))
                yield Row(cells + [""] * (width - len(cells)), line)


def _cell(cell: Any, written: Any) -> Cell:
    value = cell.value
    if value is None and written.data_type == "f" and cell.data_type != "str":
        return "(a formula without its result)"
    for zero in _DAYS_ZERO:
        if isinstance(value, datetime) and zero <= value < zero + _FIRST_DAYS:
            value -= zero
    return as_cell(value)
