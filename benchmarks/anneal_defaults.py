"""Two studies of the parameters of `anneal` against its defaults, on generated instances only."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

import vrptune
from vrptune.benchmarks.common import JOBS
from vrptune.scenarios.catalogue import BUILT_IN
from vrptune.solver.variants import UNTUNED_ANNEAL, for_run
from vrptune.tuning.history.fronts import ROUTING_SPAN, Bounds

_FOLDER = Path("studies/anneal-defaults")
# Customers: the work of a run, the runs, and the instances of R and of C. The cost on C is mostly
# constant, with rare leaps that would drown a study of few runs.
_STUDIES = {100: (0.7, 700, {"R": 24, "C": 2}), 1000: (4, 140, {"R": 4})}
_GENERATOR_SEED = 7
# The rest keep their values from 100 customers.
_MOVE_WITH_SIZE = ("opening", "episode", "reheat", "p_afresh")
# uHV alone would give up the shortest solution, which is the one that most users want.
_GAP_WEIGHT = 1.5

_instance = cache(vrptune.read_instance)


def _front(file: str, parameters: dict[str, Any], work: float, seed: int) -> np.ndarray:
    return vrptune.solve(_instance(file), parameters=parameters, work=work, seed=seed).points


@cache
def _bounds(file: str, work: float) -> Bounds:
    return Bounds.of(_front(file, UNTUNED_ANNEAL, work, 0), ROUTING_SPAN)


def cost(held: dict[str, Any], work: float, tried: dict[str, Any], file: str, seed: int) -> float:
    points, bounds = _front(file, held | tried, work, seed), _bounds(file, work)
    return 1 + bounds.cost(points) + _GAP_WEIGHT * (points[0, 0] / bounds.ideal[0] - 1)


def answer(customers: int, names: tuple[str, ...], held: dict[str, Any]) -> dict[str, Any]:
    (work, runs, counts), folder = _STUDIES[customers], _FOLDER / str(customers)
    for category, count in counts.items():
        options: dict[str, Any] = {
            "count": count,
            "customers": customers,
            "seed": _GENERATOR_SEED,
            "layout": "scaled",
        }
        vrptune.generate(folder / "Instances" / category, category=category, **options)
    space = BUILT_IN["anneal-R"].parameter_text().splitlines(keepends=True)
    (folder / "parameters.txt").write_text("".join(p for p in space if p.split()[0] in names))
    (folder / "scenario.txt").write_text('trainInstancesDir = "Instances"\nmaxExperiments = 1000\n')
    defaults = for_run("anneal", "R", {}, customers)
    target, scenario = partial(cost, held, work), folder / "scenario.txt"
    found = vrptune.study(
        folder / "out", scenario=scenario, target=target, target_version="1", runs=runs, grid=3,
        goal="mean", default={name: defaults[name] for name in names}, jobs=JOBS,
    )  # fmt: skip
    print(f"{customers} customers: {found.best}\n{found.validation.T}\n{found.report}", flush=True)
    return found.best or {}


def main() -> None:
    answer(1000, _MOVE_WITH_SIZE, answer(100, tuple(UNTUNED_ANNEAL), {}))
