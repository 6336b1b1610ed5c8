"""Checks of the numbers that users give."""

import math
from collections.abc import Iterable
from itertools import islice
from numbers import Integral
from typing import TypeVar

from .errors import InputError

Item = TypeVar("Item")
_LARGEST = 10**8
# The limits of a tuning. Past them, planning alone would take hours or all the memory.
MOST_RUNS = MOST_INSTANCES = 1_000_000
MOST_PARAMETERS, MOST_VALUES, MOST_CONFIGURATIONS, MOST_RIVALS = 2_000, 10_000, 10_000, 100
_MOST = dict.fromkeys(("--runs", "--more", "--budget", "--in-flight"), MOST_RUNS) | {
    "--seeds": 10_000, "--grid": MOST_VALUES, "--elites": MOST_RIVALS, "--jobs": 10_000,
}  # fmt: skip


def require_whole(option: str, value: int, least: int) -> None:
    """An option that sizes a job has the same limit in every command."""
    most = _MOST.get(option, 2**31 - 1)
    if not isinstance(value, Integral) or not least <= value <= most:
        raise InputError(f"{option} must be a whole number from {least} to {most:,}: {value!r}")


def require_at_most(subject: str, count: float, most: int) -> None:
    if count > most:
        raise InputError(f"{subject} may number {most:,} at most; give fewer")


def at_most(subject: str, given: Iterable[Item], most: int) -> list[Item]:
    """As a list. It does not read on through an endless iterator."""
    items = list(islice(given, most + 1))
    require_at_most(subject, len(items), most)
    return items


def positive_number(option: str, given: float | str) -> float:
    try:
        amount = float(given)
    except (TypeError, ValueError):
        amount = math.nan
    if not 0 < amount < _LARGEST:
        raise InputError(f"{option} must be a number between 0 and {_LARGEST}, not {given!r}")
    return amount
