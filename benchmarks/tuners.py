"""`study` beside irace and Optuna at equal runs, on problems whose expected costs are known."""

import os
import tempfile
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import vrptune
from vrptune.benchmarks.common import in_parallel, show
from vrptune.benchmarks.peers import by_optuna
from vrptune.benchmarks.problems import FAMILIES, Values, problem, run
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.space import Space

# The model was developed on the numbers from 100 up, and on no others.
NUMBERS = range(1, 1 + int(os.environ.get("PROBLEMS", 1)))
# Added to each regret in a ratio, so that tiny regrets do not rule it.
_FLOOR = 0.5


def by_irace(name: str, runs: int, seed: int) -> Values:
    """irace's best elite."""
    with tempfile.TemporaryDirectory() as scratch:
        scenario, target = problem(name).write_scenario(Path(scratch), runs), partial(run, name)
        elites = vrptune.tune(scenario, Path(scratch) / "out", target=target, seed=seed, jobs=1)
    return {key: value for key, value in elites.iloc[0].dropna().items() if value != ""}


def by_study(name: str, runs: int, seed: int) -> tuple[Values, Space]:
    """Our answer and the reduced space. The runs include the neighbours and the validation."""
    with tempfile.TemporaryDirectory() as scratch:
        own, out = Path(scratch) / "own", Path(scratch) / "out"
        scenario, target = problem(name).write_scenario(own, runs), partial(run, name)
        found = vrptune.study(out, scenario=scenario, runs=runs, target=target, seed=seed, jobs=1)
        assert found.best is not None
        return found.best, read_space(out / "own-reduced/parameters.txt")


def _suggested(name: str, trial: Any) -> Values:
    values: Values = {}
    for number, knob in enumerate(problem(name).knobs):
        key, listed = f"x{number}", [f"v{k}" for k in range(knob.levels)]
        if knob.under is not None and values["x0"] != f"v{knob.under}":
            continue
        if knob.kind == "c":
            values[key] = trial.suggest_categorical(key, listed)
        elif knob.kind == "o":
            values[key] = listed[trial.suggest_int(key, 0, knob.levels - 1)]
        elif knob.kind == "log":
            values[key] = trial.suggest_float(key, 0.001, 10, log=True)
        else:
            values[key] = trial.suggest_float(key, 0, 1)
    return values


def moved_into(space: Space, values: Values) -> Values:
    """Each value, or the nearest that the space has."""
    moved: Values = {}
    for name, value in values.items():
        domain = space[name].domain
        if isinstance(value, str):
            moved[name] = min(domain, key=lambda own: abs(int(own[1:]) - int(value[1:])))
        else:
            moved[name] = min(max(value, float(domain[0])), float(domain[-1]))
    return moved


def regrets(name: str, runs: int) -> dict[str, float]:
    """By tuner, and of the optimum once it is moved into the reduced space."""
    own, seed = problem(name), int(name.split("-")[1])
    answer, space = by_study(name, runs, seed)
    incumbents = by_optuna(own.cost, own.instances, partial(_suggested, name), seed)
    found = {
        "irace": by_irace(name, runs, seed),
        "Optuna": next(islice(incumbents, runs - 1, None)),
        "study": answer,
        "reduced": moved_into(space, own.optimum),
    }
    return {tuner: own.regret(values) for tuner, values in found.items()}


def summarise(results: pd.DataFrame) -> None:
    """Mean regret by family, and each rival's over ours, with the geometric mean of those ratios."""
    means = results.groupby(lambda name: name.split("-")[0], sort=False).mean()
    ratios = (means[["irace", "Optuna"]] + _FLOOR).div(means["study"] + _FLOOR, axis=0)
    ratios.loc["all"] = np.exp(np.log(ratios).mean())
    show(pd.concat([means, ratios.add_suffix(" / study")], axis=1), 1)
    ahead = results[["irace", "Optuna"]].gt(results["study"], axis=0).sum()
    print(
        f"Of {len(results)} problems, study beats irace on {ahead['irace']} and Optuna on "
        f"{ahead['Optuna']}; on {(results['reduced'] < 1).sum()} the reduced space comes within 1 "
        "of the optimum."
    )


def main() -> None:
    """In the environment, `RUNS` sets the budget and `PROBLEMS` how many each family has."""
    runs = int(os.environ.get("RUNS", 1500))
    names = [f"{family}-{number}" for family in FAMILIES for number in NUMBERS]
    summarise(pd.DataFrame(in_parallel(regrets, [(name, runs) for name in names]), names))
