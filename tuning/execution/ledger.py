"""The one count of a job's runs and their time against its budget."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate

from ..history.table import TEST, History, Row
from ..records.study import Spent

# A share of time that pays for no more runs than this is not worth splitting into batches.
_NARROWEST_BATCH = 16
_LEAST_PRICE = 1e-9


class Ledger:
    """Each distinct run counts once, even if the store had it: a resumed job ends where an unbroken
    one does. Amounts are in runs, or if `timed` in the times that runs report.
    """

    def __init__(self) -> None:
        self._rows: dict[str, Row] = {}
        self._history: History | None = None
        # The keys of runs that were started and not yet charged. They count at the expected price.
        self._promised: set[str] = set()
        self.open(math.inf)

    def open(self, total: float, timed: bool = False) -> None:
        """Begin a budget. The runs seen so far stay known, and are free."""
        self.total, self.timed = total, timed
        self.spent: dict[str, Spent] = {}
        self._limit = math.inf
        # What the later stages need. It can fall as the runs show more.
        self.reserved: Callable[[], float] = lambda: 0

    @property
    def history(self) -> History:
        """The runs that this job has seen so far: on resuming, not yet the store's later ones."""
        if self._history is None:
            self._history = History.read(self._rows.values())
        return self._history

    @property
    def used(self) -> float:
        """As in irace, its test phase is outside the budget."""
        paid = (entry for entry in self.spent.values() if entry.stage != TEST)
        return sum(entry.time if self.timed else entry.runs for entry in paid)

    @property
    def left(self) -> float:
        return max(0, min(self.total - self.reserved(), self._limit) - self._committed)

    @property
    def asked(self) -> int:
        """The runs that are known or under way."""
        return len(self._rows) + len(self._promised)

    @property
    def _committed(self) -> float:
        return self.used + (len(self._promised) * self.price if self._promised else 0)

    @contextmanager
    def limit(self, amount: float) -> Iterator[None]:
        """Spend at most this much of what is left. A share of time can be passed by a little."""
        outer, self._limit = self._limit, min(self._limit, self._committed + amount)
        try:
            yield
        finally:
            self._limit = outer

    @property
    def price(self) -> float:
        """The amount of one run. Of time, the later runs tell it best, and capped ones not at all."""
        if not self.timed:
            return 1.0
        times, capped = self.history.time, self.history.capped
        times = times[(times > 0) & (~capped | capped.all())]
        return max(float(times[len(times) // 2 :].mean()), _LEAST_PRICE) if len(times) else 1.0

    def forget(self) -> None:
        """Know no run, as a job that is resumed does."""
        self._rows, self._history = {}, None

    def has(self, key: str) -> bool:
        return key in self._rows or key in self._promised

    def promise(self, keys: Iterable[str]) -> None:
        self._promised |= set(keys) - self._rows.keys()

    def release(self, keys: Iterable[str]) -> None:
        self._promised -= set(keys)

    def recall(self, rows: Sequence[Row] | History) -> None:
        """Know these runs without paying for them."""
        self._rows |= {row.key: row for row in rows}
        self._history = None

    def charge(self, stage: str, rows: Sequence[Row] | History) -> None:
        if new := {row.key: row.time or 0 for row in rows if row.key not in self._rows}:
            old = self.spent.get(stage, Spent(stage, 0))
            self.spent[stage] = Spent(stage, old.runs + len(new), old.time + sum(new.values()))
        self.release(new)
        self.recall(rows)

    def amend(self, row: Row) -> None:
        """A run that is paid for has got its cost, and perhaps its time, from an evaluator."""
        old, more = self.spent[row.stage], (row.time or 0) - (self._rows[row.key].time or 0)
        self.spent[row.stage] = Spent(row.stage, old.runs, old.time + more)
        self.recall([row])

    def affordable(self, prices: Sequence[int]) -> int:
        """How many of some requests may start now. Each takes so many new runs, pilots included."""
        most = self._runs_in_time() if self.timed else self.left
        return sum(total <= most for total in accumulate(prices))

    def _runs_in_time(self) -> float:
        """Half of the rest is held back for runs longer than any so far."""
        if not (slowest := self.history.time.max(initial=0)):
            return int(self.left > 0 and not self._promised)
        safe = (self.total - self.used) / slowest
        safe = max(safe / 2, min(safe, 1))
        expected = self.left / self.price
        return min(safe - len(self._promised), max(expected / 2, min(expected, _NARROWEST_BATCH)))
