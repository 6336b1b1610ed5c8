"""`start=`: configurations to try early."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from ...common.errors import InputError
from ..irace.rules import Rules
from ..irace.session import RSession
from ..scenario import Scenario
from ..space import Configuration, Space, distinct
from .configurations import checked, listed_in

_MOST_DIGITS = 15  # irace's


def with_starts(scenario: Scenario, start: Any, session: RSession) -> Scenario:
    """They follow the scenario's own. Reals get the decimal places that these need."""
    if start is None:
        return scenario
    given = [start] if isinstance(start, str | PathLike | Mapping) else start
    if not isinstance(given, Iterable):
        raise InputError(f"start= must be a list of configurations, not {start!r}")
    finest = _with_digits(scenario.space, dict.fromkeys(scenario.space.names, _MOST_DIGITS))
    listed = [own for entry in given for own in listed_in(entry, finest, "--start")]
    space = _with_digits(scenario.space, _digits_in(listed, scenario.space))
    rules = Rules(space, session)
    starts = [checked(own, rules, f"start {k}") for k, own in enumerate(listed, 1)]
    return replace(scenario, space=space, initial=distinct([*scenario.initial, *starts]))


def _digits_in(listed: list[Configuration], space: Space) -> dict[str, int]:
    """irace rounds all reals alike, so one that its rules look at gets the most that any has."""
    digits = {
        p.name: max([p.digits, *(len(own.get(p.name, "").partition(".")[2]) for own in listed)])
        for p in space.parameters
        if p.kind == "r"
    }
    rules = [*space.forbidden, *(text for p in space.parameters for text in p.expressions)]
    most = max([space.digits, *digits.values()])
    return digits | (dict.fromkeys(space.named_in(*rules), most) if most > space.digits else {})


def _with_digits(space: Space, digits: dict[str, int]) -> Space:
    parameters = (replace(p, digits=digits.get(p.name, p.digits)) for p in space.parameters)
    return replace(space, parameters=tuple(parameters))
