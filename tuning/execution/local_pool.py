"""Long-lived worker processes on this machine."""

import math
import sys
import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from itertools import count
from queue import PriorityQueue
from typing import Any

from ...common.errors import VrptuneError
from ...common.retry import TransientError, retried
from ..child import Child, ChildDiedError
from ..targets.base import Run
from ..targets.outcome import Outcome, TimeLimitError
from . import worker


class LocalPool:
    """One thread feeds each process, so a death is blamed on the right run and harms no other."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads, self._packer = ThreadPoolExecutor(size), worker.Packer()
        self._waiting: PriorityQueue[tuple[Any, ...]] = PriorityQueue()
        self._tickets = count()
        self._children: dict[int, Child] = {}
        self._lock, self._closed = threading.Lock(), False

    def submit(self, run: Run, urgent: bool) -> Future[Outcome | VrptuneError]:
        """A free thread takes the oldest urgent run, or else the oldest."""
        future: Future[Outcome | VrptuneError] = Future()
        self._waiting.put((not urgent, next(self._tickets), run, self._packer.pack(run), future))
        self._threads.submit(self._take_next)
        return future

    def _take_next(self) -> None:
        *_, run, packed, future = self._waiting.get()
        if not future.set_running_or_notify_cancel():
            return
        try:
            future.set_result(self._compute(run, packed))
        except BaseException as fault:
            future.set_exception(fault)

    def close(self) -> None:
        with self._lock:
            self._closed = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in list(self._children.values()):
            child.close()

    def _compute(self, run: Run, packed: worker.Packed) -> Outcome | VrptuneError:
        try:
            return self._ask(run, packed)
        except TimeoutError:
            return stopped(run)
        except ChildDiedError as death:
            return worker.failed_twice(run, f"its worker {death}")

    @retried
    def _ask(self, run: Run, packed: worker.Packed) -> Outcome | VrptuneError:
        try:
            return ask_worker(self._own_child(), sys.path, packed, outside_limit(run))
        except (TransientError, TimeoutError):
            self._children.pop(threading.get_ident())
            raise

    def _own_child(self) -> Child:
        with self._lock:
            if self._closed:
                raise CancelledError
            if threading.get_ident() not in self._children:
                self._children[threading.get_ident()] = Child(worker.__name__)
            return self._children[threading.get_ident()]


def outside_limit(run: Run) -> float | None:
    """The seconds after which a worker is killed, if the target cannot stop itself."""
    limit = run.target.time_limit()
    return None if run.target.STOPS_ITSELF or limit == math.inf else limit


def ask_worker(
    child: Child, path: list[str], packed: worker.Packed, seconds: float | None
) -> Outcome | VrptuneError:
    """A worker's death is a `TransientError`: another process may live."""
    try:
        answer = child.ask((path, packed, seconds is not None))
        return answer if seconds is None else child.ask("start", seconds)
    except ChildDiedError as death:
        raise TransientError(death) from None


def stopped(run: Run) -> Outcome | VrptuneError:
    message = f"the target did not finish in {run.target.time_limit():g} s (--time sets the limit)"
    return worker.timed_out(run, TimeLimitError(f"{message}\ncommand: {run.target.command(run)}"))
