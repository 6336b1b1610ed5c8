"""The one interface through which every stage sees what is tuned, and a run of it."""

import json
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar, Self

from ...common.checks import MOST_INSTANCES, at_most, positive_number
from ...common.errors import InputError, VrptuneError
from ...common.files import visible_files
from ..space import Configuration, Parameter, Space
from .instances import text_instance
from .outcome import TIME, Outcome, RunError, TargetInstance, digest

TargetFunction = Callable[..., Any]
REJECTION_ADVICE = "to reject a configuration, give Inf"
ON_ERROR = STOP, REJECT = "stop", "reject"
_PAPER_SECONDS = 720.0


def unstored(default: Any = None) -> Any:
    """A field that `prepared` fills, and that no record holds."""
    return field(default=default, metadata={"stored": False}, compare=False, repr=False)


@dataclass(frozen=True)
class RunSeconds:
    """What a run and an instance's pilot runs are expected to take."""

    run: float
    pilots: float


@dataclass(frozen=True)
class Target(ABC):
    """A kind of target implements the three abstract methods; the others suit most programs.

    Its fields are stored with the tuning, under `KIND`, and travel to the workers with each run.
    """

    KIND: ClassVar[str]
    # The options of `tune` that it takes, which `with_options` receives.
    OPTIONS: ClassVar[tuple[str, ...]] = ()
    # If not, its worker is killed when a run passes the `timeout`.
    STOPS_ITSELF: ClassVar[bool] = True
    # Whether runs side by side may disturb each other. Like irace, we then make one at a time.
    SHARES_FILES: ClassVar[bool] = False

    # Whether its costs are on one scale on all instances, so that their plain mean is the goal.
    ONE_SCALE: ClassVar[bool] = False
    # Of an objective, when its fronts are scaled.
    LEAST_SPAN: ClassVar[float] = 0.0

    # The seconds after which a run has timed out. A kind that takes `time` has this as a field.
    timeout = math.inf

    # What becomes of a run that crashes or gives no cost.
    on_error: str = field(default=STOP, kw_only=True)
    # Whether it gives a score. A run's cost is then minus that.
    maximize: bool = field(default=False, kw_only=True)
    # The measures that have limits, and that every run must therefore give.
    limited: list[str] = field(default_factory=list, kw_only=True)

    # What its runs are keyed on, once `execution/target_identity.py` has settled that with the store.
    keyed_on: dict[str, Any] | None = field(
        default=None, metadata={"stored": False}, compare=False, repr=False, kw_only=True
    )
    # Its `source_digest` when the job began, and whether that is another than the folder's first.
    built_from: str = field(default="", metadata={"stored": False}, compare=False, kw_only=True)
    is_edited: bool = field(default=False, metadata={"stored": False}, compare=False, kw_only=True)

    @abstractmethod
    def own_identity(self) -> dict[str, Any]:
        """All that decides a result, besides the configuration, instance, seed and `named_files`."""

    @abstractmethod
    def execute(self, run: "Run") -> Outcome:
        """One try. The worker repeats it for a TransientError, and adds the `command` to a RunError."""

    @abstractmethod
    def command(self, run: "Run") -> str:
        """What a user types to repeat the run."""

    # What a run gives

    def measure_names(self) -> list[str] | None:
        """The further measures that it may give; None if only a run can tell."""
        return [TIME]

    def require_limited(self, run: "Run", outcome: Outcome) -> None:
        """A run that was rejected, or given up at its bound, need give no measure."""
        spent = outcome.time or outcome.cost or 0
        if outcome.cost == math.inf or (run.bound and spent >= float(run.bound)):
            return
        given = [*outcome.measures, *[TIME] * (outcome.time is not None)]
        if lacking := [name for name in self.limited if name not in given]:
            others = f"only {', '.join(given)}" if given else "no further measure"
            raise RunError(f"there is a limit on {lacking[0]}, but the run gave {others}")

    @property
    def reaches_irace_negated(self) -> bool:
        """Whether the target in its `scenario_options` gives a cost also under `maximize`."""
        return False

    # What its runs depend on

    def identity(self) -> dict[str, Any]:
        return self.keyed_on or self.own_identity()

    def named_files(self) -> list[Path]:
        """Files that it may read. Those that do not exist, or that it writes, are passed over."""
        return []

    def code_reader(self) -> str:
        """What has read the code in its identity, if another would read the same code otherwise."""
        return ""

    def source_digest(self) -> str:
        """Of a built-in target's code as it is on the disk."""
        return ""

    def modules(self) -> dict[str, Path]:
        """The user's Python modules that a worker needs, by name."""
        return {}

    # Before the first run

    def with_options(self, **given: Any) -> Self:
        if given.get("on_error", STOP) not in ON_ERROR:
            raise InputError(
                f"--on-error must be {' or '.join(ON_ERROR)}, not {given['on_error']!r}"
            )
        if not isinstance(given.get("maximize", False), bool):
            raise InputError(f"maximize= must be True or False, not {given['maximize']!r}")
        if (limit := given.pop("time", None)) is not None:
            given["timeout"] = (
                _PAPER_SECONDS if limit == "paper" else positive_number("--time", limit)
            )
        return replace(self, **given)

    def prepared(self, space: Space, function: TargetFunction | None) -> Self:
        """The target ready to run on `space`. `function` is the caller's `target=`."""
        if function is not None:
            raise InputError("this tuning is not of a Python function: leave target= out")
        return self

    def require_same_revision(self, identities: list[dict[str, Any]]) -> None:  # noqa: B027
        """Refuse a finished folder whose runs have these identities, if it can no longer make them."""

    def require_runnable(self, example: "Run") -> None:  # noqa: B027
        """Refuse now what would fail at the first run."""

    def load(self) -> None:  # noqa: B027
        """Called in a worker, once for many runs and before any clock starts."""

    def default(self) -> Configuration | None:
        """The configuration that it has when nobody tunes it, if that is known."""
        return None

    def held(self) -> dict[Parameter, str]:
        """Parameters that no race tunes but `influence` varies, with the values they are held at."""
        return {}

    def expected_seconds(self) -> RunSeconds | None:
        return None

    # Instances

    def working_folder(self) -> Path:
        """Where the relative paths that it is given start."""
        return Path()

    def instance(self, text: str) -> TargetInstance:
        return text_instance(text, self.working_folder())

    def instance_line(self, text: str) -> str:
        """What may name the instance's files."""
        return text

    def instances_in(self, path: Path) -> list[str]:
        """What `--instances PATH` stands for."""
        return list(map(str, visible_files(path)))

    def instance_texts(self, given: Any) -> list[str]:
        """What `instances=` stands for: a path, or the lines of an instance list."""
        if isinstance(given, str | PathLike):
            return self.instances_in(Path(given).absolute())
        listed = at_most("instances", given, MOST_INSTANCES) if isinstance(given, Iterable) else []
        if not listed or not all(isinstance(item, str | PathLike | Real) for item in listed):
            raise InputError(
                "instances= must be a path, or a list of texts; other values go with space="
            )
        return [text for item in listed for text in self._lines_of(item)]

    def _lines_of(self, item: Any) -> list[str]:
        is_path = isinstance(item, PathLike) or (isinstance(item, str) and os.path.isfile(item))  # noqa: PTH113
        return self.instances_in(Path(item).absolute()) if is_path else [str(item)]

    def generated_count(self) -> int:
        """How many instances `generate_instances` makes."""
        return 0

    def generate_instances(self, folder: Path, fresh: bool) -> list[str]:
        """Write its own instances for tuning or, if `fresh`, others of their kind."""
        return []

    # Fronts

    def pilot(self, instance: TargetInstance) -> "Run | None":
        """A run whose front gives the instance's bounds, if it always returns fronts."""
        return None

    def no_front_error(self, instance: TargetInstance) -> VrptuneError:
        return VrptuneError(f"no pilot run gave a point for {instance.name}; give --reference")

    # Records and reports

    def stored(self) -> dict[str, Any]:
        names = (f.name for f in fields(self) if f.metadata.get("stored", True))
        return {"kind": self.KIND} | {name: getattr(self, name) for name in names}

    def moved(self, follow: Callable[[str], str]) -> Self:
        """`follow` gives the place of a file that has moved along with the results."""
        return self

    def scenario_options(self, folder: Path, irace_4: bool) -> dict[str, Any]:
        """The options by which a scenario written into `folder` reaches it: texts, paths, numbers."""
        return {".timeout": self.timeout} if self.timeout < math.inf else {}

    def usage(self, space: Space, configuration: Configuration, instance: str) -> str:
        """How a user applies a configuration. Needs no `prepared`."""
        return ", ".join(f"{name} = {value}" for name, value in configuration.items())


