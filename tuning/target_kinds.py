"""Every kind of target, by the name that records know it by."""

from typing import Any

from ..common.errors import InputError
from .extension import offered
from .irace.command_target import CommandTarget
from .irace.r_target import RFunctionTarget
from .targets.base import Target
from .targets.function import FunctionTarget
from .targets.runner import Evaluator, RunnerTarget
from .targets.uncallable import UncallableTarget

_KINDS: tuple[type[Target], ...] = (
    RunnerTarget,
    Evaluator,
    CommandTarget,
    FunctionTarget,
    RFunctionTarget,
    UncallableTarget,
)


def restore_target(stored: dict[str, Any]) -> Target:
    """The inverse of `Target.stored`."""
    settings = dict(stored)
    name = settings.pop("kind")
    for kind in (*_KINDS, offered("target", "SolverTarget")):
        if kind and name == kind.KIND:
            return kind(**settings)
    raise InputError(f"this installation has no target of the kind {name!r}")
