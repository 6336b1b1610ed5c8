"""A Python function as a target."""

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

from ...common.checks import MOST_INSTANCES, at_most
from ...common.errors import InputError
from ...common.retry import TransientError
from ..objects import name_in, remember, text_of, value_of
from ..space import Space
from .base import REJECT, Run, Target, TargetFunction, unstored
from .calling import Calling
from .fingerprint import READER, Fingerprint
from .outcome import Outcome, RunError, TargetInstance, digest
from .pickling import dumps
from .reach import Reach
from .returned import outcome_of


@dataclass(frozen=True)
class FunctionTarget(Target):
    """A record cannot hold a function, so each later command is given it again.

    With `objects`, its instances are Python's values. `categories` are those that have no spelling.
    """

    KIND = "function"
    OPTIONS = ("time", "on_error", "maximize")
    STOPS_ITSELF = False

    timeout: float = math.inf
    objects: bool = False
    function: TargetFunction = unstored()
    calling: Calling = unstored()
    categories: dict[str, Any] = unstored()
    # Each of them pickled, as a worker first met it.
    untouched: dict[str, bytes] = unstored()
    space: Space = unstored()
    reach: Reach = unstored()

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        if function is None:
            raise InputError("this tuning is of a Python function: give it again as target=")
        calling = Calling.of(function)
        texts = (text for p in space.parameters if p.objects for text in p.domain)
        categories = {text: value_of(text) for text in filter(name_in, texts)}
        reach = Reach(function, categories.values())
        fields: dict[str, Any] = {"calling": calling, "space": space, "reach": reach}
        return replace(self, function=function, categories=categories, untouched={}, **fields)

    def instance_texts(self, given: Any) -> list[str]:
        """With `objects`: of any values, or of a dict's under their keys."""
        if not self.objects:
            return super().instance_texts(given)
        if isinstance(given, str | PathLike):
            given = super().instance_texts(given)
        if not isinstance(given, Iterable):
            raise InputError(f"instances= must be a list, a dict or a path, not {given!r}")
        named = given.items() if isinstance(given, Mapping) else (("", value) for value in given)
        listed = at_most("instances", named, MOST_INSTANCES)
        if not (texts := [object_text(value, str(name)) for name, value in listed]):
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
        instance = _Code(run.instance.label) if run.instance.payload else self.instance_of(run)
        positional, keywords = self.calling.arguments(instance, run.seed, run.bound)
        words = map(repr, (self.space.typed(run.configuration), *positional))
        return f"{name}({', '.join([*words, *(f'{n}={own!r}' for n, own in keywords.items())])})"

    def configuration_of(self, run: Run) -> dict[str, Any]:
        """A category is the very object that was given, until a run has changed that."""
        values = self.space.typed(run.configuration)
        for name, text in run.configuration.items():
            if text in self.categories:
                first = self.untouched.setdefault(text, now := dumps(values[name]))
                values[name] = values[name] if now == first else pickle.loads(first)
        return values

    def instance_of(self, run: Run) -> Any:
        """A copy of its own for each run, so that no run sees what another did to it."""
        if run.instance.payload:
            return pickle.loads(run.instance.payload)
        return value_of(run.instance.text) if self.objects else run.instance.text

    def execute(self, run: Run) -> Outcome:
        configuration = self.configuration_of(run)
        positional, keywords = self.calling.arguments(self.instance_of(run), run.seed, run.bound)
        seed = run.seed % 2**32 if run.seeds_generators else None
        random.seed(seed)
        np.random.seed(seed)
        started = time.perf_counter()
        try:
            returned = self.function(configuration, *positional, **keywords)
        except (Exception, SystemExit) as fault:
            if isinstance(fault, AttributeError) and (fault.name or "").startswith("suggest_"):
                raise RunError(
                    "the target gets a dict of values, and no trial of Optuna's: put the range into "
                    f"space=, and write configuration[NAME] for {fault.name}"
                ) from None
            theirs = fault.__traceback__ and fault.__traceback__.tb_next
            shown = "".join(traceback.format_exception(type(fault), fault, theirs)).rstrip()
            failure = RunError(
                f"the target failed twice\n{shown}", f"{type(fault).__name__}: {fault}"
            )
            raise TransientError(failure, retries=self.on_error != REJECT) from None
        return self.read(returned, time.perf_counter() - started)

    def read(self, returned: Any, seconds: float) -> Outcome:
        return outcome_of(returned, seconds, self.maximize, self.space.names)

    def measure_names(self) -> None:
        return None

    def load(self) -> None:
        self.reach.restore()
        remember(self.categories)


class _Code(str):
    def __repr__(self) -> str:
        return self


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
