"""`read_instance`: tells the format from the content and calls its reader."""

import re
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from ...common.files import AnyPath, visible_files
from ...common.options import with_options
from ...common.source import Source, is_number
from ..instance import Instance
from ..instance_builder import InstanceBuilder
from ..read_options import ReadOptions
from . import castro_gutierrez
from .cordeau import read_cordeau
from .roads.osrm import keyed_matrix
from .roads.travel import finish
from .solomon import read_solomon
from .tables.delimited import text_table
from .tables.headings import Headings
from .tables.records import Records, is_json
from .tables.stops import read_stops
from .tables.workbook import is_workbook, workbook_table
from .vrplib import read_vrplib

_VRPLIB_KEY = re.compile(r"(DIMENSION|EDGE_WEIGHT_TYPE)\b|[A-Z_]+_SECTION\b", re.IGNORECASE)


@with_options
def read_instance(path: AnyPath, *, options: ReadOptions) -> Instance:
    """Read a table of stops (CSV, .xlsx, JSON) or a file in one of the benchmark formats.

    The options override the file. `columns` maps fields to headings; "" says that the table has no
    such column, and `"ignore"` takes a list.

    JSON records may stand alone, under any key or one a line, or in pandas' layouts. `depot`,
    `vehicles`, `capacity` and matrices may stand beside them, and `location_index` names a stop's
    row of a matrix. Other keys that would change the plan, such as a vehicle's `time_window`, are
    refused. A bare pair of coordinates has no fixed order, so name its halves, as in
    `{"longitude": "location.1"}`. Of a workbook, the visible sheet that lists stops is read, and a
    formula gives its stored result. Encodings are told from a file's first 4 MB.

    In VRPLIB, `SERVICE_TIME` does not apply to the depot, which may be any node, and a matrix may be
    full or triangular. In VRP-REP, `max_travel_time` is when the depot closes, and DTDs and entities
    are refused.

    A line of text may have 4 million characters. Stops may take 4 million JSON objects and lists,
    or cells; a matrix 16 million of those, or 33 million cells. A workbook's styles may unpack to
    8 MB, and its texts to 16 MB.

    Args:
        path: The file, whose format is told from its content.

    Returns:
        The instance, in kilometres if the file is in degrees.

    Raises:
        InputError: A file cannot be read, is ambiguous, or states what is not modelled.

    Example:
        >>> _ = Path("day.csv").write_text(
        ...     "name,lat,lon,Menge,opens,closes,service\\n"
        ...     "Depot,50.6,3.05,0,07:00,18:00,0\\n"
        ...     "Bakery,50.7,3.05,4,08:30,09:00,10\\n"
        ... )
        >>> day = vrptune.read_instance("day.csv", capacity=9, speed=30, columns={"demand": "Menge"})
        >>> day.ids, float(day.distance[0, 1] / day.scale)
        (('Depot', 'Bakery'), 11.12)
    """
    return read_with(path, ReadOptions.of(vars(options)))


def read_with(path: AnyPath, options: ReadOptions) -> Instance:
    """As `read_instance`, with the options in one object."""
    if files := castro_gutierrez.find_set(Path(path)):
        source = Source(files[0], options.encoding)
        return finish(castro_gutierrez.read_set(source, *files[1:]), source, options)
    source = Source(path, options.encoding)
    if is_workbook(source) or not is_json(source):
        return finish(_read(source, options), source, options)
    records = Records(source, options)
    builder = read_stops(records.table, options, records.matrices)
    own = {kind: keyed_matrix(source, m, kind, builder) for kind, m in records.matrices.items()}
    return finish(builder, source, options, own)


def instance_files(paths: Iterable[AnyPath], options: ReadOptions | None = None) -> list[Path]:
    """The given files, and the instances in the given folders, each set of three files once.

    Hidden files, a spreadsheet's lock files and the matrices that `options` name are no instances.
    """
    files, options = [], options or ReadOptions()
    for path in map(Path, paths):
        inside = [file for file in visible_files(path) if not file.name.startswith("~$")]
        named = ((p, options.matrix_file(k, p)) for p in inside for k in ("distances", "times"))
        # A day's workbook may hold its own matrices.
        matrices = {m.resolve() for p, m in named if m and m.resolve() != p.resolve()}
        files += [p for p in inside if p.resolve() not in matrices]
    return list(dict.fromkeys((castro_gutierrez.find_set(file) or [file])[0] for file in files))


def _read(source: Source, options: ReadOptions) -> InstanceBuilder:
    headings = Headings(options.columns)
    if is_workbook(source):
        with workbook_table(source, headings, options.sheet) as sheet:
            return read_stops(sheet, options)
    start = [text[:1000] for text in islice(source.lines(), 40)]
    if not start:
        raise source.error("the file is empty", 0)
    if start[0].lower().startswith(("<?xml", "<!", "<instance")):
        from .vrp_rep import read_vrp_rep

        return read_vrp_rep(source)
    if any(map(_VRPLIB_KEY.match, start)):
        return read_vrplib(source)
    rows = [words for words in map(source.words, start) if words and all(map(is_number, words))]
    # Solomon's fleet is two numbers on a line, above what may look like the header of a table.
    if table := text_table(source, headings, bool(rows) and len(rows[0]) == 2):
        return read_stops(table, options)
    if rows and len(rows[0]) == 4:
        return read_cordeau(source)
    if rows:
        return read_solomon(source)
    raise source.error(
        "this is neither a table with a row of headings (CSV, .xlsx, JSON) nor a Solomon, VRPLIB, "
        "Cordeau or VRP-REP instance",
        0,
    )
