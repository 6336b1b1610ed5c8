"""What every kind of workers offers."""

from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from typing import Protocol

from ..targets.base import Run
from .worker import Result


class Pool(Protocol):
    @property
    def size(self) -> int: ...

    def submit(self, run: Run, urgent: bool) -> Future[Result]:
        """Cancelling the future withdraws the run, and ends it if it has begun."""

    def close(self) -> None: ...


def settle(future: Future[Result], ending: Result | BaseException) -> None:
    """Unless the run was withdrawn meanwhile."""
    with suppress(InvalidStateError):
        if isinstance(ending, Result):
            future.set_result(ending)
        else:
            future.set_exception(ending)
