"""Finds the parameters whose condition no configuration of a space can meet."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from ..irace.rules import Rules
from ..irace.session import NoIraceError
from ..space import Parameter, Space

# A condition with more cases than this is taken to be met by some.
_MOST_CASES = 5000
_NUMBER = r"-?\d+\.?\d*(?:[eE][-+]?\d+)?"
_COMPARISON = rf"[\w.]+\s*(?:[<>]=?|[=!]=)\s*{_NUMBER}"


def never_active(rules: Rules) -> list[str]:
    """Parents come first. One is listed only where that is sure."""
    space, dead = rules.space, list[str]()
    for parameter in space.parents_first():
        condition = parameter.condition
        parents = [space[name] for name in sorted(space.named_in(condition))]
        # Trying values settles a number's part only where it is compared with constants.
        in_arithmetic = space.named_in(re.sub(_COMPARISON, " ", condition))
        if not parents or any(
            p.numeric and p.name not in dead and (p.dependent or p.name in in_arithmetic)
            for p in parents
        ):
            continue
        choices = [[None] if p.name in dead else _telling_values(p, condition) for p in parents]
        if math.prod(map(len, choices)) <= _MOST_CASES:
            cases = [
                {p.name: value for p, value in zip(parents, case, strict=True) if value is not None}
                for case in product(*choices)
            ]
            with suppress(NoIraceError):
                dead += [parameter.name] * (not any(rules.holds(condition, cases)))
    return dead


def without(space: Space, dead: list[str]) -> Space:
    """Those that a rule or another parameter still names must stay."""
    gone = set(dead)
    while True:
        kept = tuple(parameter for parameter in space.parameters if parameter.name not in gone)
        named = space.named_in(*space.forbidden, *(text for p in kept for text in p.expressions))
        if gone.isdisjoint(named):
            return replace(space, parameters=kept)
        gone -= named


def _telling_values(parent: Parameter, condition: str) -> list[str | None]:
    """One from each stretch between the condition's constants. None stands for being inactive."""
    values: list[str | None] = list(parent.domain)
    if parent.numeric:
        low, high = map(float, parent.domain)
        marks = np.unique(
            np.clip([low, high, *map(float, re.findall(_NUMBER, condition))], low, high)
        )
        values = list({parent.spell(point) for point in (*marks, *(marks[1:] + marks[:-1]) / 2)})
    return values + [None] * bool(parent.condition)
