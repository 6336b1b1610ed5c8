"""Which row of a matrix without labels belongs to which site."""

import re

import numpy as np

from ....common.source import Source
from ... import geometry
from ...instance_builder import InstanceBuilder

# Roads follow straight lines this well at least, as a correlation; a shuffled matrix does not.
_LEAST_FIT = 0.75
# By how much an order must cut the misfit of the file's own to take its place.
_MISFIT_RATIO = 0.5
_FEWEST_SITES, _MOST_SITES = 4, 200


def rows_of_sites(source: Source, values: np.ndarray, builder: InstanceBuilder) -> list[int]:
    """The order of the file; or that of the stops' numbers, where the positions show it to be meant.

    Sorting a table or the keys of JSON moves the stops, and leaves the matrix as it was.
    """
    ids = list(builder.sites)
    listed = builder.places or list(range(len(ids)))
    by_number = sorted(range(len(ids)), key=lambda site: _natural(ids[site]))
    orders = [[0, *filter(None, by_number)], by_number] if all(map(_has_number, ids[1:])) else []
    orders.append([0, *sorted(range(1, len(ids)), key=listed.__getitem__)])  # the depot first
    others = [rows for order in orders if (rows := np.argsort(order).tolist()) != listed]
    if not others:
        return listed
    own, *fits = (_fit(values, rows, builder) for rows in (listed, *others))
    if max(fits) >= _LEAST_FIT and 1 - max(fits) < _MISFIT_RATIO * (1 - own):
        source.notice(
            "as the positions show, the matrix has the stops by their numbers or the depot first, "
            "and it is read so"
        )
        return others[fits.index(max(fits))]
    # Only a program puts 10 before 2, and it may have done so after the matrix was made.
    if own < _LEAST_FIT and ids[1:] == sorted(ids[1:]) != sorted(ids[1:], key=_natural):
        raise source.error(
            "the stops are sorted as texts, with 10 before 2, and the matrix may not be; label its "
            "rows and columns with the stops' ids, or put both in the order of their numbers",
            0,
        )
    return listed


def _has_number(name: str) -> bool:
    return any(map(str.isdecimal, name))


def _natural(name: str) -> list[str]:
    return [part.zfill(30) if part.isdecimal() else part for part in re.split(r"(\d+)", name)]


def _fit(values: np.ndarray, rows: list[int], builder: InstanceBuilder) -> float:
    """The correlation of the values with straight lines; 0 where that cannot be told."""
    points = builder.coordinates
    if points is None or len(points) < _FEWEST_SITES:
        return 0.0
    sample = np.arange(0, len(points), 1 + len(points) // _MOST_SITES)
    start, end = sample[np.argwhere(~np.eye(len(sample), dtype=bool)).T]
    stated = values[np.take(rows, start), np.take(rows, end)]
    known = np.isfinite(stated) & (stated > 0)
    pairs = np.array([stated, geometry.lengths(points[start], points[end], builder.degrees)])[
        :, known
    ]
    return float(np.corrcoef(pairs)[0, 1]) if known.any() and pairs.std(axis=1).all() else 0.0
