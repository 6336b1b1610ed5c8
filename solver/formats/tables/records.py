"""Stops in JSON: records that are named as a table's columns are."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from ....common.source import Source
from ....common.table import plain_name
from ...read_options import ReadOptions
from .columns import MOST_ROWS
from .headings import MATRIX_NAMES, SECONDS, Headings, words_of
from .table import Cell, Row, Table, as_cell

MAX_STOPS_CHARACTERS = 2**27
_MATRIX_KEY = re.compile(r"(dist|distance|duration|(travel)?time)(s|matrix)?")
_DEPOT_KEYS = ("depot", "depots", "depart", "warehouse")
_FLEET_KEYS = ("vehicles", "vehicle", "fleet", "vehicletypes", "trucks", "vans")
_COUNT_KEYS = ("count", "number", "num", "size", "available", "numavailable", "quantity")
_OF_A_SOLVER = re.compile("^timelimit|solv|search|runtime|cpu")
_OF_STOPS = ("service", "window")
_CONSTRAINT = re.compile(
    r"shipments|pickups|skills|breaks|shifts?|speedfactor|(start|end)(location)?"
)
_MOST_UNREAD = 8
_SPACE = re.compile(r"\s*")
_START = re.compile(r'[\s\ufeff]*(\{\s*["}]|\[\s*[\[\]{])')


def is_json(source: Source) -> bool:
    """Whether the text starts as an object or a list of objects or lists does."""
    return _START.match(source.start(4096)) is not None


def load_json(source: Source, limit: int) -> Any:
    """The content, of `limit` characters at most; several values in a row make a list."""

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(content := dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(
                key for key, first in zip(keys, [*content, None], strict=False) if key != first
            )
            raise source.error(f"the key {twice!r} is given twice in one object", 0)
        return content

    text, values, end = source.start(limit + 1).strip("\ufeff\x1a"), [], 0
    if len(text) > limit:
        raise source.error(f"this JSON file may hold {limit:,} characters at most", 0)
    # Short of that, a file of empty objects or zeros would still fill the memory.
    if text.count("{") + text.count("[") > limit // 32 or text.count(",") > limit // 4:
        message = f"{limit // 32:,} objects and lists, and {limit // 4:,} values"
        raise source.error(f"this JSON file may hold at most {message}", 0)
    decoder = json.JSONDecoder(object_pairs_hook=as_object, parse_int=_whole)
    try:
        while (end := _SPACE.match(text, end).end()) < len(text):  # type: ignore[union-attr]
            value, end = decoder.raw_decode(text, end)
            values.append(value)
    except json.JSONDecodeError as fault:
        raise source.error(f"the JSON is broken or cut short: {fault.msg}", fault.lineno) from None
    except RecursionError:
        raise source.error("the JSON is nested too deeply", 0) from None
    return values[0] if len(values) == 1 else values


def _whole(digits: str) -> int | str:
    return int(digits) if len(digits) < 100 else digits


class KeyedMatrix(NamedTuple):
    """The `values` that the object `parent` held. `key` is the innermost one that names a kind."""

    key: str
    values: Any
    parent: dict[str, Any]


def take_matrices(source: Source, content: Any) -> dict[str, KeyedMatrix]:
    """Remove the matrices, at any depth, whose keys say `distance` or `time`. Raises `InputError`."""
    found: dict[str, KeyedMatrix] = {}

    def visit(parent: dict[str, Any], path: tuple[str, ...]) -> None:
        for key, value in list(parent.items()):
            if _is_matrix(key, value) and (named := _kind_in((key, *path))):
                kind, name = named
                if kind in found:
                    raise source.error(f"both {found[kind].key!r} and {name!r} hold {kind}s", 0)
                found[kind] = KeyedMatrix(name, parent.pop(key), parent)
            elif isinstance(value, dict) and len(path) < 3:
                visit(value, (key, *path))

    if isinstance(content, dict):
        visit(content, ())
    return found


def _is_matrix(key: str, value: Any) -> bool:
    """Square; or under a usual key, in any shape that may be meant as one."""
    usual = _MATRIX_KEY.fullmatch(plain_name(key)) is not None
    if isinstance(value, dict):
        rows = list(value.values())
        return _is_list_of(rows, dict) and bool(rows[0].keys() & value.keys())
    if usual:
        return _is_list_of(value, (list, dict))
    return _is_list_of(value, list) and len(value) == len(value[0]) and "window" not in key.lower()


def _kind_in(keys: tuple[str, ...]) -> tuple[str, str] | None:
    for key in keys:
        kinds = [k for k, name in MATRIX_NAMES.items() if name.search(" ".join(words_of(key)))]
        if len(kinds) == 1:
            return kinds[0], key
    return None


class Records:
    """The `table` in a JSON file, and the `matrices` beside it. Raises `InputError`."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._headings, self._options = source, Headings(options.columns), options
        self._vehicle_places: set[float] = set()
        content = load_json(source, MAX_STOPS_CHARACTERS)
        self.matrices = take_matrices(source, content)
        self._lists: dict[str, list[dict[str, Any]]] = {}
        self._depots: list[Any] = []
        self._above: list[Row] = []
        self._unread: list[str] = []
        self._sort("", content, 0)
        self.table = self._table()
        if self._unread:
            source.notice(f"not read: {', '.join(map(repr, self._unread[:_MOST_UNREAD]))}")

    def _sort(self, key: str, value: Any, depth: int) -> None:
        """File each part as stops, depot, fleet or setting."""
        name = plain_name(key)
        if name in _DEPOT_KEYS and not _is_list_of(value, (int, float)):
            self._depots += value if isinstance(value, list) else [value]
        elif not isinstance(value, dict | list):
            fleet = self._headings.field_of(key) in ("capacity", "vehicles")
            if fleet or (self._headings.is_limit(key) and not _OF_A_SOLVER.search(name)):
                self._above.append(Row([key, as_cell(value)], 0))
            elif re.search("units?$", name) or (
                isinstance(value, int | float)
                and not re.search("customer|node|version|id|seed", name)
            ):
                self._pass_over(key, value)
        elif name in _FLEET_KEYS:
            self._add_fleet(value)
        elif records := self._records(value):
            self._lists[key] = records
        elif isinstance(value, dict) and depth and self._headings.count(self._flat(value)) >= 3:
            self._lists.setdefault("", []).append({"key": key} | value)
        elif isinstance(value, dict) and depth < 3:
            for inner, item in value.items():
                self._sort(inner, item, depth + 1)
        elif value:
            self._pass_over(key, value)

    def _pass_over(self, key: str, value: Any, owner: str = "") -> None:
        """Refuse what would change the plan, unless an option stands for it. Mention the rest."""
        name, shown, options = plain_name(key), owner + key, self._options
        if self._headings.is_ignored(key) or value in (None, "", 0, [], {}):
            return
        cure = ""
        if re.fullmatch(r"\w*speed(kmh|kph|mph)?", name) and not (
            options.speed or options.times or "time" in self.matrices
        ):
            cure = "give --speed in km/h"
        elif (
            re.fullmatch("timeunits?", name)
            and not options.time_unit
            and SECONDS.get(str(value).lower()) != 60
        ):
            cure = "give --time-unit"
        elif self._headings.field_of(key) in _OF_STOPS or _CONSTRAINT.fullmatch(name):
            cure = "only what the stops and the depot state is modelled"
        if cure:
            flag = f"--column {f'ignore={key}'!r}"
            raise self._source.error(
                f"{shown!r} is not read: {cure}; to plan without it, give {flag}", 0
            )
        self._unread += [shown] * (shown not in self._unread[:_MOST_UNREAD])

    def _records(self, value: Any) -> list[dict[str, Any]]:
        """A list of records, or the same by columns as pandas writes it."""
        if _is_list_of(value, dict):
            return value
        if not isinstance(value, dict):
            return []
        if _is_list_of(value.get("columns"), str) and _is_list_of(value.get("data"), list):
            names, rows = value["columns"], value["data"]
        else:
            columns = {k: v for k, v in value.items() if v and isinstance(v, list | dict)}
            keys = {tuple(v) if isinstance(v, dict) else len(v) for v in columns.values()}
            if self._headings.count(columns) < 3 or len(keys) > 1:
                return []
            for key in value.keys() - columns.keys():
                self._sort(key, value[key], 3)
            lists = (list(v.values()) if isinstance(v, dict) else v for v in columns.values())
            names, rows = list(columns), list(zip(*lists, strict=True))
        if any(len(row) != len(names) for row in rows):
            raise self._source.error("every row of the data needs a value for each column", 0)
        return [dict(zip(names, row, strict=True)) for row in rows]

    def _add_fleet(self, value: Any) -> None:
        kinds, total = value if isinstance(value, list) else [value], 0.0
        if not _is_list_of(kinds, dict):
            raise self._source.error("the vehicles must be a number, or objects with a capacity", 0)
        for kind in kinds:
            count: Any = 1 if isinstance(value, list) else None
            for key, item in kind.items():
                field = (
                    "vehicles" if plain_name(key) in _COUNT_KEYS else self._headings.field_of(key)
                )
                if field == "capacity":
                    self._above.append(Row(["capacity", _scalar(item)], 0))
                elif field == "vehicles":
                    count = item
                elif self._headings.is_limit(key):
                    self._above.append(Row([key, _scalar(item)], 0))
                elif plain_name(key) in ("startindex", "endindex") and isinstance(
                    item, int | float
                ):
                    self._vehicle_places.add(item)
                elif field != "id":
                    self._pass_over(key, item, "the vehicles' ")
            if not isinstance(count, int | float | None):
                raise self._source.error(f"the fleet must be a number, not {count!r}", 0)
            total += count or 0
        if total:
            self._above.append(Row(["vehicles", total], 0))

    def _flat(self, record: dict[str, Any]) -> dict[str, Cell]:
        flat: dict[str, Cell] = {}
        for path, value in _leaves(record, ()):
            dotted = ".".join(path)
            name = (
                path[-1] if not self._headings.field_of(dotted) and self._is_own(path) else dotted
            )
            flat[dotted if name in flat else name] = _scalar(value)
        return flat

    def _is_own(self, path: tuple[str, ...]) -> bool:
        """Whether a nested key means what it would as a column: `location.lat`, not `pickup.lat`."""
        outer = plain_name("".join(path[:-1]))
        return outer == "properties" or (
            self._headings.field_of(path[-1]) not in (None, "id", "depot")
            and not re.search("pick|depot|origin", outer)
        )

    def _table(self) -> Table:
        source = self._source
        flat = {
            key: list(map(self._flat, records[:MOST_ROWS])) for key, records in self._lists.items()
        }
        fits = {key: self._headings.count(records[0]) for key, records in flat.items()}
        if not fits:
            raise source.error(
                'there is no list of stops, such as [{"id": 0, "x": 1, ...}, ...]', 0
            )
        chosen = [key for key, fit in fits.items() if fit >= min(3, max(fits.values()))]
        if len(chosen) > 1:
            raise source.error(f"both {chosen[0]!r} and {chosen[1]!r} list stops; keep one", 0)
        for key in (key for key in fits if key != chosen[0]):
            self._pass_over(key, flat[key])
        records = self._with_depot(flat[chosen[0]])
        if not any(self._headings.field_of(name) == "id" for record in records for name in record):
            records = [{"id" if k == "key" else k: v for k, v in r.items()} for r in records]
        names = list(dict.fromkeys(name for record in records for name in record))
        if len(names) > 1000:
            raise source.error("the records have more than 1,000 different keys", 0)
        rows = [Row([record.get(name, "") for name in names], 0) for record in records]
        return Table(source, Row(list(names), 0), rows, self._above, self._vehicle_places)

    def _with_depot(self, records: list[dict[str, Cell]]) -> list[dict[str, Cell]]:
        """A depot that stands apart comes first. One that is only named is marked among the stops."""
        if len(self._depots) > 1:
            raise self._source.error("several depots are not modelled", 0)
        if not self._depots:
            return records
        field_of, depot = self._headings.field_of, self._depots[0]
        key = next((name for name in records[0] if field_of(name) == "id"), "key")
        own = self._flat(depot) if isinstance(depot, dict) else {key: as_cell(depot)}
        twins = [record for record in records if key in own and record.get(key) == own[key]]
        if twins and all(twins[0].get(name, cell) == cell for name, cell in own.items()):
            twins[0] |= own | {"is_depot": "1"}
            return records
        if not isinstance(depot, dict):
            if key != "key" or depot != 0:
                raise self._source.error(f"the depot {depot!r} is not among the stops", 0)
            return records
        # The depot may say `open` where the stops say `ready`.
        theirs = {field_of(name): name for name in reversed(records[0]) if field_of(name)}
        own = {theirs.get(field_of(name), name): cell for name, cell in own.items()}
        named: dict[str, Cell] = {key: "depot"} if key in records[0] else {}
        return [named | own | {"is_depot": "1"}, *records]


