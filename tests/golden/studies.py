"""Small seeded studies through the public API, whose tables are pinned in tests/fixtures/golden.

`python -m tests.golden.studies` writes the tables anew, for the irace that is installed. Do so only
for a change of results that is meant, and say why in the commit. The model's choices hang on the last
digits of linear algebra, which differ between processors, so these use the paper's method.
"""

import random
import shutil
import tempfile
from pathlib import Path

import vrptune
from tests.support import ROOT, own_scenario, rscript, tables

PREDICTED = ("predictions.csv", "progress.csv")


def noisy_cost(configuration, instance, seed):
    noise = random.Random(f"{sorted(configuration.items())} {instance} {seed}").random() / 10
    return int(instance) * (
        1 + (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b") + noise
    )


def of_the_solver(folder):
    small = {"budget": 40, "work": 0.002, "count": 2, "seeds": 1, "layout": "fixed"}
    vrptune.study(folder / "out", method="paper", runs=250, variants=["reference"], **small)


def of_a_runner(folder):
    scenario = own_scenario(folder / "own", 'testInstances = c("2", "3")\n', budget=60)
    vrptune.study(folder / "out", scenario=scenario, method="paper", grid=2)


def of_a_function(folder):
    scenario = own_scenario(folder / "own", budget=60)
    vrptune.study(folder / "out", scenario=scenario, method="paper", grid=2, target=noisy_cost)


STUDIES = {"solver": of_the_solver, "runner": of_a_runner, "function": of_a_function}


def pinned_folder():
    """Each release of irace samples in its own way."""
    version = rscript('cat(as.character(packageVersion("irace")))')
    return ROOT / "tests/fixtures/golden" / f"irace-{version}"


if __name__ == "__main__":
    shutil.rmtree(pinned := pinned_folder(), ignore_errors=True)
    for name, study in STUDIES.items():
        with tempfile.TemporaryDirectory() as scratch:
            study(Path(scratch))
            for file, content in tables(Path(scratch) / "out").items():
                # The tables at the top repeat those below, and predictions are the model's.
                if Path(file).parent.name and Path(file).name not in PREDICTED:
                    (pinned / name / file).parent.mkdir(parents=True, exist_ok=True)
                    (pinned / name / file).write_bytes(content)
