"""The share of brute force's Pareto points that `anneal` finds on odd instances of 4 to 8 customers."""

import time

import numpy as np
import pandas as pd

import vrptune
from tests import naive
from vrptune.benchmarks.common import in_parallel, show
from vrptune.solver.loading import load_kernels

_INSTANCES, _BUDGETS = 320, (0.25, 0.02)


def _compare(seed: int) -> list[dict[str, float]]:
    customers = 4 + seed % 5
    instance = naive.odd_instance(seed, customers)
    exact, rows = set(naive.pareto_front(instance)), []
    load_kernels()
    for work in _BUDGETS:
        started = time.process_time()
        try:
            points = vrptune.solve(instance, work=work, seed=seed).points
        except vrptune.VrptuneError:
            points = np.zeros((0, 2))
        spent = 1000 * (time.process_time() - started)
        found = set(map(tuple, np.rint(points * instance.scale).tolist()))
        rows.append(
            {
                "work": work, "customers": customers, "instances": 1, "unsolvable": int(not exact),
                "points": len(exact), "found": len(exact & found), "others": len(found - exact),
                "ms": spent,
            }
        )  # fmt: skip
    return rows


def main() -> None:
    compared = in_parallel(_compare, [(seed,) for seed in range(_INSTANCES)])
    runs = pd.DataFrame([row for rows in compared for row in rows])
    groups = pd.concat([runs, runs.assign(customers="all")]).groupby(["work", "customers"])
    table = groups.sum().drop(columns="ms")
    table["found, %"] = 100 * table["found"] / table["points"]
    table["median CPU ms"], table["most CPU ms"] = groups["ms"].median(), groups["ms"].max()
    show(table, 2)
