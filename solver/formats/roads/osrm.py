"""Matrices in JSON: what OSRM's table service returns, and plain lists or objects of numbers."""

from typing import Any

import numpy as np

from ....common.source import Source
from ....common.table import plain_name
from ... import geometry
from ...instance_builder import InstanceBuilder
from ..tables.headings import unit_in
from ..tables.records import KeyedMatrix, take_matrices
from ..tables.table import Row, as_cell
from .matrix import Matrix
from .tabular import MAX_SITES, read_tabular

MAX_CHARACTERS = 2**29
_OSRM_KEYS = {"distance": "distances", "time": "durations"}
# How far a waypoint may lie from its stop, in kilometres, beyond what OSRM says that it moved it.
_SNAPPED = 0.5


def is_osrm(content: Any) -> bool:
    """Whether the values are seconds and metres, as OSRM and the services modelled on it give."""
    return isinstance(content, dict) and bool(content.keys() & {"code", "durations", "sources"})


def json_matrices(
    source: Source, content: Any, kinds: list[str], builder: InstanceBuilder
) -> dict[str, Matrix]:
    """Those of these `kinds` that a file of matrices holds. Raises `InputError`."""
    osrm = is_osrm(content)
    if osrm and plain_name(content.get("code") or "Ok") != "ok":
        raise source.error(
            f"OSRM answered {content['code']}: {content.get('message', 'no table')}", 0
        )
    if (keyed := take_matrices(source, content)) or osrm:
        return {k: keyed_matrix(source, keyed[k], k, builder, osrm) for k in kinds if k in keyed}
    if isinstance(content, dict):
        content = next((v for key, v in content.items() if plain_name(key) == "matrix"), content)
    return {kind: _plain_matrix(source, content, kind, builder) for kind in kinds}


def keyed_matrix(
    source: Source, keyed: KeyedMatrix, kind: str, builder: InstanceBuilder, osrm: bool = False
) -> Matrix:
    """In the unit that its key names; in metres or seconds if it is part of an answer of OSRM's."""
    matrix = _plain_matrix(source, keyed.values, kind, builder)
    matrix.unit = matrix.unit or unit_in(keyed.key, kind)
    if keyed.key == _OSRM_KEYS[kind] and (osrm or keyed.parent.keys() & {"code", "sources"}):
        matrix.unit = 1
        _require_same_places(source, keyed.parent, builder)
    return matrix


def _plain_matrix(source: Source, content: Any, kind: str, builder: InstanceBuilder) -> Matrix:
    if isinstance(content, dict) and content and all(isinstance(v, dict) for v in content.values()):
        content = [
            {"from": a, "to": b, kind: v} for a, row in content.items() for b, v in row.items()
        ]
    if isinstance(content, list) and content and all(isinstance(item, dict) for item in content):
        names = list(content[0])
        cells = (
            [as_cell(np.inf if (v := item.get(name, "")) is None else v) for name in names]
            for item in content
        )
        return read_tabular(source, (Row(row, 0) for row in (list(names), *cells)), kind, builder)
    return Matrix(source, _square_of(source, content))


def _square_of(source: Source, rows: Any) -> np.ndarray:
    """A list of equally long lists of numbers, where null is no road. Raises `InputError`."""
    if not (
        isinstance(rows, list)
        and 0 < len(rows) <= MAX_SITES
        and all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows)
        and all(set(map(type, row)) <= {int, float, type(None)} for row in rows)
    ):
        raise source.error(f"a matrix must be up to {MAX_SITES:,} equally long lists of numbers", 0)
    return np.nan_to_num(np.array(rows, float), copy=False, nan=np.inf, posinf=np.inf)


def _require_same_places(source: Source, content: dict[str, Any], builder: InstanceBuilder) -> None:
    """An answer has no ids, so one for another order of the stops would pass for this one's."""
    sites = list(builder.sites.values())
    found = {}
    for key in ("sources", "destinations"):
        try:
            found[key] = np.array(
                [[*p["location"], p.get("distance", 0)] for p in content[key]], float
            )
        except (KeyError, TypeError, ValueError):
            continue
    found = {key: points for key, points in found.items() if points.shape == (len(sites), 3)}
    if len(found) == 2 and not np.allclose(
        found["sources"][:, :2], found["destinations"][:, :2], 0, 1e-3
    ):
        raise source.error("its sources and destinations differ; ask for the whole table", 0)
    beyond = max(builder.matrix_rows or [0]) >= len(sites)
    if not found or beyond or not builder.degrees or any(site.x is None for site in sites):
        return
    points = next(iter(found.values()))[builder.matrix_rows or builder.places or slice(None)]
    own = np.array([(site.x, site.y) for site in sites], float)
    gaps = geometry.lengths(own, points[:, :2], True)
    for row in np.flatnonzero(gaps > _SNAPPED + points[:, 2] / 1000)[:1]:
        raise source.error(
            f"its waypoint for {sites[row].id} lies {gaps[row]:.1f} km from that stop; ask for the "
            "stops in the order of their file, each as longitude,latitude",
            0,
        )
