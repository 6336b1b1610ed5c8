"""The share of the time that workers spend in runs, under `study` and under stock irace."""

import os
import subprocess
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import vrptune
from vrptune.benchmarks.common import show

# The deviation of the logarithm of a run's time, whose mean is about a second.
SPREADS = {"even": 0.1, "uneven": 1.0}
SEEDS = (1, 2, 3)
_PARAMETERS = 12
# It sleeps, and notes when. Its cost has a valley in each parameter, and noise.
_RUNNER = """#!/bin/sh
start=$(date +%s.%N)
set -- $(echo "$*" | awk -v spread=SPREAD '{
  for (k = 6; k <= NF; k += 2) cost += ($k - k / 40) ^ 2 * 6 / k
  srand(($3 + int(cost * 1e6)) % 999983); rand()
  time = exp(spread * sqrt(-2 * log(1 - rand())) * cos(6.2832 * rand()) - spread ^ 2 / 2)
  print (time < 10 ? time : 10), 1 + cost + rand() / 5}')
sleep "$1"
echo "$start $(date +%s.%N)" >> times.log
echo "$2"
"""


def by_study(folder: Path, jobs: int, runs: int) -> None:
    vrptune.study(
        folder / "out", scenario=folder / "scenario.txt", runs=runs, jobs=jobs, progress=False
    )


def by_irace(folder: Path, jobs: int, runs: int) -> None:
    where = ["Rscript", "-e", 'cat(system.file("bin", "irace", package = "irace"))']
    words = [subprocess.check_output(where, text=True), "--parallel", str(jobs)]
    subprocess.run(words, cwd=folder, check=True, capture_output=True)


def busy(tuner: str, spread: float, jobs: int, runs: int, seed: int) -> float:
    """From the first run's start to the last one's end."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "target-runner").write_text(_RUNNER.replace("SPREAD", str(spread)))
        (folder / "target-runner").chmod(0o755)
        lines = (f'x{k} "--x{k} " r (0, 1)\n' for k in range(_PARAMETERS))
        (folder / "parameters.txt").write_text("".join(lines))
        (folder / "instances.txt").write_text("".join(f"{k}\n" for k in range(20)))
        (folder / "scenario.txt").write_text(
            f'trainInstancesDir = ""\ntrainInstancesFile = "instances.txt"\n'
            f"maxExperiments = {runs}\nseed = {seed}\n"
        )
        {"study": by_study, "irace": by_irace}[tuner](folder, jobs, runs)
        starts, ends = np.loadtxt(folder / "times.log").T
    return float((ends - starts).sum() / (jobs * (ends.max() - starts.min())))


def main() -> None:
    """In the environment, `JOBS` and `RUNS` set the size. A spread's jobs run side by side."""
    os.environ["VRPTUNE_FIGURES"] = "0"
    size = int(os.environ.get("JOBS", 16)), int(os.environ.get("RUNS", 1500))
    cases, shares = [(tuner, seed) for tuner in ("study", "irace") for seed in SEEDS], {}
    for name, spread in SPREADS.items():
        with ProcessPoolExecutor(len(cases)) as pool:
            jobs = {case: pool.submit(busy, case[0], spread, *size, case[1]) for case in cases}
        shares[name] = {case: 100 * job.result() for case, job in jobs.items()}
    show(pd.DataFrame(shares).groupby(level=0).agg(["mean", "min", "max"]), 0)
