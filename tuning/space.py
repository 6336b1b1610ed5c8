"""A parameter space as irace defines it. Values are text, as a program receives them."""

import json
import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ..common.checks import MOST_PARAMETERS, MOST_VALUES, require_at_most
from ..common.errors import InputError
from ..common.source import is_number
from .objects import name_in, value_of

# An inactive parameter is absent.
Configuration = dict[str, str]
QUOTED = r"\"[^\"]*\"|'[^']*'"
# Each operator can nest an expression one deeper, and Python has 1,000 frames to evaluate it in.
MAX_OPERATORS = 300
MAX_DIGITS = 15  # irace's
_OPERATOR = re.compile(r"&+|\|+|!(?!=)|[+*/^]|-(?![\d.]+\s*[,)])")


def identity_of(configuration: Configuration) -> frozenset[tuple[str, str]]:
    """For sets and keys."""
    return frozenset(configuration.items())


def distinct(configurations: Iterable[Configuration]) -> list[Configuration]:
    return list({identity_of(own): own for own in configurations}.values())


def _portable(expression: str) -> str:
    """irace 4 refuses `&&` and `||`. For one configuration, `&` and `|` mean the same."""
    if len(_OPERATOR.findall(re.sub(QUOTED, "", expression))) > MAX_OPERATORS:
        raise InputError(
            f"a condition, bound or rule may have {MAX_OPERATORS} operators at most, and "
            f"{expression[:30]!r}... has more; list values with %in%, or split the rule"
        )
    return re.sub(rf"({QUOTED})|([&|])\2", lambda match: match[1] or match[2], expression)


@dataclass(frozen=True)
class Parameter:
    """`kind` is c, o, i or r. A numeric `domain` is two bounds; they and `condition` are R code."""

    name: str
    switch: str
    kind: str
    domain: tuple[str, ...]
    log: bool = False
    condition: str = ""
    digits: int = 4
    # irace can fix a number only as a category of one value. This is then the kind that it had.
    was: str = ""
    # Whether its categories are Python's values, spelled as in `objects.py`.
    objects: bool = False
    # What rules and irace call it, if its name is none of R's.
    alias: str = ""

    def __post_init__(self) -> None:
        require_at_most(f"the values of {self.name}", len(self.domain), MOST_VALUES)
        object.__setattr__(self, "condition", _portable(self.condition))
        if self.dependent:
            object.__setattr__(self, "domain", tuple(map(_portable, self.domain)))

    @property
    def r_name(self) -> str:
        return self.alias or self.name

    @property
    def numeric(self) -> bool:
        return self.kind in "ir"

    @property
    def number_kind(self) -> str:
        """i or r, if the user's code is to get its values as numbers."""
        return self.kind if self.numeric else self.was

    @property
    def fixed(self) -> bool:
        return len(self.domain) == 1

    @property
    def dependent(self) -> bool:
        """Whether a bound depends on other parameters."""
        return self.numeric and not all(map(is_number, self.domain))

    @property
    def expressions(self) -> tuple[str, ...]:
        return (self.condition, *(self.domain if self.dependent else ()))

    def typed(self, text: str) -> Any:
        if self.number_kind:
            return int(text) if self.number_kind == "i" else float(text)
        return value_of(text) if self.objects else text

    def as_json(self, text: str) -> object:
        """What JSON cannot hold goes by its text, as in the tables."""
        if self.objects and name_in(text):
            return text
        try:
            return json.loads(json.dumps(self.typed(text), allow_nan=False, default=os.fspath))
        except (TypeError, ValueError):
            return text

    def spell(self, number: float) -> str:
        """A number that we have chosen, rounded to the parameter's digits."""
        return self.exactly(round(number, 0 if self.number_kind == "i" else self.digits))

    def exactly(self, number: float) -> str:
        """A number that was given, with all its digits."""
        number = round(number) if self.number_kind == "i" else number
        return np.format_float_positional(float(number) + 0.0, trim="-")

    def at(self, share: float, bounds: tuple[float, float] | None = None) -> str:
        """The value at `share` (0 to 1) of the domain, on the parameter's own scale."""
        if not self.numeric:
            return self.domain[min(int(share * len(self.domain)), len(self.domain) - 1)]
        low, high = bounds or map(float, self.domain)
        if self.log:
            return self.spell(math.exp(math.log(low) + share * math.log(high / low)))
        return self.spell(low + share * (high - low))


@dataclass(frozen=True)
class Space:
    parameters: tuple[Parameter, ...]
    forbidden: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        require_at_most("the parameters", len(self.parameters), MOST_PARAMETERS)
        object.__setattr__(self, "forbidden", tuple(map(_portable, self.forbidden)))

    def __getitem__(self, name: str) -> Parameter:
        return self.by_name[name]

    @cached_property
    def by_name(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.parameters}

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in self.parameters]

    @property
    def free_count(self) -> int:
        return sum(not parameter.fixed for parameter in self.parameters)

    @property
    def digits(self) -> int:
        return max(parameter.digits for parameter in self.parameters)

    def named_in(self, *expressions: str) -> set[str]:
        code = re.sub(QUOTED, " ", " ".join(expressions))
        words = set(re.findall(r"[\w.]++(?!\s*\()", code))  # a parameter c is no c(...)
        return {parameter.name for parameter in self.parameters if parameter.r_name in words}

    def parents_first(self) -> list[Parameter]:
        graph = {p.name: sorted(self.named_in(*p.expressions)) for p in self.parameters}
        try:
            return [self[name] for name in TopologicalSorter(graph).static_order()]
        except CycleError as cycle:
            raise InputError(f"conditions form a cycle: {' -> '.join(cycle.args[1])}") from None

    def typed(self, configuration: Configuration) -> dict[str, Any]:
        """As a target function gets it: integers and reals as numbers, and categories as given."""
        return {name: self[name].typed(text) for name, text in configuration.items()}

    def ordered(self, configuration: Configuration) -> Configuration:
        """In the file's order, with numbers in one spelling, so that equal means the same text."""
        return {
            p.name: p.exactly(float(configuration[p.name])) if p.numeric else configuration[p.name]
            for p in self.parameters
            if p.name in configuration
        }

    def rounded(self, configuration: Configuration) -> Configuration:
        """As `ordered`, for one that irace has sampled: it gives all reals the most digits of any."""
        active = (p for p in self.parameters if p.numeric and p.name in configuration)
        return self.ordered(
            configuration | {p.name: p.spell(float(configuration[p.name])) for p in active}
        )

    def with_digits_for(self, given: Sequence[Configuration]) -> "Space":
        """Reals get the decimal places that their values here need, as far as irace has them.

        irace rounds all reals alike, so one that its rules look at gets the most that any has.
        """
        digits = {
            p.name: max([p.digits, *(len(own.get(p.name, "").partition(".")[2]) for own in given)])
            for p in self.parameters
            if p.kind == "r"
        }
        if (most := max([self.digits, *digits.values()])) > self.digits:
            rules = [*self.forbidden, *(text for p in self.parameters for text in p.expressions)]
            digits |= dict.fromkeys(self.named_in(*rules), most)
        parameters = (
            replace(p, digits=min(MAX_DIGITS, digits[p.name])) if p.name in digits else p
            for p in self.parameters
        )
        return replace(self, parameters=tuple(parameters))
