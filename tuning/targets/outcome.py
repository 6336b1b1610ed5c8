"""What a target is given besides a configuration, and what it gives back."""

import hashlib
from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...common.errors import VrptuneError

# The one measure that has a column of its own, since a budget or a cap may count it.
TIME = "time"
_OUR_COLUMNS = (
    "run", "stage", "instance", "seed", "bound", "cost", "status", "target", "folder", "front",
    "error message", "entrant", "weight",
)  # fmt: skip


class RunError(VrptuneError):
    """The tuned program failed. Where the configuration may be to blame, `brief` says how."""

    def __init__(self, message: str, brief: str = "") -> None:
        super().__init__(message)
        self.brief = brief


class TimeLimitError(RunError):
    """The tuned program did not finish in time."""


@dataclass(frozen=True)
class TargetInstance:
    """An instance: its `text` in the scenario, a `digest` of its content, and what workers need.

    `label` tells it from another of its name in the same list.
    """

    name: str
    text: str
    digest: str
    payload: bytes = b""
    label: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "label", self.label or self.name)


@dataclass(frozen=True)
class Outcome:
    """A cost or a front. A row of `trace` is the budget spent and a point found by then.

    `seconds` is measured, and `time` is what the target reported. A run that `timed_out` costs Inf,
    and its `seconds` are the limit that it had. `measures` are its further results, by name. One that
    failed and was rejected for it has an `error`.
    """

    seconds: float
    cost: float | None = None
    front: np.ndarray | None = None
    trace: np.ndarray | None = None
    time: float | None = None
    measures: dict[str, float] = field(default_factory=dict)
    timed_out: bool = False
    error: str = ""


def fault_of_name(name: object, parameters: Container[str] = ()) -> str:
    """Why a further measure cannot have this name, or nothing."""
    if not (isinstance(name, str) and name.strip() and name.isprintable() and name[0] != "."):
        return f"a measure's name must be a text that does not start with a dot, not {name!r:.80}"
    if name in _OUR_COLUMNS or (name in parameters and name != TIME):
        taken = "a parameter" if name in parameters else "a column of the history"
        return f"{name} is {taken}, so a further measure needs another name"
    return ""


def digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogateescape")).hexdigest()[:32]


def distinct_names(names: Iterable[str]) -> list[str]:
    """Tables need a name for each instance, even if two files in different folders share one."""
    seen, labels = Counter[str](), []
    for name in names:
        seen[name] += 1
        labels.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return labels


def labelled(instances: list[TargetInstance]) -> list[TargetInstance]:
    labels = distinct_names(instance.name for instance in instances)
    return [replace(own, label=label) for own, label in zip(instances, labels, strict=True)]
