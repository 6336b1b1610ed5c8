"""The points of a reference front."""

import json
import re

import numpy as np

from .files import AnyPath
from .source import Source, is_number
from .table import guess_separator, numbers_set_apart, plain_name, split_rows

_OBJECTIVES = ("distance", "waiting")


def holds_json(path: AnyPath) -> bool:
    return next(Source(path).lines(), "").startswith("{")


def read_points(path: AnyPath) -> np.ndarray:
    """The objectives in a front file, or in a text file with one point a line.

    Where a header puts waiting before distance, the two change places.
    """
    source = Source(path)
    if holds_json(path):
        return _points_of_front_file(source)
    header = _header(source)
    separator, _ = guess_separator(source, numbers_set_apart, source.line)
    headings = (
        header.split(separator) if separator != " " and separator in header else header.split()
    )
    names = list(map(plain_name, headings))
    places = [k for wanted in _OBJECTIVES for k, name in enumerate(names) if wanted in name]
    points: list[list[float]] = []
    for cells in split_rows(source, separator, source.line):
        while not cells[-1]:
            cells.pop()
        if sorted(places) == [0, 1] and len(cells) > 1:
            cells[:2] = [cells[place] for place in places]
        points.append([source.number(cell, "an objective") for cell in cells])
        if len(cells) < 2 or len(cells) != len(points[0]):
            raise source.error("every point needs the same number of objectives, two or more")
    source.settle_marks()
    return np.array(points)


def _header(source: Source) -> str:
    """The last line above the points that names both objectives. Stops at the first point."""
    header = ""
    for text in source.lines():
        words = re.findall(r'[^\s,;|"]+', text)
        if any(map(is_number, words[:1] + words[-1:])):
            return header
        if all(name in text.lower() for name in _OBJECTIVES):
            header = text.lstrip("# ")
    raise source.error("the front has no point", 0)


def _points_of_front_file(source: Source) -> np.ndarray:
    try:
        solutions = json.loads(source.text())["solutions"]
        points = [[solution[name] for name in _OBJECTIVES] for solution in solutions]
        return np.asarray_chkfinite(points, float).reshape(-1, 2)
    except (KeyError, TypeError, ValueError, RecursionError):
        raise source.error(
            "this is not a front file with two finite objectives a point", 0
        ) from None
