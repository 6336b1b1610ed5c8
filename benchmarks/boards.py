"""Solves a public set through the command line and scores it beside the published results."""

import subprocess
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

import vrptune
from vrptune.benchmarks.common import (
    DATA,
    SCRATCH,
    VRPTUNE,
    NoDataError,
    in_parallel,
    public_set,
    published_front,
    published_uhv,
    show,
)
from vrptune.tuning.analysis.compare.run_table import class_of

Fronts = list[tuple[str, np.ndarray]]


def _solve(file: Path, variant: str, seconds: float, seed: int) -> tuple[str, np.ndarray]:
    out = SCRATCH / f"{file.stem}-{seed}.json"
    options = f"--variant {variant} --time {seconds} --seed {seed} -o".split()
    subprocess.run([VRPTUNE, "solve", file, *options, out], check=True, capture_output=True)
    return file.stem, vrptune.read_front(out).points


@cache
def solve_set(name: str, variant: str, seconds: float, seeds: int = 1) -> Fronts:
    jobs = [(f, variant, seconds, 10 * k) for f in public_set(name) for k in range(seeds)]
    return in_parallel(_solve, jobs)


def score(fronts: Fronts) -> pd.DataFrame:
    """One row an instance, with as many columns as the data at hand allows."""
    known, rows = DATA / "published" / "shortest.csv", []
    shortest = pd.read_csv(known, index_col=0)["distance"] if known.exists() else {}
    for name, points in fronts:
        row: dict[str, object] = {"instance": name}
        with suppress(NoDataError, vrptune.InputError):
            row["uhv"] = published_uhv(name, points)
            row["best published"] = published_uhv(name, published_front(name, "best-fronts"))
        if name in shortest and len(points):
            row["gap %"] = 100 * (points[:, 0].min() / shortest[name] - 1)
        rows.append(row)
    return pd.DataFrame(rows).groupby("instance").mean()


def show_board(title: str, fronts: Fronts) -> None:
    table = score(fronts)
    print(title)
    show(pd.concat([table.groupby(class_of).mean(), table.mean().to_frame("all").T]))
    if "best published" in table:
        below = table.index[table["uhv"] < table["best published"] - 1e-9].tolist()
        print(f"at or above the best published front on {len(table) - len(below)} of {len(table)}")
        print(f"below it on: {', '.join(below)}" if 0 < len(below) < 10 else "")
