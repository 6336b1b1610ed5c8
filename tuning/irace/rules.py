"""Conditions, dependent bounds and forbidden configurations. They are R code, so R evaluates them."""

import math
from collections.abc import Callable, Sequence

from ..space import Configuration, Parameter, Space
from .session import RSession

Bounds = tuple[float, float] | None
# Gives a value to a parameter that has just become active.
Filler = Callable[[Parameter, Bounds], str]


def central_value(parameter: Parameter, bounds: Bounds) -> str:
    """The middle of a range or of ordered values, and the first of unordered ones."""
    return parameter.at(0 if parameter.kind == "c" else 0.5, bounds)


class Rules:
    def __init__(self, space: Space, session: RSession) -> None:
        self.space, self._session = space, session

    def complete(
        self, partial: Sequence[Configuration], fill: Filler = central_value
    ) -> list[Configuration | None]:
        """Drop inactive parameters, fill active ones, and move numbers into their bounds.

        None stands for a configuration that is forbidden, or that has an empty range.
        """
        drafts = [dict(configuration) for configuration in partial]
        valid = [True] * len(drafts)
        for parameter in self.space.parents_first():
            active = self._holds(parameter.condition, drafts) if parameter.condition else None
            for index, limits in enumerate(self.bounds(parameter, drafts)):
                draft = drafts[index]
                if (active and not active[index]) or (limits and math.isnan(sum(limits))):
                    draft.pop(parameter.name, None)
                elif limits and limits[0] > limits[1]:
                    valid[index] = False
                elif parameter.name not in draft:
                    draft[parameter.name] = fill(parameter, limits)
                elif limits:
                    number = min(max(float(draft[parameter.name]), limits[0]), limits[1])
                    draft[parameter.name] = parameter.spell(number)
        for rule in self.space.forbidden:
            broken = self._holds(rule, drafts)
            valid = [ok and not hit for ok, hit in zip(valid, broken, strict=True)]
        return [self.space.ordered(d) if ok else None for d, ok in zip(drafts, valid, strict=True)]

    def bounds(self, parameter: Parameter, configurations: Sequence[Configuration]) -> list[Bounds]:
        """A numeric parameter's range in each configuration; NaN if it hangs on an inactive one."""
        if not parameter.dependent:
            low, high = parameter.domain[0], parameter.domain[-1]
            return [(float(low), float(high)) if parameter.numeric else None] * len(configurations)
        # Like irace, truncate the bounds of an integer; round a real's inward to its digits.
        scale = 10**parameter.digits
        forms = [f"{to}(round(({{}}) * {scale}, 6)) / {scale}" for to in ("ceiling", "floor")]
        forms = ["trunc({})"] * 2 if parameter.kind == "i" else forms
        lows, highs = (
            self._evaluate(form.format(bound), configurations)
            for form, bound in zip(forms, parameter.domain, strict=True)
        )
        return list(zip(lows, highs, strict=True))

    def _holds(self, expression: str, configurations: Sequence[Configuration]) -> list[bool]:
        return [abs(value) > 0 for value in self._evaluate(expression, configurations)]

    def _evaluate(self, expression: str, configurations: Sequence[Configuration]) -> list[float]:
        values = self._session.call(
            "evaluate",
            f"the expression {expression}",
            expression=expression,
            configurations=list(configurations),
            names=self.space.names,
            numeric=[parameter.name for parameter in self.space.parameters if parameter.numeric],
        )
        return [float(value) for value in values]
