"""What a worker does with a run, on this machine or on a cluster."""

import math
import pickle
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from ...common.errors import VrptuneError
from ...common.retry import TransientError, retried
from ..targets.base import Run
from ..targets.outcome import Outcome, RunError, TimeLimitError

if TYPE_CHECKING:
    from ..targets.base import Target


class Packed(NamedTuple):
    """The target travels apart from its run, so that it is pickled and loaded once."""

    target: bytes
    run: bytes


class Packer:
    def __init__(self) -> None:
        self._last: tuple[object, bytes] = None, b""

    def pack(self, run: Run) -> Packed:
        from .pickling import dumps

        target, packed = self._last
        if target is not run.target:
            try:
                packed = dumps(run.target)
            except (TypeError, pickle.PicklingError) as fault:
                raise RunError(f"the target cannot be sent to a worker: {fault}") from None
            self._last = run.target, packed
        return Packed(packed, pickle.dumps(replace(run, target=None)))  # type: ignore[arg-type]


def unpack(packed: Packed) -> Run | VrptuneError:
    try:
        return replace(pickle.loads(packed.run), target=_load_target(packed.target))
    except Exception as fault:
        return RunError(f"a worker cannot load the target: {fault!r}")


@lru_cache(maxsize=2)  # a runner and its evaluator take turns
def _load_target(packed: bytes) -> "Target":
    target: Target = pickle.loads(packed)
    target.load()
    return target


def attempt(run: Run | VrptuneError) -> Outcome | VrptuneError:
    """Return an error rather than raise it, so that it travels like any result."""
    if isinstance(run, VrptuneError):
        return run
    try:
        return _execute(run)
    except TimeLimitError as fault:
        return timed_out(run, fault)
    except VrptuneError as fault:
        return fault


@retried
def _execute(run: Run) -> Outcome:
    try:
        return run.target.execute(run)
    except VrptuneError:
        raise
    except Exception as fault:
        raise TransientError(failed_twice(run, repr(fault))) from None


def timed_out(run: Run, fault: TimeLimitError) -> Outcome | VrptuneError:
    outcome = Outcome(run.target.time_limit(), cost=math.inf, timed_out=True)
    return outcome if run.may_time_out else fault


def failed_twice(run: Run, cause: str) -> RunError:
    return RunError(f"a run failed twice: {cause}\ncommand: {run.target.command(run)}")


def serve(receive: Callable[[], Any], send: Callable[[Any], None]) -> None:
    while True:
        # The parent's import path lets a target function find the modules beside its script.
        sys.path[:], packed, timed = receive()
        run = unpack(packed)
        if timed:  # the parent's clock starts after the imports
            send(None)
            receive()
        send(attempt(run))
