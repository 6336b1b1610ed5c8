"""Whether generated instances rank 40 random configurations as Solomon's do."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

import vrptune
from vrptune.benchmarks.common import JOBS, generated, public_set, random_configurations, show
from vrptune.benchmarks.races import WORK
from vrptune.scenarios.catalogue import INSTANCES
from vrptune.tuning.execution.dispatcher import Dispatcher, Yardstick
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.fronts import ROUTING_SPAN
from vrptune.tuning.routing.target import SolverTarget
from vrptune.tuning.targets.base import Run

_STORE = Path("studies/stand-ins")
_SPLITS = 200


def _uhv(dispatcher: Dispatcher, target: SolverTarget, files: list[Path]) -> np.ndarray:
    """A row an instance, and a column a configuration."""
    configurations = random_configurations("hybrid", 40)
    instances = [target.instance(str(file)) for file in files]
    runs = [
        Run(target, c, instance, seed)
        for seed, instance in enumerate(instances)
        for c in configurations
    ]
    return np.maximum(0, -np.reshape(dispatcher.run("measuring", runs).cost, (len(instances), -1)))


def _between_halves(uhv: np.ndarray) -> float:
    """How well a set agrees with itself: the mean over random splits of its instances."""
    rng = np.random.default_rng(0)
    splits = (np.array_split(rng.permutation(uhv), 2) for _ in range(_SPLITS))
    return np.mean([spearmanr(a.mean(axis=0), b.mean(axis=0)).statistic for a, b in splits])


def main() -> None:
    rows = {}
    with open_folder(_STORE) as folder, open_workers(JOBS, None) as workers:
        for category in "RC":
            solomon = [
                f for f in public_set("solomon") if vrptune.read_instance(f).category == category
            ]
            # A customer of RST02 cannot be served, and most of these files' fleets are too small.
            theirs = [f for f in public_set(f"paper-tuning/{category}") if f.name != "RST02"]
            uhv = {}
            for name, files, vehicles in (
                ("Solomon", solomon, None),
                ("scaled", generated(category, INSTANCES, layout="scaled"), None),
                ("the paper's", theirs, "unlimited"),
            ):
                target = SolverTarget("hybrid", category, work=WORK, vehicles=vehicles)
                pilots = partial(lambda own, instance: [own.pilot(instance)], target)
                dispatcher = Dispatcher(
                    workers, folder.store, Yardstick(pilots, least_span=ROUTING_SPAN)
                )
                uhv[name] = _uhv(dispatcher, target, files)
            means = pd.DataFrame({name: own.mean(axis=0) for name, own in uhv.items()})
            rows[category] = means.corr("spearman")["Solomon"].drop("Solomon")
            rows[category]["half of Solomon's with the other"] = _between_halves(uhv["Solomon"])
    print(f"Spearman's correlation with Solomon's set, at {WORK} work units a run")
    show(pd.DataFrame(rows), 3)
