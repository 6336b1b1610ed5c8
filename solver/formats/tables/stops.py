"""From a table to an instance's sites."""

import re
from collections import Counter
from collections.abc import Collection

from ....common.table import plain_name
from ... import geometry
from ...instance_builder import InstanceBuilder, Site
from ...read_options import ReadOptions
from .columns import Columns
from .fleet import read_fleet
from .headings import usual_meaning
from .positions import in_degrees, read_points
from .table import Cell, Table, number_of, text_of
from .windows import Windows

_DEPOT = re.compile(r"d[eé]p[oô]t|warehouse", re.IGNORECASE)
_YES = re.compile(r"1|true|yes|y|x", re.IGNORECASE)
_NO = re.compile(r"|0|false|no|n|-", re.IGNORECASE)
_PICK_UP = re.compile(r"pick.?up|collection|backhaul", re.IGNORECASE)
# Names are printed, and these would steer the terminal.
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f]")
_DAY_HEADINGS = ("date", "day", "deliverydate", "deliveryday", "weekday")


def read_stops(
    table: Table, options: ReadOptions, matrices: Collection[str] = ()
) -> InstanceBuilder:
    """The sites of a table, the depot first. Raises `InputError`.

    `matrices` are the kinds that the file holds too. With any, positions are optional.
    """
    source, columns = table.source, Columns(table, options)
    in_matrix = "distance" in matrices or bool(options.distances)
    has_distances = bool(matrices) or bool(options.distances or options.times)
    builder = InstanceBuilder(source.path.stem, source.error)
    footer = columns.take_footer()
    if len(columns.rows) > 1:
        builder.require_size(len(columns.rows), columns.rows[-1].line)
    columns.require_complete(has_distances)
    if len(columns.rows) < 2:
        raise source.error("there is no customer", 0)
    ids = _ids(columns)
    depot = _depot(columns, ids)
    fleet = read_fleet(columns, table.above + footer)
    builder.capacity = fleet.get("capacity", None if "demand" in columns else 1)
    if (vehicles := fleet.get("vehicles")) is not None:
        if not vehicles.is_integer():
            raise source.error(f"the fleet must be a whole number, not {vehicles:g}", 0)
        builder.vehicles = int(vehicles)
    points = read_points(columns, ids, optional=has_distances)
    windows = Windows(columns, ids, depot)
    builder.degrees, builder.timeline = in_degrees(columns), windows.timeline
    if windows.timeline.pattern and "{day" not in windows.timeline.pattern:
        _require_one_day(columns)

    builder.places = [depot, *(row for row in range(len(ids)) if row != depot)]
    demands = columns.values("demand")
    for row in builder.places:
        source.line = line = columns.rows[row].line
        blank = demands[row] == "" and (row == depot or "demand" not in columns)
        demand = 0 if blank else number_of(source, demands[row], f"demand of {ids[row]}")
        if row == depot and demand:
            message = (
                f"the depot ({ids[row]}) must have no demand; if it is missing, add a row for it"
            )
            raise source.error(message)
        times = windows.ready[row], windows.due[row], windows.service[row]
        if times[1] < times[0]:
            source.settle_marks()  # 1,200 may be the cause
        x, y = points[row]
        builder.add(Site(ids[row], x, y, demand, *times), line)
    _, *customers = builder.sites.values()
    idle = [site.id for site in customers if not (site.demand or site.service)]
    if 0 < len(idle) < len(customers):  # perhaps a second depot, or charging stations
        others = f" and {len(idle) - 1} more" * (len(idle) > 1)
        source.notice(
            f"there is nothing to do at {idle[0]}{others}; a route calls there all the same"
        )
    if not (in_matrix or builder.degrees or options.rounding):
        _settle_plane(builder, columns)
    builder.matrix_rows = _matrix_rows(columns, builder.places)
    for place in columns.other_ids:
        names = columns.cells(place)
        builder.aliases.append([_name(names[row]) for row in builder.places])
    return builder


def _settle_plane(builder: InstanceBuilder, columns: Columns) -> None:
    """A table follows no benchmark's rounding, so it gets one that keeps its distances."""
    if (points := builder.coordinates) is None:
        return
    if geometry.look_like_degrees(points) and "x" not in columns.headings.own:
        raise columns.source.error(
            "x and y look like degrees: name them with --column longitude=HEADING --column "
            "latitude=HEADING and give --speed; or, for a plane, give --rounding exact",
            0,
        )
    builder.rounding = geometry.finer_rounding(points, False, builder.rounding) or builder.rounding


