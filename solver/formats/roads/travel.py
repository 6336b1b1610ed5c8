"""Gives a builder the distances and travel times that the options name, in its own units."""

from pathlib import Path

import numpy as np

from ....common.source import Source
from ... import geometry
from ...instance import Instance
from ...instance_builder import InstanceBuilder
from ...read_options import TIME_UNITS, ReadOptions
from ...timeline import MINUTE, Timeline
from ..tables.headings import MATRIX_NAMES, words_of
from ..tables.records import is_json, load_json
from ..tables.workbook import MAX_MATRIX_BYTES, is_workbook, open_sheets
from .matrix import Matrix
from .osrm import MAX_CHARACTERS, is_osrm, json_matrices
from .tabular import matrix_rows, read_tabular

_OPTIONS = {"distance": "distances", "time": "times"}
# Past this, a plan's distance says more of its format's rounding than of the plan.
_GRAVE_LOSS = 0.5
# By the seconds in a unit: where the last window may end, and not be a day's in a larger unit.
_LAST_DUE: dict[float, tuple[float, float]] = {
    1: (2880, np.inf),
    MINUTE: (48, 10_080),
    3600: (0, 48),
}


def finish(
    builder: InstanceBuilder,
    source: Source,
    options: ReadOptions,
    own: dict[str, Matrix] | None = None,
) -> Instance:
    """Add the travel that the options name and build the instance, with a notice for each doubt.

    `source` is the instance's file, and `own` the matrices in it. Raises `InputError`.
    """
    source.settle_marks()
    _add_travel(builder, source, options, own or {})
    instance = builder.build(options)
    points, rounding = instance.coordinates, instance._rounding
    if builder.distance is not None or points is None:
        return instance
    if finer := geometry.finer_rounding(points, builder.degrees, rounding):
        loss = geometry.rounding_loss(points, builder.degrees, rounding)
        text = (
            f"rounding ({rounding}) changes the distances by about {loss:.0%}; "
            f"--rounding {finer} keeps them"
        )
        if loss > _GRAVE_LOSS and options.rounding is None:
            raise source.error(text, 0)
        source.notice(text)
    return instance


def _add_travel(
    builder: InstanceBuilder, source: Source, options: ReadOptions, matrices: dict[str, Matrix]
) -> None:
    if builder.timeline.unit is None and options.time_unit:
        builder.timeline = Timeline(TIME_UNITS[options.time_unit], TIME_UNITS[options.time_unit])
    files = {kind: options.matrix_file(option, source.path) for kind, option in _OPTIONS.items()}
    for path in dict.fromkeys(filter(None, files.values())):
        asked = [kind for kind in files if files[kind] == path]
        spare = [
            kind for kind in files if not files[kind] and not (kind == "time" and options.speed)
        ]
        matrices |= _read(path, options, asked, spare, builder)
    timeline = builder.timeline
    if "distance" in matrices:
        metres = matrices["distance"].unit if timeline.unit or options.speed else None
        builder.distance = _converted(matrices["distance"].for_sites(builder), metres, 1000)
    if "time" in matrices:
        seconds = matrices["time"].unit or timeline.plain_unit
        builder.travel_time = _converted(
            matrices["time"].for_sites(builder), seconds, timeline.unit
        )
        if matrices["time"].unit and not timeline.unit:
            _require_windows_in(matrices["time"].unit, builder, source)
    placed = all(site.x is not None for site in builder.sites.values())
    if builder.distance is None and builder.travel_time is not None and not placed:
        source.notice("there are neither positions nor --distances, so distance is travel time")
        builder.distance = builder.travel_time.copy()
    if builder.travel_time is None and not options.speed:
        _require_pace(builder, source)


def _require_pace(builder: InstanceBuilder, source: Source) -> None:
    """Only among bare numbers, as in the benchmark sets, does a unit of distance take one of time."""
    if builder.degrees or builder.timeline.pattern:
        cause = "positions are in degrees" if builder.degrees else "windows are times of day"
        raise source.error(
            f"the {cause}, and travel times are unknown: give --speed in km/h, or --times", 0
        )
    if builder.timeline.origin:
        source.notice("with no --speed or --times, a unit of distance takes a second")


def _require_windows_in(seconds: float, builder: InstanceBuilder, source: Source) -> None:
    """Windows that state no unit have the matrix's, if no other would make a working day of them."""
    last = max((site.due for site in builder.sites.values() if site.due < np.inf), default=0)
    least, most = _LAST_DUE[seconds]
    if last and not least < last <= most:
        unit = next(name for name, size in TIME_UNITS.items() if size == seconds)
        raise source.error(
            f"the travel times are in {unit}, and windows that end at {last:g} may not be: give "
            f"--time-unit {'|'.join(TIME_UNITS)}",
            0,
        )


def _converted(values: np.ndarray, unit: float | None, wanted: float | None) -> np.ndarray:
    if not unit or not wanted or unit == wanted:
        return values
    return np.round(values * (unit / wanted), 5 if wanted == 3600 else 3)


def _read(
    path: Path, options: ReadOptions, asked: list[str], spare: list[str], builder: InstanceBuilder
) -> dict[str, Matrix]:
    """The `asked` kinds of matrix from one file; from OSRM's answer the `spare` kinds too."""
    source, matrices = Source(path, options.encoding), {}
    if is_workbook(source):
        for kind in asked:
            with open_sheets(source, MAX_MATRIX_BYTES) as sheets:
                names = [
                    n
                    for n in sheets
                    if len(sheets) == 1 or MATRIX_NAMES[kind].search(" ".join(words_of(n)))
                ]
                if len(names) != 1:
                    raise source.error(f"name one of its sheets {_OPTIONS[kind]!r}", 0)
                matrices[kind] = read_tabular(source, sheets[names[0]], kind, builder)
    elif is_json(source):
        content = load_json(source, MAX_CHARACTERS)
        osrm = is_osrm(content)
        matrices = json_matrices(source, content, asked + spare * osrm, builder)
        for kind in asked:
            if kind not in matrices:
                cure = "; ask OSRM for annotations=duration,distance" * osrm
                raise source.error(f"there are no {_OPTIONS[kind]}{cure}", 0)
    else:
        matrices = {
            kind: read_tabular(source, matrix_rows(source), kind, builder) for kind in asked
        }
    source.settle_marks()
    return matrices
