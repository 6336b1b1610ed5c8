"""One store's runs between their start and the store. A run is stored when it ends, awaited or not."""

import queue
import threading
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ...common.errors import VrptuneError
from ..history.store import Store
from ..targets.base import Run
from ..targets.outcome import Outcome

# Runs that end within this time share a commit.
_SECONDS_TO_GATHER = 0.1


class Line:
    """The runs by key. Without a store, their outcomes stay in `outcomes`.

    A run is `waiting` until a pool gets it, and then `flying` until it is taken from `finished`.
    """

    def __init__(self, store: Store | None, counted: bool = True) -> None:
        self._store, self.counted = store, counted
        self.waiting: dict[str, tuple[Run, bool]] = {}
        self.flying: dict[str, tuple[Run, Future[Any]]] = {}
        self.finished: queue.SimpleQueue[str] = queue.SimpleQueue()
        self.outcomes: dict[str, Outcome] = {}
        self._unsaved: deque[tuple[Run, Outcome]] = deque()
        self._saving, self._timer_is_set, self._is_open = threading.RLock(), False, True

    def has(self, key: str) -> bool:
        return key in self.waiting or key in self.flying

    def follow(self, run: Run, future: Future[Any]) -> None:
        self.flying[run.key] = run, future
        future.add_done_callback(partial(self._arrive, run))

    def _arrive(self, run: Run, future: Future[Any]) -> None:
        """On a pool's thread, which must not wait for the disk."""
        if not (future.cancelled() or future.exception()) and isinstance(future.result(), Outcome):
            self._unsaved.append((run, future.result()))
            if not self._timer_is_set:
                self._timer_is_set = True
                timer = threading.Timer(_SECONDS_TO_GATHER, self._save_unasked)
                timer.daemon = True
                timer.start()
        self.finished.put(run.key)

    def _save_unasked(self) -> None:
        with self._saving, suppress(VrptuneError):  # the next `save` meets it again
            self._timer_is_set = False
            self.save()

    def save(self) -> None:
        """Store all that have ended."""
        with self._saving:
            if not (self._is_open and (made := list(self._unsaved.copy()))):
                return
            if self._store:
                self._store.add(made)
            else:
                self.outcomes |= {run.key: outcome for run, outcome in made}
            for _ in made:
                self._unsaved.popleft()

    @contextmanager
    def held_back(self) -> Iterator[None]:
        """Nothing is stored meanwhile, nor ever again after an error."""
        with self._saving:
            try:
                yield
            except BaseException:
                self._is_open = False
                raise

    def give_up(self) -> None:
        """Withdraw those that have not ended, and store those that have."""
        for _, future in reversed(self.flying.values()):  # so that no freed worker takes the next
            future.cancel()
        try:
            self.save()
        finally:
            self._is_open = False
