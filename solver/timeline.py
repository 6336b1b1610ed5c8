"""What an instance's times mean, and how its file spells them."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from .read_options import TIME_UNITS

MINUTE = 60
DAY = 86_400
_NAMES = {seconds: name for name, seconds in TIME_UNITS.items()}


@dataclass(frozen=True)
class Timeline:
    """The default is plain numbers without a unit, as in the benchmark sets.

    `unit` is the seconds in one unit of the instance's time, and `plain_unit` those in a duration
    that is written as a bare number. A time is spelled as `pattern` (for `str.format`, see `_parts`)
    counted from `midnight`, or else as the number (time + `origin`) * `factor`.
    """

    unit: int | None = None
    plain_unit: int | None = None
    origin: int = 0
    factor: int = 1
    pattern: str = ""
    midnight: datetime = datetime(2000, 1, 1)

    @property
    def is_plain(self) -> bool:
        """Whether a time is written as the instance holds it."""
        return not (self.pattern or self.origin)

    @property
    def unit_name(self) -> str:
        """`minutes`, say; or "" if the times have no unit."""
        return _NAMES.get(self.unit or 0, "")

    @property
    def reminder(self) -> str:
        """For an error that a wrong unit may have caused."""
        if self.plain_unit is None:
            return ""
        return f" (bare numbers are taken as {_NAMES[self.plain_unit]}; see --time-unit)"

    def spell(self, time: float) -> str:
        """Write a time as the file writes its windows, to the file's precision."""
        if not self.pattern:
            return f"{round((time + self.origin) * self.factor, 6):.15g}"
        step = 1 if "{second" in self.pattern else MINUTE
        seconds = int(time * MINUTE / step + 0.5) * step
        return self.pattern.format(**self._parts(seconds))

    def day_of(self, time: float) -> str:
        """Words for after a clock time that is not of the first day, and does not show it."""
        days = int(time * MINUTE + MINUTE / 2) // DAY
        hidden = self.pattern and not ("{day" in self.pattern or "{hours" in self.pattern)
        return f" on day {days + 1}" if hidden and days else ""

    def _parts(self, seconds: int) -> dict[str, object]:
        moment = self.midnight + timedelta(seconds=seconds)
        half = "AM" if moment.hour < 12 else "PM"
        names = ("year", "month", "day", "hour", "minute", "second")
        return {name: getattr(moment, name) for name in names} | {
            "short_year": moment.year % 100,
            "hours": seconds // 3600,
            "hour12": (moment.hour - 1) % 12 + 1,
            "HALF": half,
            "half": half.lower(),
        }
