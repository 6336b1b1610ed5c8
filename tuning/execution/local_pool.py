"""Long-lived worker processes on this machine."""

import sys
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import count
from queue import PriorityQueue
from typing import Any

from ..targets.base import Run
from . import worker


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
        if not future.set_running_or_notify_cancel():
            return
        child = self._idle.pop()
        try:
            result = worker.attempt_in(child, sys.path, packed)
            if isinstance(result, worker.Lost):
                result = worker.failed(run, result)
        except BaseException as fault:
            future.set_exception(fault)
        else:
            future.set_result(result)
        self._idle.append(child)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in self._children:
            child.close()
