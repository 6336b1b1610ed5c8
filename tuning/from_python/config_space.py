"""A space of the library ConfigSpace. It is known by its classes' names, so it need not be installed.

Its rules differ between its releases, above all about inactive parameters. So each is put to the rule
itself, for every category and for no value at all.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ...common.errors import InputError, log
from ..space import Space
from .space import Parameter, is_real, one_of, r_number, space_of, with_rules

# The longer names first, since they contain the shorter ones.
_SIGNS = {
    "LessThanEquals": "<=", "GreaterThanEquals": ">=", "NotEquals": "!=",
    "LessThan": "<", "GreaterThan": ">", "Equals": "==",
}  # fmt: skip
_NEVER = "0 > 1"


def is_config_space(given: object) -> bool:
    return any(kind.__name__ == "ConfigurationSpace" for kind in type(given).__mro__)


def default_of(given: Any) -> dict[str, Any]:
    return {name: given[name].default_value for name in given}


def space_from(given: Any, exact: Iterable[Mapping[str, Any]]) -> Space:
    space = space_of({name: _entry(given[name]) for name in given}, exact)
    code = _Translation(given, space).code
    conditions = {_child(own): code(own) for own in given.conditions}
    return with_rules(space, conditions, map(code, given.forbidden_clauses))


def _entry(own: Any) -> Parameter:
    if hasattr(own, "mu") or hasattr(own, "beta") or getattr(own, "weights", None):
        log.warning("%s: its prior is not used; the search starts from the default", own.name)
    if values := _categories(own):
        return Parameter(values, ordered=hasattr(own, "sequence"))
    kind = int if "Integer" in type(own).__name__ else float
    return Parameter((kind(own.lower), kind(own.upper)), log=own.log)


def _categories(own: Any) -> list[Any]:
    """None of a range."""
    if hasattr(own, "value"):
        return [own.value]
    return list(getattr(own, "choices", None) or getattr(own, "sequence", ()))


def _child(condition: Any) -> str:
    parts = getattr(condition, "components", None)
    return _child(parts[0]) if parts else condition.child.name


class _Translation:
    """Of conditions and forbidden clauses into R code, which has no `!`: so NA may stand for false."""

    def __init__(self, given: Any, space: Space) -> None:
        self._given, self._space = given, space

    def code(self, rule: Any) -> str:
        if hasattr(rule, "components"):
            joint = " | " if "OrConjunction" in type(rule).__name__ else " & "
            return joint.join(f"({self.code(part)})" for part in rule.components)
        if hasattr(rule, "left"):
            return " | ".join(self._of_two(rule, rule.left, rule.right)) or _NEVER
        own = rule.parent if hasattr(rule, "parent") else rule.hyperparameter
        parameter = self._space[own.name]
        if not parameter.numeric:
            tests = self._listing(rule, own, {})
        elif hasattr(rule, "values"):
            tests = [one_of(parameter, sorted(rule.values, key=repr), str(rule))]
        else:
            tests = [f"{parameter.r_name} {_sign(rule)} {r_number(rule.value)}"]
        tests += [f"is.na({parameter.r_name})"] * self._holds(rule, {})
        return " | ".join(tests) or _NEVER

    def _of_two(self, rule: Any, left: Any, right: Any) -> list[str]:
        """A category is text to R, where 2 is not 2.0. So each is compared by itself."""
        sides = [self._space[own.name] for own in (left, right)]
        if sides[0].numeric and sides[1].numeric:
            return [f"{sides[0].r_name} {_sign(rule)} {sides[1].r_name}"]
        listed, other = (right, left) if sides[0].numeric else (left, right)
        terms = []
        for value in _categories(listed):
            if _categories(other):
                tests = self._listing(rule, other, {listed.name: value})
            elif is_real(value) or isinstance(value, bool):
                first, second = (p.r_name if p.numeric else r_number(value) for p in sides)
                tests = [f"{first} {_sign(rule)} {second}"]
            else:
                tests = []
            this = one_of(self._space[listed.name], [value], str(rule))
            terms += [f"{this} & {test}" for test in tests]
        return terms

    def _listing(self, rule: Any, own: Any, beside: dict[str, Any]) -> list[str]:
        """The test for those categories with which the rule holds, if there are any."""
        values = [
            value for value in _categories(own) if self._holds(rule, beside | {own.name: value})
        ]
        values = sorted(values, key=repr) if hasattr(rule, "values") else values
        return [one_of(self._space[own.name], values, str(rule))] if values else []

    def _holds(self, rule: Any, values: dict[str, Any]) -> bool:
        """Where all other parameters are inactive."""
        vector = np.full(len(self._given), np.nan)
        for name, value in values.items():
            vector[self._given.index_of[name]] = self._given[name].to_vector(value)
        judge = getattr(rule, "satisfied_by_vector", None) or rule.is_forbidden_vector
        try:
            return bool(judge(vector))
        except TypeError as fault:
            raise InputError(f"{rule} compares values that have no order: {fault}") from None


def _sign(rule: Any) -> str:
    return next(sign for word, sign in _SIGNS.items() if word in type(rule).__name__)
