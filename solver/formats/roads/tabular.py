"""Matrices in rows of cells: a square with or without labels, or rows of from, to and value."""

import re
from array import array
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice, takewhile, zip_longest

import numpy as np

from ....common.source import Source
from ....common.table import TITLE_LINES, guess_separator, numbers_set_apart
from ...instance import MAX_CUSTOMERS
from ...instance_builder import InstanceBuilder
from ..tables.delimited import text_rows
from ..tables.headings import MATRIX_NAMES, unit_in, words_of
from ..tables.table import Cell, Row, is_numeric, text_of
from .matrix import Matrix, entries, entry, is_entry, loosely

MAX_SITES = MAX_CUSTOMERS + 1
_ENDS = (
    re.compile(
        r"(from|origin|orig|source|src|start|input|i)( ?(id|node|stop|name|location|index))*"
    ),
    re.compile(r"(to|destination|dest|dst|target|end|j)( ?(id|node|stop|name|location|index))*"),
)


def matrix_rows(source: Source) -> Iterator[Row]:
    """The rows of a text file, under the separator that sets the most numbers apart."""
    separator, _ = guess_separator(source, numbers_set_apart)
    return text_rows(source, separator)


def read_tabular(
    source: Source, rows: Iterator[Row], kind: str, builder: InstanceBuilder
) -> Matrix:
    """The matrix of a `kind`, distance or time, for the builder's sites. Raises `InputError`."""
    names = {loosely(name) for column in (builder.sites, *builder.aliases) for name in column}
    start = list(islice(rows, TITLE_LINES))
    while (
        len(start) > 1
        and sum(cell != "" for cell in start[0].cells) == 1
        and not is_numeric(start[0].cells[0])
    ):
        start.pop(0)  # a title
    if len(start) < 2:
        raise source.error("there is no matrix", 0)
    header = [" ".join(words_of(text_of(cell))) for cell in start[0].cells]
    ends = [[k for k, name in enumerate(header) if end.fullmatch(name)] for end in _ENDS]
    named = all(ends) and not {header[ends[0][0]], header[ends[1][0]]} <= names
    if named or _are_pairs(start):
        places = (ends[0][0], ends[1][0]) if named else (0, 1)
        headed = named or not is_entry(start[0].cells[-1])
        value = _value_column(source, start[0], header, places, kind) if headed else 2
        matrix = _from_pairs(source, chain(start[headed:], rows), *places, value, builder)
        matrix.unit = unit_in(header[value], kind) if headed else None
        return matrix
    return _from_square(source, _one_label_column(start, rows, names), names, len(builder.sites))


def _one_label_column(start: list[Row], rest: Iterator[Row], names: set[str]) -> Iterator[Row]:
    """The rows with their labels first, and without a margin or other columns of words."""
    body = [row.cells for row in start[1:]]
    columns = [[cell for cell in cells if cell != ""] for cells in zip_longest(*body, fillvalue="")]
    worded = [k for k, cells in enumerate(columns) if cells and not any(map(is_entry, cells))]
    margin = list(
        takewhile(
            lambda k: not columns[k] and start[0].cells[k : k + 2] == ["", ""], range(len(columns))
        )
    )
    first = len(margin)
    if not margin and worded in ([], [0]):
        return chain(start, rest)
    ids = [k for k in (*worded, first) if names & {loosely(text_of(c)) for c in columns[k]}]
    label = next(iter(ids or worded or [first]))
    # Where names label the rows, a first column headed `id` is no part of the matrix either.
    spare = (
        [first] if worded and loosely(text_of(start[0].cells[first])) in ("", "id", "no") else []
    )
    dropped = {*margin, *worded, *spare, label}
    return (
        Row(
            [*cells[label : label + 1], *(c for k, c in enumerate(cells) if k not in dropped)], line
        )
        for cells, line in chain(start, rest)
    )


def _are_pairs(rows: list[Row]) -> bool:
    """Three or four columns, and more rows than a square of that width could have."""
    width = max(len(row.cells) for row in rows)
    worded = all(not is_entry(row.cells[1]) for row in rows if len(row.cells) > 1)
    return 3 <= width <= 4 and (len(rows) > width + 1 or worded)


def _value_column(
    source: Source, row: Row, header: list[str], ends: tuple[int, int], kind: str
) -> int:
    others = [place for place, name in enumerate(header) if name and place not in ends]
    rival = MATRIX_NAMES["time" if kind == "distance" else "distance"]
    fitting = [place for place in others if MATRIX_NAMES[kind].search(header[place])]
    fitting = fitting or [
        place for place in others if len(others) == 1 and not rival.search(header[place])
    ]
    if len(fitting) != 1:
        found = ", ".join(repr(text_of(cell)) for cell in row.cells)
        raise source.error(f"one column must be named {kind}; the headings are {found}", row.line)
    return fitting[0]


