"""Checks the solutions in a file against an instance."""

from ..common.errors import InputError, log
from ..common.files import AnyPath
from ..common.points import holds_json
from .evaluation import Judge, Verdict
from .formats.front_file import read_front
from .formats.reader import read_with
from .formats.solution_file import last_step, read_stated
from .front import Front, Solution
from .instance import Instance
from .read_options import ReadOptions

_OBJECTIVES = ("distance", "waiting")


def check_file(
    instance_file: AnyPath, solution_file: AnyPath, options: ReadOptions
) -> tuple[Instance, list[tuple[Solution, Verdict]]]:
    """The instance, and each solution of a front or `.sol` file with its verdict.

    The options that a front was solved with apply unless `options` has others. A stated objective
    is a fault unless ours rounds to it. Raises `InputError` if a file cannot be read.
    """
    if holds_json(solution_file):
        front = read_front(solution_file)
        stated = [
            (solution, {name: last_step(repr(getattr(solution, name))) for name in _OBJECTIVES})
            for solution in front.solutions
        ]
        own, options = options.given(), options.over(_recorded(front))
        taken = {k: v for k, v in (front.reading or {}).items() if k not in own}
        if limits := ReadOptions.of({k: taken.get(k) for k in ("capacity", "vehicles")}).flags():
            log.warning("checking with %s, as the front was solved", " ".join(limits))
    else:
        stated = [read_stated(solution_file)]
    if not stated:
        raise InputError(f"{solution_file} holds no solution")
    instance = read_with(instance_file, options)
    judge, checked = Judge(instance), []
    for solution, steps in stated:
        result = judge.verdict(solution.routes)
        faults = (*result.faults, *_misstated(solution, steps, result, instance.scale))
        checked.append((solution, result._replace(faults=faults)))
    return instance, checked


def _recorded(front: Front) -> ReadOptions:
    """What the user overrode. The rest comes from the instance's file, which may have changed."""
    recorded = {"rounding": front.rounding} if ":" in str(front.rounding) else {}
    if front.reading is None and front.variant:  # release 1.0 recorded only the resulting fleet
        return ReadOptions.of(recorded | {"vehicles": front.vehicles or "unlimited"})
    return ReadOptions.of(recorded | dict(front.reading or {}))


def _misstated(
    solution: Solution, steps: dict[str, float], result: Verdict, scale: int
) -> list[str]:
    return [
        f"the file states {name} {getattr(solution, name):.12g}"
        for name, step in steps.items()
        if abs(getattr(solution, name) - getattr(result, name)) > max(step, 1 / scale) / 2 + 1e-9
    ]
