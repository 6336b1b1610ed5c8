"""A Python function as a target."""

import inspect
import math
import pickle
import random
import time
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import cloudpickle
import numpy as np

from ...common.errors import InputError
from ...common.retry import TransientError
from ..objects import name_in, remember, text_of, value_of
from ..space import Space
from .base import REJECTION_ADVICE, Run, Target, TargetFunction, unstored
from .fingerprint import READER, Fingerprint
from .outcome import Outcome, RunError, TargetInstance, digest
from .reach import Reach


@dataclass(frozen=True)
class FunctionTarget(Target):
    """A record cannot hold a function, so each later command is given it again.

    With `objects`, its instances are Python's values. `categories` are those that have no spelling.
    """

    KIND = "function"
    OPTIONS = ("time",)
    STOPS_ITSELF = False

    timeout: float = math.inf
    objects: bool = False
    function: TargetFunction = unstored()
    categories: dict[str, Any] = unstored()
    space: Space = unstored()
    reach: Reach = unstored()

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        if function is None:
            raise InputError("this tuning is of a Python function: give it again as target=")
        require_fitting(function)
        texts = (text for p in space.parameters if p.objects for text in p.domain)
        categories = {text: value_of(text) for text in filter(name_in, texts)}
        reach = Reach(function, categories.values())
        return replace(self, function=function, categories=categories, space=space, reach=reach)

    def instance_texts(self, given: Any) -> list[str]:
        """With `objects`: of any values, or of a dict's under their keys."""
        if not self.objects:
            return super().instance_texts(given)
        if isinstance(given, str | PathLike):
            given = super().instance_texts(given)
        if not isinstance(given, Iterable):
            raise InputError(f"instances= must be a list, a dict or a path, not {given!r}")
        named = given.items() if isinstance(given, Mapping) else (("", value) for value in given)
        if not (texts := [object_text(value, str(name)) for name, value in named]):
            raise InputError("instances= is empty; for a function that needs none, leave it out")
        return texts

    def instance(self, text: str) -> TargetInstance:
        if not self.objects:
            return super().instance(text)
        value, name = value_of(text), name_in(text)
        known = TargetInstance(text, text, digest(f"value {text.removeprefix(name)}"))
        if isinstance(value, str | Path):  # it may name a file, whose content then counts
            known = super().instance(str(value))
        try:
            payload = cloudpickle.dumps(value) if name else b""
        except (TypeError, pickle.PicklingError) as fault:
            raise InputError(f"the instance {name} cannot be sent to a worker: {fault}") from None
        return TargetInstance(name or known.name, text, known.digest, payload)

    def instance_line(self, text: str) -> str:
        value = value_of(text) if self.objects else text
        return str(value) if isinstance(value, str | Path) else ""

    def own_identity(self) -> dict[str, Any]:
        return {"target function": self.reach.digest}

    def named_files(self) -> list[Path]:
        return self.reach.named

    def code_reader(self) -> str:
        return READER

    def modules(self) -> dict[str, Path]:
        return self.reach.sources

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        options = super().scenario_options(folder, irace_4)
        return options | ({".pythonValues": 1} if self.objects else {})

    def command(self, run: Run) -> str:
        name = getattr(self.function, "__name__", "target")
        instance = run.instance.label if run.instance.payload else repr(self._instance_of(run))
        return f"{name}({self.space.typed(run.configuration)!r}, {instance}, {run.seed})"

    def _instance_of(self, run: Run) -> Any:
        """A copy of its own for each run, so that no run sees what another did to it."""
        if run.instance.payload:
            return pickle.loads(run.instance.payload)
        return value_of(run.instance.text) if self.objects else run.instance.text

    def execute(self, run: Run) -> Outcome:
        arguments = self.space.typed(run.configuration), self._instance_of(run), run.seed
        seed = run.seed % 2**32 if run.seeds_generators else None
        random.seed(seed)
        np.random.seed(seed)
        started, reported = time.perf_counter(), None
        try:
            returned = self.function(*arguments)
        except (Exception, SystemExit) as fault:
            theirs = fault.__traceback__ and fault.__traceback__.tb_next
            shown = "".join(traceback.format_exception(type(fault), fault, theirs))
            raise TransientError(RunError(f"the target failed twice\n{shown.rstrip()}")) from None
        seconds = time.perf_counter() - started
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
            + REJECTION_ADVICE
        )

    def load(self) -> None:
        self.reach.restore()
        remember(self.categories)


def require_fitting(function: Any) -> None:
    if not callable(function):
        raise InputError(f"target= must be a function, not {function!r}")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return  # compiled code may not tell
    try:
        signature.bind({}, None, 0)
    except TypeError:
        raise InputError(
            f"target= is called with (configuration, instance, seed), and yours takes {signature}"
        ) from None


def object_text(value: Any, name: str = "") -> str:
    """The text that a category, an instance or a rule goes by."""

    def content(thing: Any) -> str:
        found = Fingerprint(thing)
        if found.opaque and not callable(thing):
            raise InputError(
                f"cannot tell {thing!r} from others of its kind, since it cannot be pickled; "
                "give a name for it instead, and make it in the target"
            )
        return found.digest

    return text_of(value, content, name)
