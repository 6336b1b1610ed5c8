"""The workers behind the dispatcher, which compute what the store lacks."""

import json
import math
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from itertools import islice

from ...common.checks import require_whole
from ...common.errors import log
from ..history.store import Store
from ..options.shared import SLURM_WORKERS, SlurmJobs
from ..progress import Advance
from ..space import Configuration
from ..targets.base import Run
from ..targets.outcome import Outcome, digest
from .batch_pool import BatchPool
from .cluster import ClusterPool
from .cpus import usable_cpus
from .durations import Durations
from .line import Line
from .local_pool import LocalPool
from .pool import Pool
from .slurm import SlurmPool

# Enough to feed any cluster, without queueing a whole comparison in memory.
_MOST_IN_FLIGHT = 2000
_SECONDS_BEFORE_ADVICE = 10


class TimeIsUpError(Exception):
    """The workers' deadline has passed. The runs that had ended by then are stored."""


class Workers:
    """The workers, which stages on several threads may share, each with its own store."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool
        self._lines: dict[Store, Line] = {}
        self._durations = Durations()
        # These hear of runs that are made, and of those that the store had.
        self.on_run: Advance = lambda _: None
        self.on_stored: Advance = lambda _: None
        # Called while a stage waits and no run has ended.
        self.on_idle: Callable[[], None] = lambda: None
        # Only under --wall-time: a value of `time.monotonic`.
        self.deadline = math.inf
        self.ids = ConfigurationIds()
        self._patience = math.inf
        self._stopped = threading.Event()
        self._helpers: list[Callable[[], None]] = []

    @property
    def size(self) -> int:
        return self._pool.size

    def start(self, store: Store, runs: Sequence[Run], urgent: bool) -> None:
        """Begin those that the store lacks. They are stored as they end."""
        line = self._line(store)
        new = {run.key: run for run in runs if not line.has(run.key)}
        missing = [run for run in new.values() if not store.answer(run)]
        self.on_stored(
            sum(not run.batch for run in new.values()) - sum(not r.batch for r in missing)
        )
        self._queue(line, missing, urgent)

    def outcomes(
        self, store: Store, runs: Sequence[Run], advance: Advance | None = None
    ) -> list[Outcome]:
        """Wait for runs that were started. If that fails, all the store's others are given up too."""
        try:
            self._await(self._line(store), runs, advance)
        except BaseException:
            self.give_up(store)
            raise
        return [store.outcome(run.key) for run in runs]

    def unstored(self, runs: list[Run], counted: bool = True) -> list[Outcome]:
        """Make runs that are not to be kept. Unless they are `counted`, no progress is told of them."""
        with self.started_unstored(runs, counted) as outcomes_of:
            return outcomes_of(runs)

    @contextmanager
    def started_unstored(
        self, runs: list[Run], counted: bool = True
    ) -> Iterator[Callable[[list[Run]], list[Outcome]]]:
        """Gives a function that waits for some of them."""
        line = Line(None, counted)

        def outcomes_of(some: list[Run]) -> list[Outcome]:
            self._await(line, some, None)
            return [line.outcomes[run.key] for run in some]

        try:
            self._queue(line, runs, urgent=True)
            yield outcomes_of
        finally:
            line.give_up()

    def held_back(self, store: Store) -> AbstractContextManager[None]:
        """While the store's runs are in doubt. After an error, those under way are not stored."""
        return self._line(store).held_back()

    def give_up(self, store: Store) -> None:
        """Withdraw the store's runs that have not ended, and store those that have."""
        if line := self._lines.pop(store, None):
            line.give_up()

    def _line(self, store: Store) -> Line:
        if store not in self._lines:
            self._lines[store] = Line(store)
            store.before_closing = partial(self.give_up, store)
        return self._lines[store]

    def suggest_jobs_if_slow(self) -> None:
        if self.size == 1 < count_jobs(None) and self._patience == math.inf:
            self._patience = _SECONDS_BEFORE_ADVICE

    def _spend(self, seconds: float) -> None:
        before, self._patience = self._patience, self._patience - seconds
        if self._patience <= 0 < before:
            log.warning(
                "runs are made one at a time, as in irace. If yours do not disturb each other, "
                "stop this and go on with --jobs %d", count_jobs(None),
            )  # fmt: skip

    def on_stop(self, end: Callable[[], None]) -> None:
        """Have `stop` also end a process that another thread is waiting for."""
        self._helpers.append(end)
        self._require_running()

    def stop(self) -> None:
        if not self._stopped.is_set():
            self._stopped.set()
            self._pool.close()
            for end in self._helpers:
                end()

    def _require_running(self) -> None:
        if self._stopped.is_set():
            raise CancelledError

    def _queue(self, line: Line, runs: list[Run], urgent: bool) -> None:
        # The order of starting changes no result. A lone worker keeps irace's.
        ordered = (
            sorted(runs, key=self._durations.expected, reverse=True) if self.size > 1 else runs
        )
        line.waiting |= {run.key: (run, urgent) for run in ordered}
        self._feed(line)

    def _feed(self, line: Line) -> None:
        for key in list(islice(line.waiting, _MOST_IN_FLIGHT - len(line.flying))):
            self._require_running()
            run, urgent = line.waiting.pop(key)
            line.follow(run, self._pool.submit(run, urgent))

    def _await(self, line: Line, runs: Sequence[Run], advance: Advance | None) -> None:
        """Runs that ended together with a failure are stored before it is raised."""
        self._require_running()
        if time.monotonic() > self.deadline:  # even if the runs are quick, choosing more takes time
            raise TimeIsUpError
        awaited, reported = {run.key for run in runs if line.has(run.key)}, 0
        while True:
            if advance:
                advance(len(runs) - len(awaited) - reported)
                reported = len(runs) - len(awaited)
            if not awaited:
                return
            ended = [line.flying.pop(key) for key in self._drain(line)]
            self._feed(line)
            line.save()
            results = [(run, future.result()) for run, future in ended]
            self._count(line, [(run, own) for run, own in results if isinstance(own, Outcome)])
            for run, result in results:
                if not isinstance(result, Outcome):
                    raise result
                awaited.discard(run.key)

    def _count(self, line: Line, made: list[tuple[Run, Outcome]]) -> None:
        for run, outcome in made:
            self._durations.note(run, outcome.seconds)
        self._spend(sum(outcome.seconds for _, outcome in made))
        if line.counted:
            self.on_run(sum(not run.batch for run, _ in made))  # an evaluation is no run

    def _drain(self, line: Line) -> list[str]:
        finished = line.finished
        while True:
            self._require_running()
            if time.monotonic() > self.deadline and finished.empty():
                raise TimeIsUpError
            if finished.empty():
                self.on_idle()
            try:
                return [
                    finished.get(timeout=0.2),
                    *(finished.get() for _ in range(finished.qsize())),
                ]
            except queue.Empty:
                continue


