"""The workers behind the dispatcher, which compute what the store lacks."""

import json
import math
import os
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from itertools import islice
from typing import Any, Protocol

from ...common.checks import require_whole
from ...common.errors import VrptuneError, log
from ..history.run import Outcome, Run, digest
from ..history.store import Store
from ..progress import Advance
from ..space import Configuration
from .cluster import ClusterPool
from .local_pool import LocalPool

# Enough to feed any cluster, without queueing a whole comparison in memory.
_MOST_IN_FLIGHT = 2000
_SECONDS_BEFORE_ADVICE = 10


class _Pool(Protocol):
    size: int

    def submit(self, run: Run) -> Future[Outcome | VrptuneError]: ...

    def close(self) -> None: ...


class Workers:
    """The workers, which stages on several threads may share, each with its own store."""

    def __init__(self, pool: _Pool) -> None:
        self._pool, self.size = pool, pool.size
        self.on_run: Advance = lambda _: None
        self.ids = ConfigurationIds()
        self._patience = math.inf
        self._stopped = threading.Event()
        self._helpers: list[Callable[[], None]] = []

    def outcomes(
        self,
        store: Store,
        runs: Sequence[Run],
        advance: Advance | None = None,
        counted: bool = True,
    ) -> list[Outcome]:
        def count(amount: int) -> None:
            self.on_run(amount * counted)
            if advance:
                advance(amount)

        self._require_running()
        known = {run.key: found for run in runs if (found := store.answer(run))}
        missing = {run.key: run for run in reversed(runs) if run.key not in known}
        count(len(runs) - len(missing))
        for results in self._compute(list(missing.values())[::-1]):
            store.add(results)
            known |= {run.key: outcome for run, outcome in results}
            count(len(results))
        return [known[run.key] for run in runs]

    def unstored(self, runs: list[Run]) -> list[Outcome]:
        """Make runs whose use lies in the files that they leave."""
        made = {id(run): outcome for results in self._compute(runs) for run, outcome in results}
        return [made[id(run)] for run in runs]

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

    def _compute(self, runs: list[Run]) -> Iterator[list[tuple[Run, Outcome]]]:
        """Yield results as they come; those that came with a failure go out before it is raised."""
        waiting, finished = iter(runs), queue.SimpleQueue[Future[Any]]()
        flying: dict[Future[Any], Run] = {}
        try:
            while True:
                for run in islice(waiting, _MOST_IN_FLIGHT - len(flying)):
                    self._require_running()
                    future = self._pool.submit(run)
                    flying[future] = run
                    future.add_done_callback(finished.put)
                if not flying:
                    return
                results = [(flying.pop(done), done.result()) for done in self._drain(finished)]
                made = [pair for pair in results if isinstance(pair[1], Outcome)]
                yield made
                self._spend(sum(outcome.seconds for _, outcome in made))
                for _, result in results:
                    if not isinstance(result, Outcome):
                        raise result
        finally:
            for future in flying:
                future.cancel()

    def _drain(self, finished: queue.SimpleQueue[Future[Any]]) -> list[Future[Any]]:
        while True:
            self._require_running()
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
        allowed = getattr(os, "sched_getaffinity", None)
        return len(allowed(0)) if allowed else os.cpu_count() or 1
    require_whole("--jobs", jobs, 1)
    return jobs


@contextmanager
def open_workers(jobs: int | None, cluster: str | None) -> Iterator[Workers]:
    workers = Workers(ClusterPool(cluster) if cluster else LocalPool(count_jobs(jobs)))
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
