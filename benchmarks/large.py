"""The shortest solution at 600 to 1,000 customers, beside PyVRP on distance alone."""

import pandas as pd

import vrptune
from vrptune.benchmarks.common import in_parallel, public_set, show
from vrptune.benchmarks.rival import SECONDS, SOLVERS, shortest
from vrptune.solver.loading import load_kernels


def main() -> None:
    """Each instance has its best known solution beside it, as a .sol file."""
    files = [file for file in public_set("homberger-large") if file.suffix == ".vrp"]
    load_kernels()
    # The two runs of an instance are neighbours in the queue, and so meet the same machine.
    jobs = [(file, solver) for file in files for solver in SOLVERS]
    gaps: dict[str, dict[str, float]] = {solver: {} for solver in SOLVERS}
    for (file, solver), found in zip(jobs, in_parallel(shortest, jobs), strict=True):
        routes = vrptune.read_sol(file.with_suffix(".sol")).routes
        known = vrptune.evaluate(vrptune.read_instance(file), routes).distance
        gaps[solver][file.stem] = 100 * (found / known - 1)
    table = pd.DataFrame(gaps)
    classes = table.groupby(lambda name: name.partition("_")[0]).mean()
    print(f"The gap to the best known distance after {SECONDS} s, in per cent")
    show(pd.concat([table, classes, table.mean().to_frame("all").T]), 2)
