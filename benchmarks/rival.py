"""PyVRP beside anneal at equal time, on every third instance of each set."""

import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyvrp
from pyvrp.stop import MaxRuntime

import vrptune
from vrptune.benchmarks.boards import Fronts, score, solve_set
from vrptune.benchmarks.common import generated, in_parallel, public_set, show
from vrptune.benchmarks.fronts import BUDGETS
from vrptune.tuning.history.fronts import ROUTING_SPAN, Bounds, merge_fronts

# What a unit of waiting costs in distance. The first run starts from nothing and gets more time.
_RATES = (0, *np.geomspace(0.02, 20, 11))
_FIRST_SHARE = 0.3
_STEPS = 50
_LARGEST, SECONDS = 5000, 60
SOLVERS = ("anneal", "PyVRP")


def _problem(instance: vrptune.Instance, rate: float) -> Any:
    """distance + rate x waiting = (1 - rate) x distance + rate x duration, less a constant."""
    per_duration = round(_STEPS * rate)
    distance = instance.distance.astype(np.int64)
    if per_duration > _STEPS:
        # PyVRP takes no negative cost. Every solution enters and leaves each customer once, so a
        # constant on those arcs turns the sign around without changing the order of solutions.
        toll = distance.max() * (np.arange(len(distance)) > 0)
        distance = toll[:, None] + toll - distance
        np.fill_diagonal(distance, 0)
    assert instance.coordinates is not None
    windows = [
        {"tw_early": a, "tw_late": b} for a, b in zip(instance.ready, instance.due, strict=True)
    ]
    clients = [
        pyvrp.Client(k, [instance.demand[k]], service_duration=instance.service[k], **windows[k])
        for k in range(1, len(windows))
    ]
    fleet = pyvrp.VehicleType(
        instance.vehicles or instance.customers,
        [instance.capacity],
        unit_distance_cost=abs(_STEPS - per_duration),
        unit_duration_cost=per_duration,
        **windows[0],
    )
    places = [pyvrp.Location(x, y) for x, y in instance.coordinates]
    durations = instance.travel_time.astype(np.int64)
    return pyvrp.ProblemData(
        places, clients, [pyvrp.Depot(0, **windows[0])], [fleet], [distance], [durations]
    )


def _routes(solution: Any) -> list[list[int]]:
    return [[visit.idx for visit in route if visit.is_client()] for route in solution.routes()]


def _evaluated(instance: vrptune.Instance, routes: list[list[int]]) -> vrptune.Evaluation:
    """PyVRP numbers customers from 0."""
    return vrptune.evaluate(instance, [[client + 1 for client in route] for route in routes])


def pyvrp_front(file: Path, seconds: float, seed: int = 0) -> tuple[str, np.ndarray]:
    """Each weight starts from the last one's solution. Only time inside `pyvrp.solve` counts."""
    instance, left = vrptune.read_instance(file), seconds
    routes: list[list[int]] = []
    points: list[tuple[float, float]] = []
    for step, rate in enumerate(_RATES):
        # Once nothing waits, larger weights have nothing to gain, and the last one takes the rest.
        settled = bool(points) and points[-1][1] == 0
        problem = _problem(instance, _RATES[step - 1] if settled else rate)
        share = 1 if settled else 1 / (len(_RATES) - step) if step else _FIRST_SHARE
        start, started = pyvrp.Solution(problem, routes) if routes else None, time.perf_counter()
        best = pyvrp.solve(
            problem,
            MaxRuntime(max(0, share * left)),
            seed,
            collect_stats=False,
            initial_solution=start,
        ).best
        left -= time.perf_counter() - started
        routes = _routes(best)
        result = _evaluated(instance, routes)
        if result.feasible:
            points.append((result.distance, result.waiting))
        if settled:
            break
    return file.stem, merge_fronts([np.reshape(points, (-1, 2))])


def compare(ours: Fronts, theirs: Fronts) -> pd.DataFrame:
    """Where no front is published, the bounds come from the union of the two."""
    own, rows = dict(ours), {}
    union = {
        name: Bounds.of(merge_fronts([own[name], points]), ROUTING_SPAN) for name, points in theirs
    }
    for label, fronts in (("anneal", [(name, own[name]) for name in union]), ("PyVRP", theirs)):
        table = score(fronts)
        if "uhv" not in table:
            table["uhv"] = pd.Series({name: union[name].uhv(points) for name, points in fronts})
        rows[label] = table.mean()
    return pd.DataFrame(rows).T


def shortest(file: Path, solver: str) -> float:
    """PyVRP has all the time for this one solution, while anneal makes its whole front."""
    instance = vrptune.read_instance(file)
    if solver == "anneal":
        return vrptune.solve(instance, time=SECONDS).solutions[0].distance
    best = pyvrp.solve(_problem(instance, 0), MaxRuntime(SECONDS), collect_stats=False).best
    result = _evaluated(instance, _routes(best))
    return result.distance if result.feasible else np.inf


def show_largest() -> None:
    files = [generated(c, 1, _LARGEST)[0] for c in "RC"]
    found = in_parallel(shortest, [(file, solver) for solver in SOLVERS for file in files])
    print(f"{_LARGEST} generated customers, {SECONDS} s: the shortest solution")
    show(pd.DataFrame(np.reshape(found, (2, -1)), SOLVERS, [file.stem for file in files]), 1)


def main() -> None:
    show_largest()
    for name, seconds in BUDGETS.items():
        theirs = in_parallel(pyvrp_front, [(file, seconds) for file in public_set(name)[::3]])
        print(f"{name}, {seconds} s, {len(theirs)} instances")
        show(compare(solve_set(name, "anneal", seconds), theirs))
