"""A table's windows and service times as numbers in one unit, and the `Timeline` that undoes it."""

import math
import re
from dataclasses import replace
from statistics import median
from typing import NamedTuple

from ....common.errors import InputError
from ...instance import MAX_UNITS
from ...read_options import TIME_UNITS
from ...timeline import DAY, MINUTE, Timeline
from .columns import Columns
from .headings import SECONDS, seconds_in
from .moments import Moment, parse_moment
from .table import Cell, is_numeric, number_of, text_of

# What may part a window's ends, the surest first: dates hold dashes, slashes and commas too.
_BETWEEN_ENDS = (r"\s+(?:-|to)\s+|[\u2013\u2014~]", r"-", r"[;/]", r",")
_WITH_UNIT = re.compile(r"([\d.,]+)\s?([a-z]+)\.?|pt(?=\d)(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?", re.I)
_HHMM = re.compile(r"([01]?\d|2[0-4])[0-5]\d")
_MILLISECONDS_FROM = 10**11
_WEEK = 7 * DAY // MINUTE


class _Time(NamedTuple):
    """One end of a window, as written."""

    row: int
    end: str
    cell: Cell


class Windows:
    """`ready`, `due` and `service` for each row; `depot` is the depot's. Raises `InputError`."""

    def __init__(self, columns: Columns, ids: list[str], depot: int) -> None:
        self._columns, self._source, self._ids, self._depot = columns, columns.source, ids, depot
        self._given_unit = TIME_UNITS.get(columns.options.time_unit or "")
        times = self._written()
        if self._is_hhmm(times):
            times = [
                t._replace(cell=f"{text_of(t.cell)[:-2]}:{text_of(t.cell)[-2:]}") for t in times
            ]
        if all(is_numeric(time.cell) for time in times):
            values = self._from_numbers(times)
        else:
            values = self._from_moments(times)
        self._fill(values)
        self.service = [self._service(row, c) for row, c in enumerate(columns.values("service"))]
        self._doubt_service()

    def _error(self, row: int, message: str) -> InputError:
        return self._source.error(message, self._columns.rows[row].line)

    def _written(self) -> list[_Time]:
        columns, times = self._columns, []
        pairs = [
            list(pair) for pair in zip(columns.values("ready"), columns.values("due"), strict=True)
        ]
        for row, cell in enumerate(columns.values("window") if "window" in columns else []):
            pairs[row] = [*_ends(text_of(cell))] if cell != "" else ["", ""]
            if len(pairs[row]) != 2:
                message = f"the window of {self._ids[row]} must be one start and one end"
                raise self._error(
                    row, f"{message}, such as 08:00-12:00, not {text_of(cell)[:60]!r}"
                )
        for row, pair in enumerate(pairs):
            times += [
                _Time(row, e, c) for e, c in zip(("ready", "due"), pair, strict=True) if c != ""
            ]
        return times

    def _is_hhmm(self, times: list[_Time]) -> bool:
        """`0830`: only a clock is written with a leading zero. Plain tables keep plain numbers."""
        texts, options = [text_of(time.cell) for time in times], self._columns.options
        timed = (options.speed or options.times or options.distances) and not self._given_unit
        padded = any(len(text) == 4 and text[0] == "0" for text in texts)
        return bool(timed and padded and all(map(_HHMM.fullmatch, texts)))

    def _from_numbers(self, times: list[_Time]) -> dict[tuple[int, str], float]:
        columns, values = self._columns, {}
        for row, end, cell in times:
            self._source.line = columns.rows[row].line
            values[row, end] = number_of(self._source, cell, f"{end} of {self._ids[row]}")
        if values and median(values.values()) > MAX_UNITS:
            return self._from_epoch(values)
        units = {
            e: seconds_in(columns.heading(e) or columns.heading("window")) for e in ("ready", "due")
        }
        unit = units["ready"] or units["due"] or self._given_unit
        if not unit:
            unit = MINUTE if columns.options.speed else seconds_in(columns.heading("service"))
            if unit == MINUTE and (columns.options.speed or columns.options.times):
                self._require_minutes(list(values.values()))
        self.timeline = Timeline(unit, self._given_unit or unit)
        return {key: self._in_unit(value, units[key[1]]) for key, value in values.items()}

    def _require_minutes(self, values: list[float]) -> None:
        last = max(values, default=DAY // MINUTE)
        hhmm = DAY // MINUTE < last <= 2400 and all(v % 100 in (0, 15, 30, 45) for v in values)
        if hhmm or not 24 < last <= _WEEK:
            raise self._source.error(
                f"the windows end at {last:g}, which may not be minutes: give --time-unit "
                f"{'|'.join(TIME_UNITS)}, or write clock times such as 08:30 (in a spreadsheet, "
                "format the cells as times)",
                0,
            )

    def _from_epoch(self, values: dict[tuple[int, str], float]) -> dict[tuple[int, str], float]:
        factor = 1000 if median(values.values()) > _MILLISECONDS_FROM else 1
        # A window that opens at 0 has no start.
        seconds = {key: v / factor for key, v in values.items() if v or key[1] == "due"}
        lead = 0 if (self._depot, "ready") in seconds else DAY
        origin = math.floor(min(seconds.values())) - lead
        self.timeline = Timeline(1, self._given_unit or 1, origin, factor)
        return {key: round(value - origin, 3) for key, value in seconds.items()}

    def _from_moments(self, times: list[_Time]) -> dict[tuple[int, str], float]:
        moments: dict[tuple[int, str], Moment] = {}
        for row, end, cell in sorted(times, key=lambda time: is_numeric(time.cell)):
            moment, what = parse_moment(text_of(cell)), f"{end} of {self._ids[row]}"
            if not moment and not moments:
                forms = "a number, a clock time (08:30) or a date with a time (2026-03-31 08:30)"
                raise self._error(row, f"{what} must be {forms}, not {text_of(cell)[:40]!r}")
            first = next(iter(moments.values()), moment)
            assert first is not None
            if not moment or _kind(moment) != _kind(first):
                message = f"{what} must be written as {first.parts[0]!r} is"
                raise self._error(row, f"{message}, not as {text_of(cell)[:40]!r}")
            moments[row, end] = moment
        model = moments.get((self._depot, "ready"), first)
        assert model is not None
        self.timeline = Timeline(MINUTE, self._given_unit or MINUTE)
        order, seconds = self._dated(moments, model) if model.dated else ("", self._daily(moments))
        pattern = model.pattern(
            order,
            seconds=any(moment.parts["second"] for moment in moments.values()),
            past_24=not model.dated and any(moment.seconds > DAY for moment in moments.values()),
        )
        self.timeline = replace(self.timeline, pattern=pattern)
        return {key: round(value / MINUTE, 3) for key, value in seconds.items()}

    def _daily(self, moments: dict[tuple[int, str], Moment]) -> dict[tuple[int, str], float]:
        """If the depot is open through midnight, the small hours are the next day's."""
        seconds = {key: moment.seconds for key, moment in moments.items()}
        opens, closes = (seconds.get((self._depot, end)) for end in ("ready", "due"))
        overnight = opens is not None and closes is not None and 0 < closes <= opens
        for row in range(len(self._ids)):
            ready, due = seconds.get((row, "ready")), seconds.get((row, "due"))
            wraps = row == self._depot or (ready is not None and due is not None and due < ready)
            if due == 0 or (overnight and wraps):
                seconds[row, "due"] += DAY
            elif overnight and (due or ready or 0) < (opens or 0):
                seconds |= {
                    key: seconds[key] + DAY
                    for key in ((row, "ready"), (row, "due"))
                    if key in seconds
                }
        return seconds

    def _dated(
        self, moments: dict[tuple[int, str], Moment], model: Moment
    ) -> tuple[str, dict[tuple[int, str], float]]:
        orders = {"ymd", "dmy", "mdy"}
        for (row, _), moment in moments.items():
            if not (orders := orders & moment.orders()):
                raise self._error(
                    row, f"{moment.parts[0]!r} is no date, or not written as the others"
                )
        days = {tuple(map(int, m.parts.group("a", "b", "c"))) for m in moments.values()}
        if len(orders) > 1 and len(days) > 1:
            message = (
                f"{model.parts[0]!r} may have the day or the month first; write dates as 2026-03-31"
            )
            raise self._error(self._depot, message)
        order = min(orders)
        at = {key: time for key, moment in moments.items() if (time := moment.at(order))}
        local = min(at.values()).astimezone((model.at(order) or min(at.values())).tzinfo)
        midnight = local.replace(hour=0, minute=0, second=0, microsecond=0)
        self.timeline = replace(self.timeline, midnight=midnight)
        return order, {key: (time - midnight).total_seconds() for key, time in at.items()}

    def _fill(self, values: dict[tuple[int, str], float]) -> None:
        """An empty cell leaves that end of the window open."""
        rows = range(len(self._ids))
        self.ready = [values.get((row, "ready"), 0.0) for row in rows]
        self.due = [values.get((row, "due"), math.inf) for row in rows]
        ends = [
            end for end in ("ready", "due") if end in self._columns or "window" in self._columns
        ]
        if blank := [
            self._ids[row] for row in rows if any((row, end) not in values for end in ends)
        ]:
            others = f" and {len(blank) - 1} more" * (len(blank) > 1)
            self._source.notice(
                f"the window of {blank[0]}{others} lacks a start or an end, and is open there"
            )

    def _in_unit(self, value: float, seconds: int | None) -> float:
        unit = self.timeline.unit
        return (
            round(value * seconds / unit, 6 if unit > MINUTE else 3)
            if unit and seconds and seconds != unit
            else value
        )

    def _service(self, row: int, cell: Cell) -> float:
        what, text = f"service of {self._ids[row]}", text_of(cell)
        self._source.line = self._columns.rows[row].line
        if cell == "" and (row == self._depot or "service" not in self._columns):
            return 0
        parts, moment = _WITH_UNIT.fullmatch(text), parse_moment(text)
        if self.timeline.unit and not is_numeric(cell):
            if parts and (parts[2] or "").lower() in SECONDS:
                return self._in_unit(self._source.number(parts[1], what), SECONDS[parts[2].lower()])
            if parts and not parts[1]:
                hours, minutes, seconds = (float(part or 0) for part in parts.group(3, 4, 5))
                return self._in_unit(3600 * hours + 60 * minutes + seconds, 1)
            if moment and not moment.dated and not moment.parts["half"]:
                return self._in_unit(moment.seconds, 1)
        unit = seconds_in(self._columns.heading("service")) or self.timeline.plain_unit
        return self._in_unit(number_of(self._source, cell, what), unit)

    def _doubt_service(self) -> None:
        columns, timeline = self._columns, self.timeline
        if "service" not in columns and "service" not in columns.headings.own:
            self._source.notice("there is no column for service, so stops take no time")
        if self._given_unit or seconds_in(columns.heading("service")) or timeline.is_plain:
            return
        typical, bare = (
            median(self.service),
            all(map(is_numeric, filter(None, columns.values("service")))),
        )
        timed = columns.options.speed or columns.options.times
        if bare and (typical >= 120 if timeline.pattern else timed and 0 < typical < MINUTE):
            cure = f"give --time-unit {'|'.join(TIME_UNITS)}, or a unit in its heading"
            raise self._source.error(
                f"a typical service time is {typical:g}, in no clear unit; {cure}", 0
            )


def _kind(moment: Moment) -> tuple[bool, bool]:
    return moment.dated, moment.dated and bool(moment.parts["zone"])


def _ends(window: str) -> list[str]:
    for between in _BETWEEN_ENDS:
        parts = re.split(between, window.strip("[]() "), flags=re.IGNORECASE)
        if len(parts) == 2 and not any("[" in part for part in parts):
            return [part.strip() for part in parts]
    return []
