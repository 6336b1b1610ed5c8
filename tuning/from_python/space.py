"""`space=` and `forbid=`."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from ...common.checks import MOST_PARAMETERS, require_at_most
from ...common.errors import InputError
from .. import space as irace
from ..expressions import predicate_rule
from ..irace.aliases import aliases_of, r_value
from ..irace.r_text import r_string
from ..objects import name_in, value_of
from ..targets.function import object_text

# irace rounds to decimal places. A range gets enough of them for so many significant digits.
_SIGNIFICANT, _MOST_PLACES = 4, 15
# Whole numbers travel as floats, and through R with 15 digits.
_LARGEST_INTEGER = 10**15
_MOST_STEPS = 1000


@dataclass(frozen=True)
class Parameter:
    """An entry of `space=` that needs more than a pair or a list.

    Any name will do; irace's files spell `restart-factor` as `restart_factor`. Reals have at least four
    significant digits and at most 15 decimal places, integers reach 10¹⁵, and a range has up to 1,000
    steps. The categories of a `.pcs` file are texts.

    Attributes:
        values: A range `(low, high)` with both ends, of integers if both are; or a list of categories.
            A `range` or an array of numbers gives its values, in their order.
        step: Take only `low`, `low + step` and so on, up to `high`.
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

    values: tuple[float, float] | list[Any] | range | np.ndarray
    _: KW_ONLY
    step: float | None = None
    log: bool = False
    ordered: bool = False
    when: Mapping[str, Any] | None = None


def space_of(given: Mapping[str, Any], exact: Iterable[Mapping[str, Any]] = ()) -> irace.Space:
    """Reals get the decimal places to spell their values in the `exact` configurations."""
    require_at_most("the parameters", len(given), MOST_PARAMETERS)
    entries = {n: own if isinstance(own, Parameter) else Parameter(own) for n, own in given.items()}
    for name in entries:
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise InputError(f"space= has the name {name!r}; a name must be a line of text")
    aliases = aliases_of(entries)
    plain = {
        name: replace(
            _parameter(name, _listed(name, entry), [own.get(name) for own in exact]),
            alias=aliases[name],
        )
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
    rule = predicate_rule(object_text(forbid, "forbid"), [p.r_name for p in space.parameters])
    return replace(space, forbidden=(*space.forbidden, rule))


def one_of(parameter: irace.Parameter, values: Iterable[Any], subject: str) -> str:
    """The R code for a parameter's having one of these values."""
    spelled = []
    for value in values:
        if parameter.numeric and is_real(value):
            spelled.append(r_number(value))
        elif not parameter.numeric and (text := category_of(parameter, value)) in parameter.domain:
            spelled.append(r_string(r_value(parameter, text)))
        else:
            raise InputError(f"{subject}: {value!r} is not a value of {parameter.name}")
    if not spelled:
        raise InputError(f"{subject} lists no value of {parameter.name}")
    return f"{parameter.r_name} %in% c({', '.join(spelled)})"


def category_of(parameter: irace.Parameter, value: object) -> str:
    """Its text, or else that of the category which is the same number: 1.0 for 1."""
    text = object_text(value)
    if text in parameter.domain or not is_real(value):
        return text
    return next((own for own, number in _numbers_of(parameter).items() if number == value), text)


def _numbers_of(parameter: irace.Parameter) -> dict[str, float]:
    values = {text: value_of(text) for text in parameter.domain if not name_in(text)}
    return {text: value for text, value in values.items() if is_real(value)}


def is_real(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value)


def r_number(value: float) -> str:
    return np.format_float_positional(float(value), trim="-")


def _listed(name: str, entry: Parameter) -> Parameter:
    """With a pair or a list as its values, and no step."""
    values: Any = entry.values
    if entry.step is not None:
        return replace(entry, values=_steps(name, values, entry.step), step=None, ordered=True)
    if isinstance(values, range) and values.step == 1 and values[1:]:
        return replace(entry, values=(values[0], values[-1]))
    if isinstance(values, range) and values[_MOST_STEPS:]:
        raise InputError(f"{name} may have {_MOST_STEPS:,} steps at most; give a range (low, high)")
    if not (isinstance(values, range) or getattr(values, "ndim", 0) == 1):
        return entry
    listed = list(values) if isinstance(values, range) else values.tolist()
    is_sorted = all(map(is_real, listed)) and sorted(listed) in (listed, listed[::-1])
    return replace(entry, values=listed, ordered=entry.ordered or is_sorted)


def _steps(name: str, ends: Any, step: float) -> list[float]:
    """In decimal, so that three steps of 0.1 are 0.3."""
    if not (_is_range(ends) and is_real(step) and 0 < step <= ends[1] - ends[0] + 1e-12 * step):
        raise InputError(
            f"{name} needs a range (low, high) with room for a positive step, not {step!r}"
        )
    low, high, size = (Decimal(str(number)) for number in (*ends, step))
    if (count := int((high - low) / size) + 1) > _MOST_STEPS:
        raise InputError(f"{name} may have {_MOST_STEPS:,} steps at most; leave out step=")
    kind = int if all(isinstance(number, Integral) for number in (*ends, step)) else float
    return [kind(low + k * size) for k in range(count)]


def _is_range(given: Any) -> bool:
    return isinstance(given, tuple) and len(given) == 2 and all(map(is_real, given))


def _parameter(name: str, entry: Parameter, exact: list[Any]) -> irace.Parameter:
    values: Any = entry.values
    if isinstance(values, list):
        texts = tuple(map(object_text, values))
        if not texts or len(set(texts)) < len(texts):
            raise InputError(f"{name} needs categories, each once, not {values!r}")
        if entry.log:
            raise InputError(f"{name} has listed values, and only a plain range has a log scale")
        return irace.Parameter(name, "", "o" if entry.ordered else "c", texts, objects=True)
    if not _is_range(values):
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
        if max(-int(low), int(high)) > _LARGEST_INTEGER:
            raise InputError(f"the integers of {name} must lie within ±{_LARGEST_INTEGER:.0e}")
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
        if _is_range(wanted) and parent.numeric:
            low, high = map(r_number, wanted)
            parts.append(f"{parent.r_name} >= {low} & {parent.r_name} <= {high}")
            continue
        if _is_range(wanted) and object_text(wanted) not in parent.domain:
            wanted = [own for own in _numbers_of(parent).values() if wanted[0] <= own <= wanted[1]]
        elif isinstance(wanted, range | np.ndarray):
            wanted = list(wanted)
        listed = wanted if isinstance(wanted, list) else [wanted]
        parts.append(one_of(parent, listed, f"when= of {name}"))
    return " & ".join(parts)
