"""Measures configurations of a built-in scenario on instances that no tuning has seen."""

from pathlib import Path

import numpy as np

from vrptune.benchmarks.common import JOBS
from vrptune.instance_generator.generator import generate
from vrptune.tuning.execution.experiments import Request, open_experiments
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.loading import load_scenario
from vrptune.tuning.options.shared import Compute, Overrides
from vrptune.tuning.space import Configuration

FRESH_INSTANCES = 120
# The generator's seeds 0 and 1 give the instances of tuning and of validation.
_GENERATOR_SEED = 2


def fresh_uhv(
    name: str, work: float, configurations: list[Configuration], folder: Path, layout: str
) -> np.ndarray:
    """Each configuration's mean uHV on one grid of new instances and seeds."""
    files = generate(
        folder / "fresh",
        category=name[-1],
        count=FRESH_INSTANCES,
        seed=_GENERATOR_SEED,
        layout=layout,
    )
    with open_folder(folder) as opened, RSession() as session:
        scenario = load_scenario(
            name, opened.path, Overrides(work=work, layout=layout), session, False
        )
        with open_experiments(opened, scenario, session, None, Compute(jobs=JOBS)) as experiments:
            instances = [experiments.target.instance(str(file)) for file in files]
            pairs = list(
                zip(instances, experiments.seeds("benchmark", len(instances)), strict=True)
            )
            requests = [Request(c, *pair) for pair in pairs for c in configurations]
            return -experiments.run("measuring", requests).cost.reshape(len(pairs), -1).mean(axis=0)
