"""A folder of PyVRP's fronts through `compare`, as any other algorithm's would go."""

from pathlib import Path

import numpy as np

import vrptune
from vrptune.benchmarks.common import JOBS, public_set, show
from vrptune.benchmarks.rival import pyvrp_front

_FOLDER = Path("studies/pyvrp")
_SECONDS, _SEEDS, _EVERY = 1, 3, 7


def main() -> None:
    files = public_set("solomon")[3::_EVERY]
    for file in files:
        (runs := _FOLDER / "PyVRP" / file.stem).mkdir(parents=True, exist_ok=True)
        for seed in range(_SEEDS):
            if not (path := runs / f"{seed}.txt").exists():
                np.savetxt(path, pyvrp_front(file, _SECONDS, seed)[1], fmt="%.1f")
    variants, out = (
        [str(_FOLDER / "PyVRP"), "anneal", "fbd2:p_local_search=0.75"],
        _FOLDER / "compared",
    )
    show(vrptune.compare(files, out, variants=variants, seeds=_SEEDS, time=_SECONDS, jobs=JOBS))
    print(out / "report.html")