def _from_pairs(
    source: Source, rows: Iterable[Row], start: int, end: int, value: int, builder: InstanceBuilder
) -> Matrix:
    place: dict[str, int] = {}
    spelling = {loosely(name): name for name in builder.sites}

    @cache
    def place_of(cell: Cell) -> int:
        name = text_of(cell)
        name = name if name in builder.sites else spelling.get(loosely(name), name)
        return place.setdefault(name, len(place))

    starts, ends, lines, values = array("i"), array("i"), array("i"), array("d")
    for cells, source.line in rows:
        if len(cells) <= max(start, end, value) or "" in (cells[start], cells[end]):
            raise source.error("a row needs from, to and a value")
        starts.append(place_of(cells[start]))
        ends.append(place_of(cells[end]))
        lines.append(source.line)
        values.append(entry(source, cells[value]))
        if len(place) > MAX_SITES or len(values) > 2 * MAX_SITES**2:
            raise source.error(f"a matrix may have {MAX_SITES:,} sites at most")
    matrix, at = np.full((len(place), len(place)), np.nan), (np.array(starts), np.array(ends))
    if not place:
        raise source.error("there is no matrix", 0)
    matrix[at] = values
    labels = list(place)
    for row in np.flatnonzero(~np.isclose(matrix[at], values, 0, 0, equal_nan=True))[:1]:
        message = (
            f"from {labels[starts[row]]} to {labels[ends[row]]} has another value further down"
        )
        raise source.error(message, lines[row])
    return Matrix(source, matrix, labels, labels)


def _from_square(source: Source, rows: Iterator[Row], names: set[str], sites: int) -> Matrix:
    first = next(rows)
    top, side, lines, body = _trimmed(first.cells), [first.cells[0]], [first.line], [np.zeros(0)]
    for cells, source.line in rows:
        side.append(cells[0])
        lines.append(source.line)
        body.append(entries(source, _trimmed(cells)[1:]))
        if max(len(body), len(cells)) > MAX_SITES + 1:
            raise source.error(f"a matrix may have {MAX_SITES:,} sites at most")
    width = max(len(top), 1 + max(map(len, body)))
    if len(top) == width - 1 == len(side) - 1 and _same(top, side[1:]) and len(side) > sites:
        top, side[0] = ["", *top], ""  # R leaves out the corner
    above, left = _labelled(top, side, width, names, sites)
    if above and len(top) < width:
        raise source.error("a row has more values than there are labels above them", 0)
    # The last row of a lower triangle may leave off its diagonal.
    width += not above and not left and width == len(side) - 1
    values = np.full((len(side), width), np.nan)
    for row, source.line in enumerate(lines):
        values[row, 1 : 1 + len(body[row])] = body[row]
        if not left and (row or not above):
            values[row, 0] = entry(source, side[row])
    if not above:
        source.line = first.line
        values[0, 1 : len(top)] = entries(source, top[1:])
    return Matrix(
        source,
        values[int(above) :, int(left) :],
        list(map(text_of, side[above:])) if left else None,
        list(map(text_of, top[left:])) if above else None,
    )


def _labelled(
    top: list[Cell], side: list[Cell], width: int, names: set[str], sites: int
) -> tuple[bool, bool]:
    """Whether the first row and the first column are labels. Ids may be numbers, so shape counts."""
    above, left = (not all(map(is_entry, cells[1:])) for cells in (top, side))
    if above and left:
        return True, True
    if len(top) == width == len(side) - 1:
        return True, False
    if width == len(side) + 1 and len(side) >= sites:
        return False, True
    # A symmetric matrix without labels has a first row like its first column too.
    known = all(names & {loosely(text_of(cell)) for cell in cells[1:]} for cells in (top, side))
    cornered = top[0] == "" or not is_entry(top[0])
    both = (
        above or left or (len(side) > sites and (cornered or (known and _same(top[1:], side[1:]))))
    )
    return both, both


def _same(one: list[Cell], other: list[Cell]) -> bool:
    labels = [sorted(loosely(text_of(cell)) for cell in cells) for cells in (one, other)]
    return labels[0] == labels[1] and len(set(labels[0])) == len(one)


def _trimmed(cells: list[Cell]) -> list[Cell]:
    last = max((place for place, cell in enumerate(cells) if cell != ""), default=0)
    return cells[: last + 1]
