"""A space of the library ConfigSpace. It is known by its classes' names, so it need not be installed."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...common.errors import InputError, log
from ..space import Space
from .space import Parameter, one_of, r_number, space_of, with_rules

# The longer names first, since they contain the shorter ones.
_SIGNS = {
    "LessThanEquals": "<=", "GreaterThanEquals": ">=", "NotEquals": "!=",
    "LessThan": "<", "GreaterThan": ">", "Equals": "==",
}  # fmt: skip


def is_config_space(given: object) -> bool:
    return any(kind.__name__ == "ConfigurationSpace" for kind in type(given).__mro__)


def default_of(given: Any) -> dict[str, Any]:
    return {name: given[name].default_value for name in given}


def space_from(given: Any, exact: Iterable[Mapping[str, Any]]) -> Space:
    space = space_of({name: _entry(given[name]) for name in given}, exact)
    conditions = {_child(own): _rule(own, space) for own in given.conditions}
    return with_rules(space, conditions, [_rule(own, space) for own in given.forbidden_clauses])


def _entry(own: Any) -> Parameter:
    if hasattr(own, "mu") or hasattr(own, "beta") or getattr(own, "weights", None):
        log.warning("%s: its prior is not used; the search starts from the default", own.name)
    if hasattr(own, "choices"):
        return Parameter(list(own.choices))
    if hasattr(own, "sequence"):
        return Parameter(list(own.sequence), ordered=True)
    if hasattr(own, "value"):
        return Parameter([own.value])
    kind = int if "Integer" in type(own).__name__ else float
    return Parameter((kind(own.lower), kind(own.upper)), log=own.log)


def _child(condition: Any) -> str:
    parts = getattr(condition, "components", None)
    return _child(parts[0]) if parts else condition.child.name


def _rule(rule: Any, space: Space) -> str:
    """A condition or a forbidden clause as R code."""
    kind = type(rule).__name__
    if hasattr(rule, "components"):
        joint = " | " if "OrConjunction" in kind else " & "
        return joint.join(f"({_rule(part, space)})" for part in rule.components)
    sign = next((sign for word, sign in _SIGNS.items() if word in kind), "")
    if hasattr(rule, "left"):
        left, right = space[rule.left.name], space[rule.right.name]
        if sign != "==" and not (left.numeric and right.numeric):
            raise InputError(f"{rule} orders categories; say it with forbid= instead")
        return f"{left.name} {sign} {right.name}"
    own = rule.parent if hasattr(rule, "parent") else rule.hyperparameter
    parameter = space[own.name]
    if hasattr(rule, "values"):
        return one_of(parameter, sorted(rule.values, key=repr), str(rule))
    if parameter.numeric:
        return f"{own.name} {sign} {r_number(rule.value)}"
    values = list(_entry(own).values)
    place = values.index(rule.value)
    parts = {"<": values[:place], "=": [rule.value], ">": values[place + 1 :]}
    chosen = [value for mark in parts if mark in sign.replace("!=", "<>") for value in parts[mark]]
    return one_of(parameter, chosen, str(rule))
