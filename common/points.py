"""The points of a reference front."""

import json
import re

import numpy as np

from .files import AnyPath
from .source import Source, is_number
from .table import plain_name, split_rows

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
    header, separator = _layout(source)
    names = [plain_name(name) for name in header.split(None if separator == " " else separator)]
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


def _layout(source: Source) -> tuple[str, str]:
    """The line above the first point, and the separator. Leaves the source at that point's line."""
    header = ""
    for text in source.lines():
        words = re.findall(r'[^\s,;"]+', text)
        if not any(map(is_number, words[:1] + words[-1:])):
            header = text
        elif ";" in text:
            return header, ";"
        elif (
            "," in text and "\t" not in text and ("," in header or " " not in text or ", " in text)
        ):
            return header, ","
        else:
            return header, "\t" if "\t" in text and "\t" in header else " "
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