@dataclass(frozen=True)
class Run:
    """`irace_ids` (configuration, instance) are passed to a runner but do not identify the run.

    A time-out is an error, as in irace, unless the run `may_time_out`. `bound` is irace's limit on
    its time. `scope` keeps apart runs whose results depend on more, as an evaluator's may on its
    `batch`, the ids of the configurations that are evaluated together.
    """

    target: Target
    configuration: Configuration
    instance: TargetInstance
    seed: int
    irace_ids: tuple[str, str] = ("0", "0")
    may_time_out: bool = False
    bound: str = ""
    scope: str = ""
    batch: tuple[str, ...] = ()
    # Whether a function finds the global generators seeded.
    seeds_generators: bool = True

    @cached_property
    def key(self) -> str:
        parts = [self.target.identity(), self.configuration, self.instance.digest, self.seed]
        parts += [self.bound, self.scope] if self.bound or self.scope else []
        return digest(json.dumps(parts, sort_keys=True))

    def make(self) -> Outcome:
        """One try, in this process."""
        return self.settled(self.target.execute(self))

    def settled(self, outcome: Outcome) -> Outcome:
        """What the target gave, as it is stored."""
        self.target.require_limited(self, outcome)
        is_score = self.target.maximize and outcome.cost not in (None, math.inf)
        return replace(outcome, cost=0.0 - (outcome.cost or 0)) if is_score else outcome

    def accepts(self, stored: Outcome) -> bool:
        """A time-out says nothing about a longer limit."""
        if stored.error:
            return self.target.on_error == REJECT
        if not stored.timed_out:
            return True
        return self.may_time_out and self.target.timeout <= stored.seconds
