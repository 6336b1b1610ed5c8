"""What a function returns, or a session is told, as an outcome."""

import math
from collections.abc import Container, Mapping
from typing import Any

import numpy as np

from .base import REJECTION_ADVICE
from .outcome import TIME, Outcome, RunError, fault_of_name

_COST, _SCORE = "cost", "score"


def outcome_of(
    returned: Any, seconds: float, maximize: bool = False, parameters: Container[str] = ()
) -> Outcome:
    """Of a cost or a list of points, or a dict of either with a `time` and further measures.

    An entry that is no number, such as a message, is left out.
    The cost keeps the user's sign, but that of a rejection is always infinite.
    """
    given = dict(returned) if isinstance(returned, Mapping) else {_COST: returned}
    word, worst = (_SCORE, -math.inf) if maximize else (_COST, math.inf)
    if word != _COST and {word, _COST} <= given.keys():
        raise RunError('the result has both "cost" and "score"; rename the one not to maximise')
    if given.keys().isdisjoint({word, _COST}):
        raise RunError(f'the result must have the key "{word}", and is {returned!r:.200}')
    value = given.pop(word if word in given else _COST)
    result = _numbers(value)
    if result.size and (result == worst).all():
        spent = next(filter(math.isfinite, _numbers(given.get(TIME)).ravel().tolist()), None)
        return Outcome(seconds, cost=math.inf, time=spent)
    is_front = result.ndim == 2 and result.shape[1] > 1 and not maximize
    if not ((result.size == 1 or is_front) and np.isfinite(result).all()):
        wanted = "a score" if maximize else "a cost or a list of points"
        advice = REJECTION_ADVICE.replace("Inf", "-Inf") if maximize else REJECTION_ADVICE
        if result.ndim == 1 and result.size > 1:
            advice = f'for several measures, return {{"{word}": ..., NAME: ...}}'
        raise RunError(
            f"a run must return {wanted}, not {value!r:.200}; {advice}",
            f"the {word} is NaN" * bool(np.isnan(result).any()),
        )
    given = {name: own for name, own in given.items() if name == TIME or _numbers(own).size == 1}
    for name in given:
        if fault := fault_of_name(name, parameters):
            raise RunError(fault)
    measures = {name: _measure(name, own) for name, own in given.items()}
    reported = measures.pop(TIME, None)
    if result.size == 1:
        return Outcome(seconds, cost=result.item(), time=reported, measures=measures)
    return Outcome(seconds, front=result, time=reported, measures=measures)


def _numbers(value: Any) -> np.ndarray:
    """Empty for what holds none."""
    try:
        return np.asarray(() if value is None else value, float)
    except (OverflowError, TypeError, ValueError):
        return np.empty(0)


def _measure(name: str, value: Any) -> float:
    if (numbers := _numbers(value)).size == 1 and np.isfinite(numbers).all():
        return numbers.item()
    raise RunError(
        f"the measure {name} must be one finite number, not {value!r:.80}; leave it out of the result "
        "where there is none",
        f"the measure {name} is {numbers.item()}" if numbers.size == 1 else "",
    )
