"""irace's `batchmode`: the runner only submits a job, and its run ends when that job does."""

import math
import threading
import time
from collections import deque
from concurrent.futures import Future
from dataclasses import dataclass

from ...common.errors import VrptuneError, log
from ..targets import batch_jobs
from ..targets.base import Run, Target
from ..targets.outcome import Outcome
from ..targets.runner import RunnerTarget
from .pool import Pool, settle
from .worker import Result

_SECONDS_BETWEEN_LOOKS = 2
# A controller that is being restarted is back within this.
_MOST_SECONDS_UNANSWERED = 3600
_SECONDS_TO_CLOSE = 15


def queue_of(target: Target) -> str:
    """Empty without the queue's commands on this machine: the runner must then do the work itself."""
    queue = target.queue if isinstance(target, RunnerTarget) else ""
    return queue if batch_jobs.is_installed(queue) else ""


@dataclass(frozen=True)
class _Job:
    queue: str
    id: str
    folder: str
    began: float
    future: Future[Result]


class BatchPool:
    """As in irace, the runner is called for one job after another, until `most` are in the queue.

    The runs of any other target pass through to the `pool`.
    """

    def __init__(self, pool: Pool, most: int | None) -> None:
        self._pool, self._most = pool, most or math.inf
        self._waiting: deque[tuple[Run, Future[Result]]] = deque()
        self._queued: deque[_Job] = deque()
        self._wake, self._is_closed = threading.Event(), False
        self._unanswered_since: float | None = None
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    @property
    def size(self) -> int:
        return self._pool.size

    def submit(self, run: Run, urgent: bool) -> Future[Result]:
        if not queue_of(run.target):
            return self._pool.submit(run, urgent)
        self._waiting.append((run, future := Future[Result]()))
        self._wake.set()
        return future

    def close(self) -> None:
        """A job that was left would write the same files as its successor in a resumed study."""
        self._is_closed = True
        self._wake.set()
        try:
            self._thread.join(_SECONDS_TO_CLOSE)
        finally:
            self._pool.close()

    def _work(self) -> None:
        while not self._is_closed:
            self._cancel([job for job in self._queued if job.future.cancelled()])
            if self._waiting and len(self._queued) < self._most:
                self._submit(*self._waiting.popleft())
            elif not (self._queued and self._take_if_ended()):
                self._wake.wait(_SECONDS_BETWEEN_LOOKS if self._queued else None)
                self._wake.clear()
        self._cancel(list(self._queued))

    def _submit(self, run: Run, future: Future[Result]) -> None:
        if future.cancelled():
            return
        began = time.monotonic()
        try:
            result = self._pool.submit(run, True).result()
        except BaseException as fault:
            return settle(future, fault)
        if isinstance(result, batch_jobs.Submitted):
            queue, folder = queue_of(run.target), str(run.target.working_folder())
            self._queued.append(_Job(queue, result.job, folder, began, future))
        else:
            settle(future, result)

    def _take_if_ended(self) -> bool:
        """Asks about one job, in turn, so that many jobs load the queue no more than one does."""
        job = self._queued[0]
        self._queued.rotate(-1)
        try:
            if self._is_listed(job):
                return False
            result: Result | OSError = Outcome(time.monotonic() - job.began)
        except (VrptuneError, OSError) as fault:
            result = fault
        self._queued.pop()
        settle(job.future, result)
        return True

    def _is_listed(self, job: _Job) -> bool:
        try:
            listed = batch_jobs.is_listed(job.queue, job.id, job.folder)
        except batch_jobs.NoAnswerError as fault:
            if self._unanswered_since is None:
                self._unanswered_since = time.monotonic()
                log.warning("%s. Waiting until it answers", fault)
            if time.monotonic() - self._unanswered_since > _MOST_SECONDS_UNANSWERED:
                raise VrptuneError(
                    f"{fault}\nOnce it answers, run the same command again"
                ) from None
            return True
        self._unanswered_since = None
        return listed

    def _cancel(self, jobs: list[_Job]) -> None:
        for queue in {job.queue for job in jobs}:
            batch_jobs.cancel(queue, [job.id for job in jobs if job.queue == queue])
        for job in jobs:
            self._queued.remove(job)
