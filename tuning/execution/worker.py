"""How a run gets to a worker and what becomes of it there, on this machine or on a cluster."""

import hashlib
import math
import os
import pickle
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from ...common.errors import VrptuneError
from ...common.retry import TransientError, retried
from ..child import Child, ChildDiedError
from ..targets.base import REJECT, Run, Target
from ..targets.outcome import Outcome, RunError, TimeLimitError
from ..targets.pickling import dumps

# An error is returned and not raised, so that it travels like any outcome.
Result = Outcome | VrptuneError
# How a process ended that gave no result.
Lost = ChildDiedError | TimeoutError
# A runner and its evaluator take turns.
_MOST_TARGETS = 2
_LONGEST_ERROR = 200
_SEND_THE_TARGET = "target"
_HASH_SEED, _OUR_HASH_SEED = "PYTHONHASHSEED", "20231"


class Packed(NamedTuple):
    """The target travels apart from its run, so that it is pickled, sent and loaded once.

    `name` is its digest. The worker is killed after `kill_seconds`, for a target that cannot stop itself.
    """

    name: str
    target: bytes
    run: bytes
    kill_seconds: float | None


class Packer:
    def __init__(self) -> None:
        self._last: tuple[object, str, bytes] = None, "", b""

    def pack(self, run: Run) -> Packed:
        target, name, packed = self._last
        if target is not run.target:
            try:
                packed = dumps(run.target)
            except (TypeError, pickle.PicklingError) as fault:
                raise RunError(f"the target cannot be sent to a worker: {fault}") from None
            name = hashlib.sha256(packed).hexdigest()
            self._last = run.target, name, packed
        bare = pickle.dumps(replace(run, target=None))  # type: ignore[arg-type]
        is_watched = not run.target.STOPS_ITSELF and run.target.timeout < math.inf
        return Packed(name, packed, bare, run.target.timeout if is_watched else None)


def unpack(packed: Packed) -> Run | VrptuneError:
    try:
        return replace(pickle.loads(packed.run), target=_load_target(packed.target))
    except RunError as fault:
        return fault
    except Exception as fault:
        return RunError(f"a worker cannot load the target: {fault!r}")


@lru_cache(maxsize=_MOST_TARGETS)
def _load_target(packed: bytes) -> Target:
    target: Target = pickle.loads(packed)
    target.load()
    return target


def new_child() -> Child:
    """With one seed for `hash`, so that the order of a set is the same in every worker and job."""
    return Child(__name__, {_HASH_SEED: _OUR_HASH_SEED} | dict(os.environ))


def attempt(run: Run | VrptuneError) -> Result:
    """In this process."""
    if isinstance(run, VrptuneError):
        return run
    started = time.perf_counter()
    try:
        return _execute(run)
    except VrptuneError as fault:
        return failed(run, fault, time.perf_counter() - started)


@retried
def _execute(run: Run) -> Outcome:
    try:
        return run.make()
    except (VrptuneError, TransientError):
        raise
    except Exception as fault:
        raise TransientError(RunError(f"a run failed twice: {fault!r}")) from None


def attempt_in(
    child: Child, import_path: list[str], packed: Packed, is_withdrawn: Callable[[], bool]
) -> Result | Lost:
    """Raises CancelledError once the run `is_withdrawn`, and ends all that it has started."""
    ask_child = partial(child.ask, is_withdrawn=is_withdrawn)

    @retried
    def ask() -> Result:
        try:
            answer = ask_child((import_path, packed._replace(target=b"")))
            answer = ask_child(packed.target) if answer == _SEND_THE_TARGET else answer
            return ask_child("start", packed.kill_seconds) if packed.kill_seconds else answer
        except ChildDiedError as death:
            raise TransientError(death) from None

    try:
        return ask()
    except (ChildDiedError, TimeoutError) as fault:
        return fault


def failed(run: Run, fault: VrptuneError | Lost, seconds: float = 0) -> Result:
    """An outcome for a failure that the run may have, and else an error that says how to repeat it."""
    limit, brief = run.target.timeout, ""
    match fault:
        case TimeLimitError() | TimeoutError() if run.may_time_out:
            return Outcome(limit, cost=math.inf, timed_out=True)
        case TimeoutError():
            cause = f"the target did not finish in {limit:g} s (--time sets the limit)"
        case RunError():
            cause, brief = str(fault), fault.brief
        case ChildDiedError():
            cause, brief = f"a run failed twice: its worker {fault}", f"its worker {fault}"
        case _:
            return fault
    if brief and run.target.on_error == REJECT:
        return Outcome(seconds, cost=math.inf, error=" ".join(brief.split())[:_LONGEST_ERROR])
    if brief and "on_error" in run.target.OPTIONS:
        cause += '\n--on-error reject (on_error="reject") rejects such a configuration, and goes on'
    return RunError(f"{cause}\ncommand: {run.target.command(run)}")


def serve(receive: Callable[[], Any], send: Callable[[Any], None]) -> None:
    @lru_cache(maxsize=_MOST_TARGETS)
    def target_named(_: str) -> bytes:
        send(_SEND_THE_TARGET)
        return receive()

    if os.environ.get(_HASH_SEED) == _OUR_HASH_SEED:
        del os.environ[_HASH_SEED]  # a runner gets the user's environment
    while True:
        # The parent's import path lets a target function find the modules beside its script.
        sys.path[:], packed = receive()
        run = unpack(packed._replace(target=target_named(packed.name)))
        if packed.kill_seconds:  # the parent's clock starts after the imports
            send(None)
            receive()
        send(attempt(run))