def _is_list_of(value: Any, kind: Any) -> bool:
    return bool(value) and isinstance(value, list) and all(isinstance(item, kind) for item in value)


def _leaves(record: dict[str, Any], path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in record.items():
        point = value.get("coordinates") if isinstance(value, dict) else None
        if key == "geometry" and _is_list_of(point, (int, float)):  # GeoJSON fixes their order
            yield from zip([("longitude",), ("latitude",)], point or (), strict=False)
        elif isinstance(value, dict) and len(path) < 3:
            yield from _leaves(value, (*path, key))
        elif isinstance(value, list) and len(value) == 1 and isinstance(value[0], dict):
            yield from _leaves(value[0], (*path[:2], key))
        elif _is_list_of(value, (int, float)) and len(value) == 2 and not _is_window(key):
            yield from (((*path, f"{key}.{k}"), item) for k, item in enumerate(value, 1))
        elif not (key == "type" and value == "Feature"):
            yield (*path, key), value


def _is_window(key: str) -> bool:
    return re.search("window|tw|time|slot|lat", key, re.IGNORECASE) is not None


def _scalar(value: Any) -> Cell:
    """A list of one value is that value; a longer one is written out, as a window in one cell is."""
    while isinstance(value, list) and len(value) == 1:
        value = value[0]
    if isinstance(value, list):
        return " ~ ".join(map(str, value))[:200]
    return as_cell(value)
