"""Finds each field's column in a table, and refuses a table whose columns would be misread."""

import math
import re
from itertools import islice

from ....common.errors import InputError
from ....common.table import plain_name
from ...instance import MAX_CUSTOMERS
from ...read_options import FIELDS, ReadOptions
from .headings import Headings, usual_meaning
from .table import Cell, Row, Table, is_numeric, number_of, text_of

_UNMODELLED = ("pick", "backhaul", "release", "prize", "priority", "skill", "depot")
# Of these, the ones that change nothing where all customers share one value.
_RELATIVE = ("priority", "depot")
_NOTHING = re.compile(r"|0+([.,]0*)?|no|false|none|unlimited|-", re.IGNORECASE)
_ALTERNATIVES = {"window": ("ready", "due"), "position": ("latitude", "longitude")}
_MATRIX_ROW = ("locationindex", "matrixindex")
# Enough to see that there are too many, under a footer too.
MOST_ROWS = MAX_CUSTOMERS + 50


class Columns:
    """`place` has the column of each field that the table holds. Raises `InputError`."""

    def __init__(self, table: Table, options: ReadOptions) -> None:
        self.table, self.source, self.options = table, table.source, options
        self.headings = Headings(options.columns)
        self.names = [text_of(cell) for cell in table.header.cells]
        while self.names and not self.names[-1]:
            self.names.pop()
        self.rows = list(islice(table.rows, MOST_ROWS))
        self.place: dict[str, int] = {}
        self.other_ids: list[int] = []
        self.matrix_place: int | None = None
        self._find_named()
        self._find_usual()
        indices = (k for k in self.unused() if plain_name(self.names[k]) in _MATRIX_ROW)
        self.matrix_place = next(indices, None)

    def __contains__(self, name: str) -> bool:
        return name in self.place

    def heading(self, name: str) -> str:
        """The heading of a field's column, or "" if it has none."""
        return self.names[self.place[name]] if name in self.place else ""

    def cells(self, place: int | None) -> list[Cell]:
        """A column, with "" for what rows leave off."""
        return [
            r.cells[place] if place is not None and place < len(r.cells) else "" for r in self.rows
        ]

    def values(self, name: str) -> list[Cell]:
        """A field's column, or as many empty cells."""
        return self.cells(self.place.get(name))

    def unused(self) -> list[int]:
        """The columns with a heading that neither have a field nor were set aside by the user."""
        taken = {*self.place.values(), *self.other_ids, self.matrix_place}
        return [
            place
            for place, heading in enumerate(self.names)
            if heading and place not in taken and not self.headings.is_ignored(heading)
        ]

    def refusal(self, message: str) -> InputError:
        """An error at the header, which lists the headings."""
        self.source.require_readable(self.names)
        found = ", ".join(repr(name[:40]) for name in self.names[:40] if name)
        return self.source.error(f"{message}. The headings are {found}", self.table.header.line)

    def unmodelled(self, label: str, line: int, what: str = "") -> InputError:
        """The error for a heading or label that a plan would not honour."""
        return self.source.error(
            f"{what}{label!r} states a feature that is not modelled; to plan without it, give "
            f"--column {f'ignore={label}'!r}",
            line,
        )

    def require_complete(self, has_distances: bool) -> None:
        """Settle between plane and globe, and refuse a missing column or an unmodelled one."""
        own, degrees = self.headings.own, ("latitude", "longitude", "position")
        prefer_degrees = self.options.speed or self.options.times or own.keys() & set(degrees)
        on_globe = any(name in self for name in degrees) and not own.keys() & {"x", "y"}
        on_globe &= bool(prefer_degrees) or not self._has_own_plane()
        for name in ("x", "y") if on_globe else degrees:
            self.place.pop(name, None)
        needed = ["latitude", "longitude"] if on_globe else ["x", "y"]
        if has_distances and not any(name in self for name in needed):
            needed = []
        # Where every column has a meaning, none can be the service time under another name.
        needed += ["demand", "ready", "due", *(["service"] if self.unused() else [])]
        for whole, parts in _ALTERNATIVES.items():
            if whole not in own and all(part in self for part in parts):
                self.place.pop(whole, None)
            elif whole in self:
                needed = [name for name in needed if name not in parts]
        excused = {name for name in ("demand", "ready", "due", "service") if own.get(name) == ""}
        if missing := [name for name in needed if name not in self and name not in excused]:
            raise self.refusal(_advice(missing))
        self._refuse_unmodelled()
        self._require_widths()

    def _has_own_plane(self) -> bool:
        """Whether there are x and y, and they are not the degrees once more."""
        plane, globe = (
            sorted(list(map(text_of, self.values(name))) for name in pair)
            for pair in (("x", "y"), ("latitude", "longitude"))
        )
        return "x" in self and "y" in self and plane != globe

    def _find_named(self) -> None:
        for name, wanted in self.headings.own.items():
            found = self.headings.places(wanted, self.names)
            if len(found) > 1:
                raise self.refusal(f"there are several columns {wanted!r}")
            if found and found[0] in self.place.values():
                raise self.refusal(f"--column gives {wanted!r} two meanings")
            if found:
                self.place[name] = found[0]
            elif wanted and name not in (
                "capacity",
                "vehicles",
            ):  # these may stand above the header
                raise self.refusal(
                    f"there is no column {wanted!r}, which --column names for {name}"
                )

    def _find_usual(self) -> None:
        meanings = {place: usual_meaning(self.names[place]) for place in self.unused()}
        for name in FIELDS:
            ranked = sorted((m[1:], place) for place, m in meanings.items() if m and m[0] == name)
            if name == "id":
                self.other_ids = [place for _, place in ranked]
            if not ranked or name in self.headings.own:
                continue
            (tier, _), first = ranked[0]
            twins = sorted(place for rank, place in ranked if rank[0] == tier)
            if len(twins) > 1 and name not in ("id", "depot") and self._differ(twins):
                one, other = (self.names[place] for place in twins[:2])
                cure = f"choose with --column {name}=HEADING"
                raise self.refusal(f"the columns {one!r} and {other!r} mean the same; {cure}")
            self.place[name] = first

    def _differ(self, places: list[int]) -> bool:
        return any(self.cells(place) != self.cells(places[0]) for place in places[1:])

    def _refuse_unmodelled(self) -> None:
        for place in self.unused():
            heading, texts = self.names[place], list(map(text_of, self.cells(place)))
            name = plain_name(heading)
            meaning = usual_meaning(re.sub("[23]", "", name)) if re.search("[23]", name) else None
            second_window = meaning is not None and meaning[0] in ("ready", "due", "window")
            feature = second_window or any(word in name for word in _UNMODELLED)
            if not (feature or self.headings.is_limit(heading)):
                continue
            alike = any(feature in name for feature in _RELATIVE) and len(set(texts[1:])) <= 1
            if not alike and not all(map(_NOTHING.fullmatch, texts)):
                raise self.unmodelled(heading, self.table.header.line, "the column ")

    def _require_widths(self) -> None:
        optional = ("capacity", "vehicles", "depot")
        least = 1 + max(place for name, place in self.place.items() if name not in optional)
        for cells, line in self.rows:
            if len(cells) < least or any(cell != "" for cell in cells[len(self.names) :]):
                message = f"the header has {len(self.names)} columns and this row {len(cells)}"
                raise self.source.error(message, line)

    def take_footer(self) -> list[Row]:
        """Remove and return the last rows, if they are a label about the fleet and its number.

        A row of totals goes too.
        """
        footer = []
        while self.rows:
            filled = [cell for cell in self.rows[-1].cells if cell != ""]
            if self._is_total(self.rows[-1]):
                self.source.notice("the last row holds totals, and is no stop")
                self.rows.pop()
                continue
            label = text_of(filled[0]) if len(filled) == 2 else ""
            fleet = self.headings.field_of(label) in ("capacity", "vehicles")
            limit = self.headings.is_limit(label) or self.headings.is_ignored(label)
            if not (label and (limit or (fleet and is_numeric(filled[1])))):
                break
            footer.append(self.rows.pop())
        return footer

    def _is_total(self, row: Row) -> bool:
        """Labelled as one, and with the sum of the demands: a customer may be called Total."""
        label = next((text_of(cell) for cell in row.cells if cell != ""), "")
        if plain_name(label) not in ("total", "totals", "sum", "grandtotal") or len(self.rows) < 4:
            return False
        *demands, total = (
            number_of(self.source, cell, "demand") if is_numeric(cell) else 0
            for cell in self.values("demand")
        )
        return total > 0 and math.isclose(total, sum(demands))


def _advice(missing: list[str]) -> str:
    flags = " ".join(f"--column {name}=HEADING" for name in missing)
    advice = f"there is no column for {', '.join(missing)}; name yours with {flags}"
    if "x" in missing and "y" in missing:
        advice += " (in degrees: latitude and longitude; with --distances, no position is needed)"
    elif missing == ["service"]:
        advice += " (--column service= if there is none)"
    return advice
