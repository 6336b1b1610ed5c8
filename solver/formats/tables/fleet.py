"""The capacity and the number of vehicles, wherever a table states them."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ....common.table import plain_name
from .columns import Columns
from .table import Cell, Row, is_numeric, number_of, text_of

_SETTINGS = ("capacity", "vehicles")
_FIGURE = r"\d+(?:[.,]\d+)*"
_UNIT = r"(?: ?(?:kg|t|lbs?|l|m3|m³|units|pallets|boxes|parcels|crates|vans|trucks|vehicles)\b)?"
_VALUE = re.compile(rf"({_FIGURE}){_UNIT}|(unlimited)", re.IGNORECASE)
# `Capacity: 100 kg`, perhaps among others in one cell. A date or a spaced thousand is no value.
_PAIR = re.compile(
    rf"([^\d:=,;|]+?)\s*(?:[:=]\s*|\s)({_FIGURE}){_UNIT}(?=\s*$|[,;|]|\s+[^\W\d_]{{2}})",
    re.IGNORECASE,
)
# A label, with its figure if that is an amount: `Shift: 8 h`, but not the title `Route times 3 May`.
_LABEL = re.compile(
    r"([^\d:=,;|]+)[:=\s]*(\d[\d.:]*+(?= ?(?:$|[,;|(]|(?:h|hours?|hrs|min|minutes|s|km|miles)\b)))?",
    re.IGNORECASE,
)
_ABOUT_VEHICLES = re.compile(r"capacit|vehicle|fleet|truck|\bvans?\b|lorr", re.IGNORECASE)
_VEHICLE_COUNT = re.compile(r"'\D*(vehicle|fleet|truck|\bvan|lorr)\D*[\s:=]\d{1,3}'", re.IGNORECASE)


def read_fleet(columns: Columns, outside: list[Row]) -> dict[str, float]:
    """`capacity` and `vehicles`, from their columns and from rows `outside` the table.

    Raises `InputError` if they disagree, or if a limit on the routes stands with them. Any other
    labelled figure is mentioned.
    """
    _refuse_limits(columns, outside)
    source, found = columns.source, dict[str, float]()
    overridden = {name for name in _SETTINGS if getattr(columns.options, name) is not None}
    unread, constant = list[str](), list[str]()
    for name, cell, line in (*_outside(columns, outside, unread), *_in_columns(columns, constant)):
        source.line = line
        if name in overridden or text_of(cell).lower() == "unlimited":
            continue
        match = _VALUE.fullmatch(cell) if isinstance(cell, str) else None
        value = number_of(source, match[1] if match else cell, name)
        if found.setdefault(name, value) != value:
            raise source.error(
                f"{name} differs between rows ({found[name]:g} and {value:g}): not modelled; "
                f"give one --{name}"
            )
    for name in _SETTINGS:
        wanted = columns.headings.own.get(name)
        if wanted and name not in found and name not in overridden and name not in columns:
            raise columns.refusal(f"there is no {wanted!r}, which --column names for {name}")
    open_settings = [name for name in _SETTINGS if name not in found and name not in overridden]
    flags = " or ".join(f"--{name}" for name in open_settings)
    for text in filter(_VEHICLE_COUNT.fullmatch, unread if "vehicles" in open_settings else ()):
        cure = "give --vehicles N, or --vehicles unlimited"
        raise source.error(f"{text} may be the size of the fleet, or may not: {cure}", 0)
    for text in (unread + constant * bool(flags))[:3]:
        cure = f"; if it is about the vehicles, give {flags}" * bool(flags)
        source.notice(f"{text} is not used{cure}")
    return found


def _refuse_limits(columns: Columns, rows: list[Row]) -> None:
    """A limit's figure follows its label in the cell, stands beside it, or stands below it."""
    for (cells, line), (below, _) in pairwise([*rows, Row([], 0)]):
        for place, cell in enumerate(cells):
            beside = [other for other in cells[place + 1 :] if other != ""]
            near = [text_of(other) for other in (*beside[:1], *below[place : place + 1])]
            figure = next((text for text in near if text[:1].isdigit()), "")
            for label, own in _LABEL.findall(text_of(cell)[:500]):
                label = label.strip(" #")
                if columns.headings.is_limit(label) and re.search("[1-9]", own or figure):
                    raise columns.unmodelled(label, line)


def _in_columns(columns: Columns, unread: list[str]) -> Iterator[tuple[str, Cell, int]]:
    for name in _SETTINGS:
        cells = columns.values(name)
        stated = [(c, row.line) for c, row in zip(cells, columns.rows, strict=True) if c != ""]
        # Exports often fill the depot's or the customers' rows with 0.
        yield from ((name, c, line) for c, line in stated if text_of(c) not in ("0", "0.0", "-"))
        beside = columns.names[columns.place[name] + 1 :][:1] if name in columns else []
        if beside and not stated and is_numeric(beside[0]):
            yield name, beside[0], columns.table.header.line
    for place in columns.unused():
        values = set(map(text_of, columns.cells(place))) - {"", "0"}
        if len(values) == 1 and is_numeric(value := values.pop()) and len(columns.rows) > 2:
            unread.append(f"the column {columns.names[place]!r}, with its one value {value},")


def _outside(
    columns: Columns, rows: list[Row], unread: list[str]
) -> Iterator[tuple[str, Cell, int]]:
    def setting(label: Cell) -> str | None:
        name = columns.headings.field_of(text_of(label).strip(" :=#"))
        return name if name in _SETTINGS else None

    previous: list[Cell] = []
    for cells, line in rows:
        filled = [cell for cell in cells if cell != ""]
        if all(map(_is_value, filled)):  # labels in one row, their values in the next
            pairs = list(zip(previous, cells, strict=False))
            if any(setting(label) == "capacity" for label in previous):
                pairs = [("vehicles" if plain_name(a) == "number" else a, b) for a, b in pairs]
        else:
            pairs = [(a, b) for a, b in pairwise(filled) if not _is_value(a)]
        pairs = [(label, value) for label, value in pairs if _is_value(value)]
        pairs = [(a, b) for a, b in pairs if not columns.headings.is_ignored(text_of(a))]
        missed = [f"{text_of(a)} {text_of(b)}" for a, b in pairs if not setting(a)]
        for text in (
            cell[:500] for cell in filled if isinstance(cell, str) and not _is_value(cell)
        ):
            inner = [(label, value) for label, value in _PAIR.findall(text) if setting(label)]
            pairs += inner
            rest = _PAIR.sub(lambda pair: "" if setting(pair[1]) else pair[0], text)
            if re.search(r"\d", rest) and (
                _ABOUT_VEHICLES.search(rest) or re.search(r"[:=] ?\d+$", rest)
            ):
                missed.append(text)
        used = [(name, value, line) for label, value in pairs if (name := setting(label))]
        spoilt = len(filled) == 2 and setting(filled[0]) and not setting(filled[1])
        if spoilt and not used and not columns.headings.is_ignored(text_of(filled[1])):
            used = [(setting(filled[0]) or "", filled[1], line)]  # for the error that names it
        yield from used
        unread += [repr(text[:60]) for text in missed]
        previous = cells


def _is_value(cell: Cell) -> bool:
    return is_numeric(cell) or _VALUE.fullmatch(text_of(cell)) is not None
