"""How a function is called, as it is written."""

import inspect
import math
from dataclasses import dataclass
from functools import partial
from inspect import Parameter
from typing import Any

from ...common.errors import InputError

INSTANCE, SEED, BOUND = "instance", "seed", "bound"
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)


@dataclass(frozen=True)
class Calling:
    """What follows the configuration: `positional` in order, and then `keywords`.

    One that is `optional` keeps the function's own default while we have no value for it.
    """

    positional: tuple[str, ...] = (INSTANCE, SEED)
    keywords: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()

    @classmethod
    def of(cls, function: Any) -> "Calling":
        """A parameter named instance, seed or bound gets that; others get the first two in order."""
        if not callable(function):
            raise InputError(f"target= must be a function, not {function!r}")
        try:
            signature = inspect.signature(function, follow_wrapped=False)
            if _takes_any(signature):  # a decorator, which hands on what it gets
                signature = _wrapped(function) or signature
        except (TypeError, ValueError):
            return cls()  # compiled code may not tell
        if not (calling := cls._fitting(signature, function)):
            raise InputError(
                "target= is called with the configuration and, as far as it takes them, the instance, "
                f"the seed and a bound; yours takes {signature}"
            )
        return calling

    @classmethod
    def _fitting(cls, signature: inspect.Signature, function: Any) -> "Calling | None":
        fixed = function.keywords if isinstance(function, partial) else {}
        listed = [p for p in signature.parameters.values() if p.name not in fixed]
        listed = listed[1:] if listed and listed[0].kind in _POSITIONAL else listed
        named = {p.name: p for p in listed if p.name in (INSTANCE, SEED, BOUND)}
        unnamed = [role for role in (INSTANCE, SEED) if role not in named]
        roles: dict[str, Parameter] = {}
        for own in (p for p in listed if p.kind in _POSITIONAL):
            if not (own.name in named or unnamed):
                break
            roles[own.name if own.name in named else unnamed.pop(0)] = own
        takes_rest = any(own.kind is Parameter.VAR_POSITIONAL for own in listed)
        positional = (*roles, *(unnamed if takes_rest else ()))
        calling = cls(
            positional,
            tuple(role for role in named if role not in roles),
            tuple(r for r, own in (roles | named).items() if own.default is not Parameter.empty),
        )
        try:
            signature.bind({}, *positional, **dict.fromkeys(calling.keywords))
        except TypeError:
            return None
        return calling

    def arguments(self, instance: Any, seed: int, bound: str) -> tuple[list[Any], dict[str, Any]]:
        values = {INSTANCE: instance, SEED: seed, BOUND: float(bound or math.inf)}
        lacking = {INSTANCE: instance is None, SEED: False, BOUND: not bound}
        left_out = [role for role in self.optional if lacking[role]]
        positional = list(self.positional)
        while positional and positional[-1] in left_out:
            positional.pop()
        keywords = {role: values[role] for role in self.keywords if role not in left_out}
        return [values[role] for role in positional], keywords


def _takes_any(signature: inspect.Signature) -> bool:
    return any(own.kind is Parameter.VAR_POSITIONAL for own in signature.parameters.values())


def _wrapped(function: Any) -> inspect.Signature | None:
    """None if the decorator must be adding arguments of its own."""
    signature = inspect.signature(function)
    return signature if Calling._fitting(signature, function) else None
