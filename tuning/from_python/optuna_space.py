"""Optuna's distributions as entries of `space=`. Optuna itself is not imported."""

from typing import Any

from .space import Parameter


def as_entry(given: Any) -> Any:
    """Anything but such a distribution stays as it is."""
    if type(given).__module__ != "optuna.distributions":
        return given
    if hasattr(given, "choices"):
        return list(given.choices)
    if given.low == given.high:
        return [given.low]
    is_whole = isinstance(given.low, int)
    step = None if is_whole and given.step == 1 else given.step
    return Parameter((given.low, given.high), step=step, log=given.log)
