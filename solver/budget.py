"""How long a run lasts, in work units or seconds, and the clock that holds it to that."""

import time
from dataclasses import dataclass
from typing import Any, Literal

from ..common.checks import positive_number
from ..common.errors import InputError

TICKS_PER_UNIT = 10**9
_SLICE = 2 * 10**6
# Ticks for each customer and each route of a solution: to take it from the archive, and to write it.
_BUILDING, _WRITING = (15, 400), (35, 400)


@dataclass(frozen=True)
class Budget:
    """An `amount` of None is the paper's 9 N^2 / 125 seconds."""

    unit: Literal["work", "time"]
    amount: float | None

    @classmethod
    def of(cls, time: float | str | None, work: float | str | None) -> "Budget | None":
        if time is not None and work is not None:
            raise InputError("give either --time or --work, not both")
        if time == "paper":
            return cls("time", None)
        unit: Literal["work", "time"] = "work" if time is None else "time"
        given = work if time is None else time
        return None if given is None else cls(unit, positive_number(f"--{unit}", given))

    def for_size(self, customers: int) -> float:
        return 9 * customers**2 / 125 if self.amount is None else self.amount

    def as_option(self) -> dict[str, Any]:
        return {self.unit: "paper" if self.amount is None else self.amount}


@dataclass(frozen=True)
class Overhead:
    """What a time budget must cover beside the search: seconds already spent, and a front file."""

    spent: float = 0
    writes: bool = False


class Clock:
    """Cuts a run into slices of its work meter.

    A tick is about a nanosecond, so under a time budget the meter is simply set to the real time
    before each slice, and the algorithms need not know which kind of budget they have.
    """

    def __init__(self, budget: Budget, customers: int, overhead: Overhead | None = None) -> None:
        overhead = overhead or Overhead()
        self.total = self._limit = max(1, round(budget.for_size(customers) * TICKS_PER_UNIT))
        self.real_time = budget.unit == "time"
        self._started = time.perf_counter_ns() - round(overhead.spent * TICKS_PER_UNIT)
        self._customers = customers
        self._final_steps = [_BUILDING, _WRITING] if overhead.writes else [_BUILDING]

    @property
    def seconds(self) -> float:
        return (time.perf_counter_ns() - self._started) / TICKS_PER_UNIT

    def leaves_time(self, solutions: int, routes: int) -> bool:
        """Under a time budget, whether there is time to search on and still hand over a front.

        Lowers `total` by what so many solutions, of so many routes each, will take.
        """
        each = sum(stop * self._customers + route * routes for stop, route in self._final_steps)
        self.total = max(1, self._limit - solutions * each)
        return time.perf_counter_ns() - self._started < self.total

    def next_slice(self, meter: Any, end: int) -> bool:
        """Set the meter's next pause, or return False if the tick `end` has passed."""
        if self.real_time:
            meter["spent"] = time.perf_counter_ns() - self._started
        spent = int(meter["spent"])
        meter["pause"] = min(end, spent + _SLICE)
        return spent < end
