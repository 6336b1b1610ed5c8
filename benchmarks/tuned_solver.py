"""`study`'s answer beside irace's elite for our solver, at equal runs, on instances that neither saw."""

from pathlib import Path

import numpy as np
from scipy import stats

import vrptune
from vrptune.benchmarks.common import JOBS, SCRATCH, in_parallel
from vrptune.instance_generator.generator import generate
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.options import Compute, Overrides
from vrptune.tuning.runs.folder import open_folder
from vrptune.tuning.space import Configuration
from vrptune.tuning.stages.experiments import open_experiments
from vrptune.tuning.stages.loading import load_scenario

# Lower seeds served in developing the model, and so are left out.
RUNS, WORK, SEEDS = 1000, 0.03, range(11, 21)
FRESH_INSTANCES, FRESH_SEEDS = 120, 2
# The generator's seeds 0 and 1 give the instances of tuning and of validation.
_GENERATOR_SEED = 2


def irace_elite(name: str, seed: int, folder: Path) -> Configuration:
    """Plain irace with all the runs."""
    elites = vrptune.tune(name, folder, budget=RUNS, work=WORK, seed=seed, jobs=1)
    return dict(elites.drop(columns="rank").astype(str).iloc[0])


def answer(name: str, seed: int, folder: Path) -> Configuration:
    """`study` with as many, its pilots and validation among them."""
    best = vrptune.study(folder, scenario=name, runs=RUNS, work=WORK, seed=seed, jobs=1).best
    assert best is not None
    return best


def fresh_uhv(name: str, configurations: list[Configuration], folder: Path) -> np.ndarray:
    """Each configuration's mean uHV on one grid of new instances and seeds."""
    files = generate(
        folder / "fresh", category=name[-1], count=FRESH_INSTANCES, seed=_GENERATOR_SEED
    )
    with open_folder(folder) as opened, RSession() as session:
        scenario = load_scenario(name, opened.path, Overrides(work=WORK), session, False)
        with open_experiments(opened, scenario, session, None, Compute(jobs=JOBS)) as experiments:
            instances = [experiments.target.instance(str(file)) for file in files] * FRESH_SEEDS
            pairs = list(
                zip(instances, experiments.seeds("benchmark", len(instances)), strict=True)
            )
            return -experiments.grid("measuring", configurations, pairs).mean(axis=1)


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
        irace, ours = fresh_uhv(name, elites + answers, root / "fresh").reshape(2, -1)
        print(summary(name, irace, ours), flush=True)
