"""A run (a target on a configuration, an instance and a seed), its key and its outcome."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...common.errors import VrptuneError
from ..space import Configuration

if TYPE_CHECKING:
    from ..targets.base import Target


class RunError(VrptuneError):
    """The tuned program failed."""


class TimeLimitError(RunError):
    """The tuned program did not finish in time."""


@dataclass(frozen=True)
class TargetInstance:
    """An instance: its `text` in the scenario, a `digest` of its content, and what workers need."""

    name: str
    text: str
    digest: str
    payload: bytes = b""


@dataclass(frozen=True)
class Outcome:
    """A cost or a front. A row of `trace` is the budget spent and a point found by then.

    `seconds` is measured, and `time` is what the target reported. A run that `timed_out` costs Inf,
    and its `seconds` are the limit that it had.
    """

    seconds: float
    cost: float | None = None
    front: np.ndarray | None = None
    trace: np.ndarray | None = None
    time: float | None = None
    timed_out: bool = False


@dataclass(frozen=True)
class Run:
    """`irace_ids` (configuration, instance) are passed to a runner but do not identify the run.

    A time-out is an error, as in irace, unless the run `may_time_out`. `bound` is irace's limit on
    its time. `scope` keeps apart runs whose results depend on more, as an evaluator's may on its
    `batch`, the ids of the configurations that are evaluated together.
    """

    target: "Target"
    configuration: Configuration
    instance: TargetInstance
    seed: int
    irace_ids: tuple[str, str] = ("0", "0")
    may_time_out: bool = False
    bound: str = ""
    scope: str = ""
    batch: tuple[str, ...] = ()

    @cached_property
    def key(self) -> str:
        parts = [self.target.identity(), self.configuration, self.instance.digest, self.seed]
        parts += [self.bound, self.scope] if self.bound or self.scope else []
        return digest(json.dumps(parts, sort_keys=True))

    def accepts(self, stored: Outcome) -> bool:
        """A time-out says nothing about a longer limit."""
        if not stored.timed_out:
            return True
        return self.may_time_out and self.target.time_limit() <= stored.seconds


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogateescape")).hexdigest()[:32]


def distinct_names(instances: list[TargetInstance]) -> list[str]:
    """Tables need a name for each instance, even if two files in different folders share one."""
    seen: dict[str, int] = {}
    names = []
    for instance in instances:
        seen[instance.name] = seen.get(instance.name, 0) + 1
        names.append(
            instance.name
            if seen[instance.name] == 1
            else f"{instance.name} ({seen[instance.name]})"
        )
    return names


def digests_by_name(instances: list[TargetInstance]) -> dict[str, str]:
    return dict(
        zip(distinct_names(instances), (instance.digest for instance in instances), strict=True)
    )
