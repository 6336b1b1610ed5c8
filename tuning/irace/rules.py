"""Conditions, dependent bounds and forbidden configurations. They are R code; the rarer kinds need R."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..expressions import evaluate
from ..space import Configuration, Parameter, Space
from .aliases import for_irace
from .r_values import configuration_from, r_source, r_space
from .session import NoIraceError, RSession

Bounds = tuple[float, float] | None
# Gives a value to a parameter that has just become active.
Filler = Callable[[Parameter, Bounds], str]


def central_value(parameter: Parameter, bounds: Bounds) -> str:
    """The middle of a range or of ordered values, and the first of unordered ones."""
    return parameter.at(0 if parameter.kind == "c" else 0.5, bounds)


def _inward(parameter: Parameter, exact: Bounds) -> Bounds:
    """The values that we choose within a real's dependent bounds have its digits."""
    if not (exact and parameter.kind == "r" and parameter.dependent):
        return exact
    scale = 10**parameter.digits
    low, high = (round(bound * scale, 6) for bound in exact)
    return float(np.ceil(low)) / scale, float(np.floor(high)) / scale


@dataclass(frozen=True)
class Rules:
    """`repair` is the scenario file or log that has a `repairConfiguration`."""

    space: Space
    r_session: RSession | None = None
    repair: str | None = None

    @property
    def session(self) -> RSession:
        if self.r_session is None:
            raise NoIraceError("this rule of the space needs R")
        return self.r_session

    def complete(
        self, partial: Sequence[Configuration], fill: Filler = central_value
    ) -> list[Configuration | None]:
        """Drop inactive parameters, fill active ones, move numbers into their bounds, and repair.

        None stands for a configuration that is forbidden, or that has an empty range.
        """
        completed = self._within_bounds(partial, fill)
        allowed = [configuration for configuration in completed if configuration is not None]
        if self.repair and allowed:
            repaired = iter(self._repaired(allowed))
            completed = [c if c is None else next(repaired) for c in completed]
        for rule in self.space.forbidden:
            broken = self.holds(rule, [configuration or {} for configuration in completed])
            completed = [None if hit else c for c, hit in zip(completed, broken, strict=True)]
        return completed

    def _repaired(self, configurations: list[Configuration]) -> list[Configuration]:
        """As in irace, what the user's function returns is taken as it is."""
        assert self.repair
        mended = self.session.call(
            "repair",
            "repairConfiguration",
            source=r_source(self.repair),
            space=r_space(self.space),
            configurations=for_irace(self.space, configurations),
        )
        repaired = []
        for before, values in zip(configurations, mended, strict=True):
            after = configuration_from(self.space, values)
            # A value that the function left alone may be a given one, with more digits.
            same = {n: text for n, text in before.items() if self._is_same(n, text, after.get(n))}
            repaired.append(self.space.rounded(after) | same)
        return repaired

    def _is_same(self, name: str, text: str, from_r: str | None) -> bool:
        """R returns 15 digits."""
        if from_r is None or not self.space[name].numeric:
            return text == from_r
        return math.isclose(float(text), float(from_r), rel_tol=1e-14)

    def _within_bounds(
        self, partial: Sequence[Configuration], fill: Filler
    ) -> list[Configuration | None]:
        filled = [dict(configuration) for configuration in partial]
        valid = [True] * len(filled)
        for parameter in self.space.parents_first():
            active = self.holds(parameter.condition, filled) if parameter.condition else None
            for index, exact in enumerate(self._exact_bounds(parameter, filled)):
                values, limits = filled[index], _inward(parameter, exact)
                if (active and not active[index]) or (limits and math.isnan(sum(limits))):
                    values.pop(parameter.name, None)
                elif limits and limits[0] > limits[1]:
                    valid[index] = False
                elif parameter.name not in values:
                    values[parameter.name] = fill(parameter, limits)
                elif limits and exact and not exact[0] <= float(values[parameter.name]) <= exact[1]:
                    number = min(max(float(values[parameter.name]), limits[0]), limits[1])
                    values[parameter.name] = parameter.spell(number)
        return [self.space.ordered(d) if ok else None for d, ok in zip(filled, valid, strict=True)]

    def bounds(self, parameter: Parameter, configurations: Sequence[Configuration]) -> list[Bounds]:
        """A numeric parameter's range in each configuration; NaN if it hangs on an inactive one."""
        return [_inward(parameter, own) for own in self._exact_bounds(parameter, configurations)]

    def _exact_bounds(
        self, parameter: Parameter, configurations: Sequence[Configuration]
    ) -> list[Bounds]:
        if not parameter.dependent:
            low, high = parameter.domain[0], parameter.domain[-1]
            return [(float(low), float(high)) if parameter.numeric else None] * len(configurations)
        form = "trunc({})" if parameter.kind == "i" else "{}"  # as in irace
        lows, highs = (self._evaluate(form.format(own), configurations) for own in parameter.domain)
        return list(zip(lows, highs, strict=True))

    def holds(self, expression: str, configurations: Sequence[Configuration]) -> list[bool]:
        return [abs(value) > 0 for value in self._evaluate(expression, configurations)]

    def _evaluate(self, expression: str, configurations: Sequence[Configuration]) -> list[float]:
        if (known := evaluate(expression, self.space, configurations)) is not None:
            return known
        values = self.session.call(
            "evaluate",
            f"the expression {expression}",
            expression=expression,
            configurations=for_irace(self.space, configurations),
            names=[parameter.r_name for parameter in self.space.parameters],
            numeric=[parameter.r_name for parameter in self.space.parameters if parameter.numeric],
        )
        return [float(value) for value in values]
