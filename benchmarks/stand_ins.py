"""Whether generated instances rank 40 random configurations as Solomon's do."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import vrptune
from vrptune.benchmarks.common import generated, public_set, random_configurations, show
from vrptune.scenarios.catalogue import INSTANCES, WORK
from vrptune.tuning.execution.dispatcher import Dispatcher, Yardstick
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.run import Run
from vrptune.tuning.routing.target import SolverTarget

_STORE = Path("studies/stand-ins")


def _mean_uhv(dispatcher: Dispatcher, target: SolverTarget, files: list[Path]) -> np.ndarray:
    configurations = random_configurations("hybrid", 40)
    instances = [target.instance(str(file)) for file in files]
    runs = [
        Run(target, c, instance, seed)
        for seed, instance in enumerate(instances)
        for c in configurations
    ]
    return np.maximum(
        0, -np.reshape(dispatcher.run("measuring", runs).cost, (len(instances), -1))
    ).mean(axis=0)


def main() -> None:
    rows = {}
    with open_folder(_STORE) as folder, open_workers(None, None) as workers:
        for category in "RC":
            solomon = [
                f for f in public_set("solomon") if vrptune.read_instance(f).category == category
            ]
            # A customer of RST02 cannot be served, and most of these files' fleets are too small.
            theirs = [f for f in public_set(f"paper-tuning/{category}") if f.name != "RST02"]
            means = {}
            for name, files, vehicles in (
                ("Solomon", solomon, None),
                ("generated", generated(category, INSTANCES), None),
                ("the paper's", theirs, "unlimited"),
            ):
                target = SolverTarget("hybrid", category, work=WORK, vehicles=vehicles)
                pilots = partial(lambda own, instance: [own.pilot(instance)], target)
                dispatcher = Dispatcher(workers, folder.store, Yardstick(pilots))
                means[name] = _mean_uhv(dispatcher, target, files)
            rows[category] = pd.DataFrame(means).corr("spearman")["Solomon"].drop("Solomon")
    print(f"Spearman's correlation with Solomon's set, at {WORK} work units a run")
    show(pd.DataFrame(rows), 3)
