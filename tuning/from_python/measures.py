"""Reads the options that give something for each of several measures."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from ...common.errors import InputError
from ..history.limits import Limit
from ..targets.outcome import fault_of_name


def by_measure(flag: str, given: Any, what: str) -> dict[str, Any]:
    """From a dict, or from texts of the form NAME=`what`."""
    if isinstance(given, Mapping | None):
        pairs = list((given or {}).items())
    else:
        entries = (
            list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
        )
        if odd := [own for own in entries if not (isinstance(own, str) and "=" in own)]:
            raise InputError(f"{flag} takes NAME={what}, or from Python a dict, not {odd[0]!r:.80}")
        pairs = [(name.strip(), rest) for name, _, rest in (own.partition("=") for own in entries)]
    names = [name for name, _ in pairs]
    for name in names:
        if fault := fault_of_name(name):
            raise InputError(f"{flag}: {fault}")
        if names.count(name) > 1:
            raise InputError(f"{flag} names {name} twice")
    return dict(pairs)


def limits_of(at_most: Any, at_least: Any) -> list[Limit]:
    most, least = _values("--at-most", at_most), _values("--at-least", at_least)
    for name in most.keys() & least.keys():
        if least[name] > most[name]:
            raise InputError(
                f"no mean {name} is at least {least[name]:g} and at most {most[name]:g}"
            )
    upper = [Limit(name, value) for name, value in most.items()]
    return upper + [Limit(name, value, at_most=False) for name, value in least.items()]


def _values(flag: str, given: Any) -> dict[str, float]:
    values = {}
    for name, value in by_measure(flag, given, "NUMBER").items():
        try:
            values[name] = float(value)
        except (OverflowError, TypeError, ValueError):
            values[name] = math.nan
        if not math.isfinite(values[name]):
            cure = "; repeat the flag for several" * ("=" in str(value))
            raise InputError(f"{flag}: {name} needs a finite number, not {value!r:.80}{cure}")
    return values