def _matrix_rows(columns: Columns, order: list[int]) -> list[int] | None:
    """As VROOM names them. A vehicle must start and end at the depot's."""
    source, cells = columns.source, columns.cells(columns.matrix_place)
    rows = []
    for row in order if columns.matrix_place is not None else ():
        source.line = columns.rows[row].line
        rows.append(source.whole(text_of(cells[row]), "location_index"))
    if elsewhere := columns.table.vehicle_places - {(rows or order)[0]}:
        message = (
            f"a vehicle starts or ends at the index {min(elsewhere):g}, which is not the depot's"
        )
        raise source.error(f"{message}; that is not modelled", 0)
    return rows or None


def _name(cell: Cell) -> str:
    return " ".join(_CONTROLS.sub("", text_of(cell)).split()).removesuffix(".0")


def _ids(columns: Columns) -> list[str]:
    if "id" not in columns:
        return list(map(str, range(len(columns.rows))))
    ids = list(map(_name, columns.values("id")))
    columns.source.require_readable(ids)
    meaning = usual_meaning(columns.heading("id"))
    if "id" in columns.headings.own or not (meaning and meaning[1]):
        return ids
    # Names, unlike ids, may be missing or repeated.
    seen = Counter[str]()
    for row, name in enumerate(ids):
        seen[name] += 1
        ids[row] = f"{name} ({seen[name]})" if name and seen[name] > 1 else name or f"({row})"
    return ids


def _depot(columns: Columns, ids: list[str]) -> int:
    """The row marked or named as the depot; else the first; else the only one with nothing to do."""

    def is_nothing(cell: Cell) -> bool:
        return not re.search("[1-9]", text_of(cell))

    work = zip(columns.values("demand"), columns.values("service"), strict=True)
    idle = [row for row, cells in enumerate(work) if all(map(is_nothing, cells))]
    if marked := _marked(columns, idle):
        return marked[0]
    names = [ids, *(list(map(text_of, columns.cells(place))) for place in columns.other_ids)]
    named = [row for row in idle if any(_DEPOT.search(column[row]) for column in names)]
    if len(named) > 1:
        message = f"several depots ({ids[named[0]]}, {ids[named[1]]}) are not modelled"
        if "id" not in columns or not {"0", "1"} & {ids[named[0]]}:
            raise columns.source.error(message, columns.rows[named[1]].line)
    # A table sorted by another column still has its depot, numbered 0 or 1, somewhere.
    numbered = [ids.index(name) for name in ("0", "1") if name in ids and "id" in columns][:1]
    for row in (*named, *numbered, 0):
        if row in idle:
            return row
    if len(idle) == 1:
        columns.source.notice(f"{ids[idle[0]]} is taken as the depot: it alone has no demand")
        return idle[0]
    return 0


def _marked(columns: Columns, idle: list[int]) -> list[int]:
    """The row that a column of flags or of kinds marks as the depot, if there is such a column."""
    texts, heading = list(map(text_of, columns.values("depot"))), columns.heading("depot")
    flags = "depot" in columns.headings.own or "depot" in plain_name(heading)
    if flags and all(_YES.fullmatch(text) or _NO.fullmatch(text) for text in texts):
        marked = [row for row, text in enumerate(texts) if _YES.fullmatch(text)]
    else:
        marked = [row for row, text in enumerate(texts) if _DEPOT.fullmatch(text)]
        # A warehouse that takes a delivery is a customer.
        marked = [row for row in marked if row in idle or texts[row].lower() != "warehouse"]
    cure = f"not modelled; to plan without the column {heading!r}, give --column depot="
    for row, text in enumerate(texts):
        if _PICK_UP.fullmatch(text):
            raise columns.source.error(f"pick-ups are {cure}", columns.rows[row].line)
    if len(marked) == len(texts):  # it names the depot that serves each stop
        return []
    if len(marked) > 1 or (flags and not marked and len(set(texts) - {""}) > 1):
        raise columns.source.error(f"several depots are {cure}", columns.table.header.line)
    return marked


def _require_one_day(columns: Columns) -> None:
    for place in columns.unused():
        heading, days = columns.names[place], set(columns.cells(place)) - {""}
        if plain_name(heading) in _DAY_HEADINGS and len(days) > 1:
            raise columns.source.error(
                f"the column {heading!r} has several days, and the windows only clock times: keep "
                "one day to a file, put the dates into the windows, or give "
                f"--column {f'ignore={heading}'!r}",
                columns.table.header.line,
            )
