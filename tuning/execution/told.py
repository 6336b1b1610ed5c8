"""A caller who makes the runs, in the workers' place."""

import math
from concurrent.futures import Future
from typing import Any

from ...common.errors import InputError
from ..targets.base import REJECT, Run
from ..targets.function import FunctionTarget
from ..targets.outcome import Outcome, RunError
from .worker import Result

_ID_LENGTH = 10


class ToldPool:
    """`waiting` has the runs without a result, by their ids, in the order of asking."""

    size = 1

    def __init__(self) -> None:
        self.waiting: dict[str, tuple[Run, Future[Result]]] = {}

    def submit(self, run: Run, urgent: bool) -> Future[Result]:
        future: Future[Result] = Future()
        self.waiting[run.key[:_ID_LENGTH]] = run, future
        return future

    def arguments(self, name: str) -> tuple[dict[str, Any], Any, int, float]:
        """The run's configuration, instance, seed and bound, as a function would get them."""
        run, _ = self.waiting[name]
        target = run.target
        assert isinstance(target, FunctionTarget)
        bound = float(run.bound or math.inf)
        return target.configuration_of(run), target.instance_of(run), run.seed, bound

    def tell(self, name: str, returned: Any) -> None:
        """After a refusal, the run still waits."""
        run, future = self.waiting[name]
        assert isinstance(run.target, FunctionTarget)
        try:
            outcome = run.settled(run.target.read(returned, 0))
        except RunError as fault:
            if not (fault.brief and run.target.on_error == REJECT):
                raise InputError(f"tell needs a cost, as a target gives it: {fault}") from None
            outcome = Outcome(0, cost=math.inf, error=fault.brief)
        del self.waiting[name]
        future.set_result(outcome)

    def close(self) -> None:
        self.waiting.clear()
