"""Long-lived worker processes on this machine."""

import sys
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from queue import PriorityQueue
from typing import Any

from ..targets.base import Run
from . import worker
from .pool import settle


class LocalPool:
    """A process has one run at a time, so a death is blamed on the right run and harms no other."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._threads, self._packer = ThreadPoolExecutor(size), worker.Packer()
        self._waiting: PriorityQueue[tuple[Any, ...]] = PriorityQueue()
        self._tickets = count()
        self._children = [worker.new_child() for _ in range(size)]
        # The last one freed is the next one taken, so that no process starts before it is needed.
        self._idle = list(self._children)

    def submit(self, run: Run, urgent: bool) -> Future[worker.Result]:
        """A free thread takes the oldest urgent run, or else the oldest."""
        future: Future[worker.Result] = Future()
        self._waiting.put((not urgent, next(self._tickets), run, self._packer.pack(run), future))
        self._threads.submit(self._take_next)
        return future

    def _take_next(self) -> None:
        *_, run, packed, future = self._waiting.get()
        if future.cancelled():
            return
        child = self._idle.pop()
        ending: worker.Result | BaseException
        try:
            result = worker.attempt_in(child, sys.path, packed, future.cancelled)
            ending = worker.failed(run, result) if isinstance(result, worker.Lost) else result
        except BaseException as fault:
            ending = fault
        self._idle.append(child)
        settle(future, ending)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in self._children:
            child.close()
