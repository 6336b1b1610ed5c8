"""`study` beside irace and Optuna at equal runs, on real programs."""

import os
import tempfile
from functools import partial
from typing import Any

import numpy as np
import optuna
import pandas as pd

import vrptune
from vrptune.benchmarks.common import in_parallel, show
from vrptune.benchmarks.programs import PROGRAMS, Program, Values
from vrptune.benchmarks.tuners import by_tpe

TUNERS = ("irace", "Optuna", "study")
# The search was not developed on these programs.
SEEDS = range(1, 1 + int(os.environ.get("SEEDS", 5)))
# An answer is measured by so many runs. Their seeds are the same for all, and no tuner's.
_RUNS_AN_ANSWER = 360
_RANDOM_CONFIGURATIONS = 41


def suggested(program: Program, trial: Any) -> Values:
    values: Values = {}
    for name, own in program.space.items():
        if any(values.get(parent) not in allowed for parent, allowed in (own.when or {}).items()):
            continue
        if isinstance(own.values, list):
            values[name] = trial.suggest_categorical(name, own.values)
        else:
            suggest = trial.suggest_int if isinstance(own.values[0], int) else trial.suggest_float
            values[name] = suggest(name, *own.values, log=own.log)
    return values


def answer(program: Program, tuner: str, runs: int, seed: int) -> Values:
    """The goal is the mean cost, so irace has its t-test."""
    if tuner == "Optuna":
        return by_tpe(program.cost, program.instances, partial(suggested, program), runs, seed)
    given: Values = {"space": program.space, "instances": program.instances, "target": program.cost}
    with tempfile.TemporaryDirectory() as out:
        if tuner == "study":
            return vrptune.study(out, runs=runs, seed=seed, jobs=1, **given).best or {}
        elites = vrptune.tune(out=out, budget=runs, seed=seed, jobs=1, **given)
    return elites.drop(columns="rank").astype(object).iloc[0].dropna().to_dict()


def mean_cost(program: Program, values: Values, runs: int = _RUNS_AN_ANSWER) -> float:
    instances = program.instances * max(1, runs // len(program.instances))
    return float(np.mean([program.cost(values, own, seed) for seed, own in enumerate(instances)]))


def measured(name: str, tuner: str, runs: int, seed: int) -> float:
    return mean_cost(PROGRAMS[name], answer(PROGRAMS[name], tuner, runs, seed))


def median_random(name: str) -> float:
    program, sampler = PROGRAMS[name], optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
    drawn = (suggested(program, sampler.ask()) for _ in range(_RANDOM_CONFIGURATIONS))
    return float(np.median([mean_cost(program, values, 1) for values in drawn]))


def summarise(results: pd.DataFrame) -> None:
    """Regret is 0 for the best answer that any tuner gave, and 100 for the median random one."""
    best = results.groupby("program")["cost"].transform("min")
    median = results["program"].map({name: median_random(name) for name in set(results["program"])})
    regrets = 100 * (results["cost"] - best) / (median - best)
    table = regrets.groupby([results["program"], results["tuner"]]).agg(["mean", "sem", "max"])
    show(table, 1)
    show(table.groupby("tuner")[["mean"]].mean(), 1)


def main() -> None:
    """In the environment, `RUNS` sets the budget and `SEEDS` the repetitions."""
    runs = int(os.environ.get("RUNS", 1000))
    jobs = [(name, tuner, runs, seed) for name in PROGRAMS for tuner in TUNERS for seed in SEEDS]
    results = pd.DataFrame(jobs, columns=["program", "tuner", "runs", "seed"])
    summarise(results.assign(cost=in_parallel(measured, jobs)))
