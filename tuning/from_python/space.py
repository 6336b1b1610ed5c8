"""`space=` and `forbid=`."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...common.errors import InputError
from .. import space as irace
from ..expressions import predicate_rule
from ..irace.r_text import r_string
from ..targets.function import object_text

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.]*")
_WORDS_OF_R = """if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA
    NA_integer_ NA_real_ NA_character_ NA_complex_""".split()  # noqa: SIM905
# irace rounds to decimal places. A range gets enough of them for so many significant digits.
_SIGNIFICANT, _MOST_PLACES = 4, 15
_LARGEST_INTEGER = 2**31 - 1  # R's


@dataclass(frozen=True)
class Parameter:
    """An entry of `space=` that needs more than a pair or a list.

    Attributes:
        values: A range `(low, high)` with both ends, of integers if both are; or a list of categories.
        log: Search the range on a logarithmic scale.
        ordered: Neighbours in the list are alike, as in `["low", "middle", "high"]`.
        when: It is active only while each parameter named has this value, one from this list, or one
            in this range. Otherwise it is absent from the configuration.

    Example:
        >>> space = {
        ...     "method": ["sgd", "adam"],
        ...     "rate": vrptune.Parameter((1e-5, 1.0), log=True),
        ...     "momentum": vrptune.Parameter((0.0, 0.99), when={"method": "sgd"}),
        ... }
    """

    values: tuple[float, float] | list[Any]
    _: KW_ONLY
    log: bool = False
    ordered: bool = False
    when: Mapping[str, Any] | None = None


def space_of(given: Mapping[str, Any], exact: Iterable[Mapping[str, Any]] = ()) -> irace.Space:
    """Reals get the decimal places to spell their values in the `exact` configurations."""
    entries = {n: own if isinstance(own, Parameter) else Parameter(own) for n, own in given.items()}
    plain = {
        name: _parameter(name, entry, [own.get(name) for own in exact])
        for name, entry in entries.items()
    }
    conditions = {name: _condition(name, entry.when, plain) for name, entry in entries.items()}
    return with_rules(irace.Space(tuple(plain.values())), conditions, ())


def with_rules(
    space: irace.Space, conditions: Mapping[str, str], forbidden: Iterable[str]
) -> irace.Space:
    """irace rounds all reals alike, so one that its rules look at must not be rounded further."""
    if not space.free_count:
        raise InputError("space= has nothing to tune: give a range, or a list of several values")
    ruled = space.named_in(*conditions.values(), *(rules := tuple(forbidden)))
    parameters = (
        replace(
            p,
            condition=conditions.get(p.name, ""),
            digits=space.digits if p.name in ruled else p.digits,
        )
        for p in space.parameters
    )
    space = irace.Space(tuple(parameters), rules)
    space.parents_first()  # refuses a cycle
    return space


def with_predicate(space: irace.Space, forbid: Callable[[dict[str, Any]], object]) -> irace.Space:
    if not callable(forbid):
        raise InputError(f"forbid= must be a function of a configuration, not {forbid!r}")
    rule = predicate_rule(object_text(forbid, "forbid"), space.names)
    return replace(space, forbidden=(*space.forbidden, rule))


def one_of(parameter: irace.Parameter, values: Iterable[Any], subject: str) -> str:
    """The R code for a parameter's having one of these values."""
    spelled = []
    for value in values:
        if parameter.numeric and is_real(value):
            spelled.append(r_number(value))
        elif (text := object_text(value)) in parameter.domain and not parameter.numeric:
            spelled.append(r_string(text))
        else:
            raise InputError(f"{subject}: {value!r} is not a value of {parameter.name}")
    if not spelled:
        raise InputError(f"{subject} lists no value of {parameter.name}")
    return f"{parameter.name} %in% c({', '.join(spelled)})"


def is_real(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def r_number(value: float) -> str:
    return np.format_float_positional(float(value), trim="-")


def _parameter(name: str, entry: Parameter, exact: list[Any]) -> irace.Parameter:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(
            f"space= has the name {name!r}; irace takes a letter, then letters, digits, _ and ."
        )
    if name in _WORDS_OF_R:
        raise InputError(
            f"space= has the name {name!r}, which irace cannot take: it is a word of R"
        )
    values = entry.values
    if isinstance(values, list):
        texts = tuple(map(object_text, values))
        if not texts or len(set(texts)) < len(texts):
            raise InputError(f"{name} needs categories, each once, not {values!r}")
        if entry.log:
            raise InputError(f"{name} is a list, and only a range (low, high) has a log scale")
        return irace.Parameter(name, "", "o" if entry.ordered else "c", texts, objects=True)
    if not (isinstance(values, tuple) and len(values) == 2 and all(map(is_real, values))):
        raise InputError(
            f"{name} must be a range (low, high) of finite numbers, or a list of categories, "
            f"not {values!r}"
        )
    low, high = values
    if not low < high:
        raise InputError(f"the range {values} of {name} is empty; to fix a value, give [{low}]")
    if entry.log and low <= 0:
        raise InputError(f"the range {values} of {name} must be positive, for its log scale")
    if isinstance(low, Integral) and isinstance(high, Integral):
        if max(-low, high) > _LARGEST_INTEGER:
            raise InputError(f"the integers of {name} must lie within ±{_LARGEST_INTEGER}")
        return irace.Parameter(name, "", "i", (str(low), str(high)), entry.log)
    places = _places(name, low, high, entry.log, list(filter(is_real, exact)))
    step = 10.0**-places
    inner = (
        round(low, places) if round(low, places) >= low else round(low + step / 2, places),
        round(high, places) if round(high, places) <= high else round(high - step / 2, places),
    )
    return irace.Parameter(name, "", "r", tuple(map(r_number, inner)), entry.log, digits=places)


def _places(name: str, low: float, high: float, log: bool, exact: list[float]) -> int:
    """Also those that spell a bound, unless no number of them does, as for pi."""
    magnitude = math.floor(math.log10(min(low, high - low) if log else high - low))
    if -magnitude >= _MOST_PLACES:
        raise InputError(
            f"the range of {name} needs more than irace's {_MOST_PLACES} decimal places; "
            "tune its exponent instead"
        )

    def spelling(number: float, otherwise: int) -> int:
        return next((k for k in range(_MOST_PLACES) if round(number, k) == number), otherwise)

    wanted = [_SIGNIFICANT, _SIGNIFICANT - 1 - magnitude, spelling(low, 0), spelling(high, 0)]
    return min(_MOST_PLACES, max(*wanted, *(spelling(own, _MOST_PLACES) for own in exact)))


def _condition(name: str, when: object, parameters: dict[str, irace.Parameter]) -> str:
    if when is None:
        return ""
    if not isinstance(when, Mapping):
        raise InputError(f'when= of {name} must be a dict such as {{"method": "sgd"}}: {when!r}')
    parts = []
    for other, wanted in when.items():
        if other not in parameters:
            raise InputError(f"when= of {name} names {other!r}, which is not a parameter")
        parent = parameters[other]
        is_range = isinstance(wanted, tuple) and len(wanted) == 2 and all(map(is_real, wanted))
        if is_range and parent.numeric:
            low, high = map(r_number, wanted)
            parts.append(f"{other} >= {low} & {other} <= {high}")
        else:
            listed = wanted if isinstance(wanted, list) else [wanted]
            parts.append(one_of(parent, listed, f"when= of {name}"))
    return " & ".join(parts)
