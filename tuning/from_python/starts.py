"""`start=`: configurations to try early."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import Any

from ...common.errors import InputError
from ..irace.rules import Rules
from ..irace.session import RSession
from ..scenario import Scenario
from ..space import distinct
from .configurations import checked, listed_in


def with_starts(scenario: Scenario, start: Any, session: RSession) -> Scenario:
    """They follow the scenario's own. Reals get the decimal places that these need."""
    if start is None:
        return scenario
    given = [start] if isinstance(start, str | PathLike | Mapping) else start
    if not isinstance(given, Iterable):
        raise InputError(f"start= must be a list of configurations, not {start!r}")
    listed = [own for entry in given for own in listed_in(entry, scenario.space, "--start")]
    space = scenario.space.with_digits_for(listed)
    rules = Rules(space, session)
    starts = [checked(own, rules, f"start {k}") for k, own in enumerate(listed, 1)]
    return replace(scenario, space=space, initial=distinct([*scenario.initial, *starts]))
