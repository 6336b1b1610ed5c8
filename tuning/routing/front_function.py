"""Another algorithm in a comparison: a Python function that returns a front."""

import pickle
import random
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...solver.front import Front, Solution
from ...solver.instance import Instance
from ..history.fronts import ROUTING_SPAN, merge_fronts
from ..targets.base import Run, Target
from ..targets.outcome import Outcome, RunError
from .given_fronts import priced
from .users_code import UsersCode

Algorithm = Callable[[Instance, int], Any]


@dataclass(frozen=True, kw_only=True)
class FrontFunction(Target):
    """It keeps to a budget of its own."""

    KIND = "front function"
    LEAST_SPAN = ROUTING_SPAN

    code: UsersCode

    def own_identity(self) -> dict[str, Any]:
        return {"target function": self.code.digest}

    def modules(self) -> dict[str, Path]:
        return self.code.reach.sources

    def load(self) -> None:
        self.code.reach.restore()

    def command(self, run: Run) -> str:
        name = getattr(self.code.value, "__name__", "function")
        return f"{name}(vrptune.read_instance({run.instance.text!r}), {run.seed})"

    def execute(self, run: Run) -> Outcome:
        # A copy of its own, so that nothing that it does to the instance reaches another run.
        instance = pickle.loads(run.instance.payload)
        random.seed(run.seed)
        np.random.seed(run.seed)
        started = time.perf_counter()
        try:
            returned = self.code.value(instance, run.seed)
        except (Exception, SystemExit) as fault:
            shown = "".join(traceback.format_exception(fault)[2:]).rstrip()
            raise RunError(f"the function failed\n{shown}") from None
        seconds = time.perf_counter() - started
        points = _points(returned, pickle.loads(run.instance.payload))
        return Outcome(seconds, front=merge_fronts([points]))


def _points(returned: Any, instance: Instance) -> np.ndarray:
    listed = returned.solutions if isinstance(returned, Front) else returned
    try:
        listed = listed if hasattr(listed, "__array__") else list(listed)
        if all(isinstance(item, Solution) for item in listed):
            return priced(listed, instance, "the function's front")
        points = np.asarray(listed, float)
    except InputError as fault:
        raise RunError(str(fault)) from None
    except (TypeError, ValueError):
        points = np.zeros(0)
    if points.shape[1:] != (2,) or not (np.isfinite(points) & (points >= 0)).all():
        raise RunError(
            "the function must return a Front, a list of Solution, or a list of pairs of a distance "
            f"and a waiting, neither negative; not {repr(returned)[:200]}"
        )
    return points
