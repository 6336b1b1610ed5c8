"""The least budget that irace accepts, and settings that fit a small one."""

import math
from collections.abc import Callable, Mapping

from ...common.errors import InputError

_FEWEST_SURVIVORS = 2
_OTHER_BUDGETS = {"minExperiments", "maxTime"}


def least_budget(options: Mapping[str, str], free_parameters: int) -> int:
    """For planning, which must work without R. Before a race, irace itself is asked."""
    iterations, survivors = _shape(options, free_parameters)
    block = _whole(options, "blockSize", 1)
    each, new = (block * _whole(options, name, 1) for name in ("eachTest", "elitistNewInstances"))
    first = max(_whole(options, "mu", 5), block * _whole(options, "firstTest", 5))
    if options.get("elitist") == "0":
        instances = first + 5 * each
    elif iterations > 5:
        instances = first + each + (iterations - 5) * new + 5 * max(each, new)
    else:
        instances = first + each + (iterations - 1) * max(each, new)
    return (survivors + 1) * iterations * instances


def require_budget(options: Mapping[str, str], find_least: Callable[[], int]) -> None:
    given, counted = _whole(options, "maxExperiments", 0), not options.keys() & _OTHER_BUDGETS
    if counted and given < (least := find_least()):
        raise InputError(
            f"a budget of {given} runs is too small: with these settings irace needs {least}; "
            "raise --budget (maxExperiments), or lower nbIterations"
        )


def require_instances(options: Mapping[str, str], instances: int) -> None:
    """A deterministic target is run once an instance, so the first test needs that many."""
    needed = _whole(options, "firstTest", 5) * _whole(options, "blockSize", 1)
    if options.get("deterministic") == "1" and instances < needed:
        lower = f"set firstTest = {instances}, or " if instances > 1 else ""
        raise InputError(
            f"a deterministic scenario needs {needed} instances for irace's first test, and this one "
            f"has {instances}; add instances, {lower}set deterministic = 0 to run each again"
        )


def fitted(options: Mapping[str, str], free_parameters: int) -> dict[str, str]:
    """Lower the iterations, then the survivors, and only then raise the budget, until irace runs."""
    options, budget = dict(options), _whole(options, "maxExperiments", 0)
    if "maxTime" in options:
        return options  # irace lowers the iterations itself, once it knows how long a run takes
    iterations, survivors = _shape(options, free_parameters)
    while (least := least_budget(options, free_parameters)) > budget:
        if iterations > 1:
            iterations -= 1
            options["nbIterations"] = str(iterations)
        elif survivors > _FEWEST_SURVIVORS:
            survivors -= 1
            options["minNbSurvival"] = str(survivors)
        else:
            budget = least
    return options | {"maxExperiments": str(budget)}


def _shape(options: Mapping[str, str], free_parameters: int) -> tuple[int, int]:
    default = int(2 + math.log2(max(1, free_parameters)))
    return _whole(options, "nbIterations", default), _whole(options, "minNbSurvival", default)


def _whole(options: Mapping[str, str], name: str, default: int) -> int:
    """In irace, 0 asks for the default."""
    try:
        return int(float(options.get(name, 0))) or default
    except (ValueError, OverflowError):
        raise InputError(f"{name} must be a whole number, not {options[name]!r}") from None