def count_jobs(jobs: int | None) -> int:
    """By default, every core that this process may use."""
    if jobs is None:
        return usable_cpus()
    require_whole("--jobs", jobs, 1)
    return jobs


@contextmanager
def open_workers(jobs: int | None, cluster: SlurmJobs | str | None) -> Iterator[Workers]:
    pool: Pool
    if isinstance(cluster, SlurmJobs):
        pool = SlurmPool(cluster, count_jobs(SLURM_WORKERS if jobs is None else jobs))
    else:
        pool = ClusterPool(cluster) if cluster else LocalPool(count_jobs(jobs))
    workers = Workers(BatchPool(pool, jobs))
    try:
        yield workers
    finally:
        workers.stop()


# Above any id of irace's, and within the integers of R, C and Java.
_FIRST, _COUNT = 10**8, 2 * 10**9


class ConfigurationIds:
    """A runner may name files by its ids, so one id never stands for two things.

    A first race keeps irace's ids. Any other id follows from the configuration itself.
    """

    def __init__(self) -> None:
        self._owners: dict[str, str] = {}
        self._lock = threading.Lock()

    def of(self, configuration: Configuration, wanted: str | None = None) -> str:
        owner = json.dumps(configuration, sort_keys=True)
        chosen, tries = wanted or derived_id(owner), 0
        with self._lock:
            while self._owners.setdefault(chosen, owner) != owner:
                chosen, tries = derived_id(owner + " " * tries), tries + 1
        return chosen


def derived_id(text: str) -> str:
    return str(_FIRST + int(digest(text), 16) % _COUNT)
