"""`study`'s answer beside irace's elite for our solver, at equal runs, on instances that neither saw."""

from pathlib import Path

import numpy as np
from scipy import stats

import vrptune
from vrptune.benchmarks.common import LAYOUT, SCRATCH, in_parallel
from vrptune.benchmarks.fresh import fresh_uhv
from vrptune.tuning.space import Configuration

# Lower seeds served in developing the model, and so are left out.
RUNS, WORK, SEEDS = 1000, 0.03, range(11, 21)


def irace_elite(name: str, seed: int, folder: Path) -> Configuration:
    """Plain irace with all the runs."""
    elites = vrptune.tune(name, folder, budget=RUNS, work=WORK, seed=seed, jobs=1, layout=LAYOUT)
    return dict(elites.drop(columns="rank").astype(str).iloc[0])


def answer(name: str, seed: int, folder: Path) -> Configuration:
    """`study` with as many, its pilots and validation among them."""
    best = vrptune.study(
        folder, scenario=name, runs=RUNS, work=WORK, seed=seed, jobs=1, layout=LAYOUT
    ).best
    assert best is not None
    return best


def summary(name: str, irace: np.ndarray, ours: np.ndarray) -> str:
    """The interval is Student's, over the seeds of the tunings."""
    low, high = stats.ttest_1samp(ours - irace, 0).confidence_interval()
    return (
        f"{name}: irace {irace.mean():.4f}, study {ours.mean():.4f}, gain {np.mean(ours - irace):+.4f} "
        f"(95 %: {low:+.4f} to {high:+.4f}), ahead with {(ours > irace).sum()} of {len(ours)} seeds"
    )


def main() -> None:
    """Print a line for each scenario."""
    for name in ("hybrid-R", "hybrid-C"):
        root = SCRATCH / name
        elites = in_parallel(irace_elite, [(name, k, root / f"irace-{k}") for k in SEEDS])
        answers = in_parallel(answer, [(name, k, root / f"study-{k}") for k in SEEDS])
        irace, ours = fresh_uhv(name, WORK, elites + answers, root / "fresh", LAYOUT).reshape(2, -1)
        print(summary(name, irace, ours), flush=True)
