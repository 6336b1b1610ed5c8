"""The points of a reference front."""

import re

import numpy as np

from .files import AnyPath
from .long_json import JsonSource, load_slimmed
from .source import SPREADSHEET_ERROR, Source, is_number
from .table import guess_separator, numbers_set_apart, plain_name, split_rows

_OBJECTIVES = ("distance", "waiting")
_WAITING = re.compile("wait|idle", re.IGNORECASE)
_DISTANCE = re.compile(r"dist|length|\bkm\b", re.IGNORECASE)
_ROW_NAMES = ("", "index", "id", "no", "nr", "row", "point", "solution", "unnamed0")


def holds_json(path: AnyPath) -> bool:
    return next(Source(path).lines(), "").startswith("{")


def read_points(path: AnyPath) -> np.ndarray:
    """The objectives in a front file, or in a text file with one point a line.

    Row names are left out. Where a header puts waiting first, the first two columns change places.
    """
    if holds_json(path):
        return _points_of_front_file(JsonSource(path))
    source = Source(path)
    above = _lines_above(source)
    first_line = source.line
    separator, _ = guess_separator(source, numbers_set_apart, first_line)
    rows = [(_trimmed(cells), source.line) for cells in split_rows(source, separator, first_line)]
    first, width = rows[0][0], len(rows[-1][0])
    # pandas heads columns without names 0, 1, ..., and leaves the corner above its index empty.
    if first[0] == "" and first[1:] == _counted(width - 1) and len(rows) > 1:
        above, rows = [separator.join(first)], rows[1:]
    headings = _headings(source, above, separator, width)
    skipped = int(width > 2 and bool(headings) and plain_name(headings[0]) in _ROW_NAMES)
    points: list[list[float]] = []
    for cells, source.line in rows:
        points.append([source.number(cell, "an objective") for cell in cells[skipped:]])
        if len(points[-1]) < 2 or len(points[-1]) != len(points[0]):
            raise source.error("every point needs the same number of objectives, two or more")
    source.settle_marks()
    found = np.array(points)
    if not headings and first == _counted(width) and _is_header(source, found, separator):
        found = found[1:]
    if headings and _WAITING.search(headings[skipped]) and not _DISTANCE.search(headings[skipped]):
        found[:, :2] = found[:, [1, 0]]
    return found


def _counted(count: int) -> list[str]:
    return list(map(str, range(count)))


def _trimmed(cells: list[str]) -> list[str]:
    while not cells[-1]:
        cells.pop()
    return cells


def _lines_above(source: Source) -> list[str]:
    """Stops at the first point."""
    above: list[str] = []
    for text in source.raw_lines():
        words = re.findall(r'[^\s,;|"\ufeff]+', text)
        is_comment = text.lstrip().startswith("#") and not SPREADSHEET_ERROR.match(text.lstrip())
        if not is_comment and any(map(is_number, words[:1] + words[-1:])):
            return above
        above += [text.strip("\r\n\ufeff")] * bool(words)
    raise source.error("the front has no point", 0)


def _headings(source: Source, above: list[str], separator: str, width: int) -> list[str]:
    """One for each column, or none. A line that names the waiting goes before a later one of units."""
    naming = [text for text in above if _WAITING.search(text)]
    for text in [*naming[::-1], *above[-1:]]:
        bare = re.sub(r"^\s*#+ *|[(\[].*?[)\]]", "", text)
        for cells in (bare.split(separator), re.split("[,;|]", bare), bare.split()):
            cells = [cell.strip(' \t"') for cell in cells]
            if any(cells) and len(cells := _trimmed(cells)) == width:
                return cells
            if len(cells) == width - 1 > 1 and text.startswith('"'):  # R's write.table
                return ["", *cells]
        # Waiting is named first, but in words that do not part into the columns.
        waiting, distance = _WAITING.search(bare), _DISTANCE.search(bare)
        if waiting and distance and waiting.start() < distance.start():
            cure = "head them with one word each, such as distance and waiting"
            raise source.error(f"{text[:60]!r} does not say which column is which; {cure}", 0)
    return []


def _is_header(source: Source, points: np.ndarray, separator: str) -> bool:
    """Of a first row 0, 1. As a point of a front, it would beat none of the others."""
    beaten = (points[1:] >= points[0]).all(axis=1)
    if len(beaten) and beaten.mean() >= 0.5:
        return True
    if len(beaten) and (beaten.any() or separator != " "):
        cure = "head the columns with names, or write 0.0 for a point"
        raise source.error(f"the first row may be a point, or pandas' header; {cure}", 0)
    return False


def _points_of_front_file(source: Source) -> np.ndarray:
    def slim(entry: dict[str, object]) -> dict[str, object]:
        return {name: entry[name] for name in (*_OBJECTIVES, "solutions") if name in entry}

    try:
        solutions = load_slimmed(source, slim)["solutions"]
        points = [[solution[name] for name in _OBJECTIVES] for solution in solutions]
        return np.asarray_chkfinite(points, float).reshape(-1, 2)
    except (KeyError, TypeError, ValueError, RecursionError):
        raise source.error(
            "this is not a front file with two finite objectives a point", 0
        ) from None
