"""A Python function as a target."""

import math
import time
import traceback
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import numpy as np

from ...common.errors import InputError
from ..history.run import Outcome, Run, RunError, digest
from ..space import Space
from .base import REJECTION_ADVICE, Target, TargetFunction, seconds_of, unstored
from .fingerprint import describe
from .reach import Reach, reach_of


@dataclass(frozen=True)
class FunctionTarget(Target):
    """A record cannot hold a function, so each later command is given it again."""

    KIND = "function"
    OPTIONS = ("time",)
    STOPS_ITSELF = False

    timeout: float = math.inf
    function: TargetFunction = unstored()
    space: Space = unstored()
    reach: Reach = unstored()

    def with_options(self, **given: Any) -> Self:
        return replace(self, timeout=seconds_of(given["time"])) if given else self

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        if function is None:
            raise InputError("this tuning is of a Python function: give it again as target=")
        if not callable(function):
            raise InputError(f"target= must be a function, not {function!r}")
        return replace(self, function=function, space=space, reach=reach_of(function))

    def own_identity(self) -> dict[str, Any]:
        return {"target function": self.reach.digest}

    def released_identity(self) -> dict[str, Any]:
        return {"target function": digest(describe(self.function))}

    def named_files(self) -> list[Path]:
        return list(map(Path, self.reach.texts))

    def unseen(self, reused: bool) -> str:
        held = [f"its {name}" for name in self.reach.opaque]
        called = [f"what it gets through {name}" for name in self.reach.doors] if reused else []
        return " and ".join([*held, *called][:3])

    def modules(self) -> dict[str, Path]:
        return self.reach.sources

    def time_limit(self) -> float:
        return self.timeout

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        return {".timeout": self.timeout} if self.timeout < math.inf else {}

    def command(self, run: Run) -> str:
        name = getattr(self.function, "__name__", "target")
        return f"{name}({self.space.typed(run.configuration)!r}, {run.instance.text!r}, {run.seed})"

    def execute(self, run: Run) -> Outcome:
        started = time.perf_counter()
        returned = self._call(run)
        seconds, reported = time.perf_counter() - started, None
        try:
            if isinstance(returned, Mapping):
                result, reported = np.asarray(returned["cost"], float), float(returned["time"])
            else:
                result = np.asarray(returned, float)
        except (KeyError, TypeError, ValueError):
            result = np.asarray(math.nan)
        if result.size and (result == math.inf).all():
            return Outcome(seconds, cost=math.inf, time=reported)
        if result.ndim == 0 and result > -math.inf:
            return Outcome(seconds, cost=float(result), time=reported)
        if result.ndim == 2 and result.shape[1] > 1 and np.isfinite(result).all():
            return Outcome(seconds, front=result, time=reported)
        raise RunError(
            f"the target must return a cost or a list of points, not {repr(returned)[:200]}; "
            f"{REJECTION_ADVICE}\ncommand: {self.command(run)}"
        )

    def _call(self, run: Run) -> Any:
        for _ in range(2):
            try:
                return self.function(
                    self.space.typed(run.configuration), run.instance.text, run.seed
                )
            except (Exception, SystemExit) as fault:
                theirs = fault.__traceback__ and fault.__traceback__.tb_next
                shown = "".join(traceback.format_exception(type(fault), fault, theirs))
        raise RunError(
            f"the target failed twice\n{self.reach.located(shown)}command: {self.command(run)}"
        )

    def load(self) -> None:
        self.reach.apply_settings()
