"""`study` beside irace and Optuna at several budgets, on real programs."""

import os
import tempfile
from functools import partial
from itertools import product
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
_RANDOM_CONFIGURATIONS, _PROBES = 41, 1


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


def raced(program: Program, runs: int, seed: int) -> Values:
    """The goal is the mean cost, so irace has its t-test."""
    with tempfile.TemporaryDirectory() as out:
        elites = vrptune.tune(out=out, budget=runs, seed=seed, **_arguments(program))
    return elites.drop(columns="rank").astype(object).iloc[0].dropna().to_dict()


def studied(program: Program, runs: int, seed: int) -> tuple[float, float, float]:
    """The answer's cost; whether its predicted interval holds that, and how many of random ones do."""
    with tempfile.TemporaryDirectory() as out:
        found = vrptune.study(out, runs=runs, seed=seed, progress=False, **_arguments(program))
        probes = [found.best or {}, *drawn(program, _PROBES, seed)]
        costs = pd.Series([mean_cost(program, values) for values in probes])
        try:
            predicted = found.predict(probes)
        except vrptune.VrptuneError:  # cross-validation supports no prediction
            return costs[0], np.nan, np.nan
    holds = costs.between(predicted["low"], predicted["high"])
    return costs[0], float(holds[0]), holds[1:].mean()


def _arguments(program: Program) -> Values:
    return {
        "space": program.space,
        "instances": program.instances,
        "target": program.cost,
        "jobs": 1,
    }


def drawn(program: Program, count: int, seed: int) -> list[Values]:
    sampler = optuna.create_study(sampler=optuna.samplers.RandomSampler(seed))
    return [suggested(program, sampler.ask()) for _ in range(count)]


def mean_cost(program: Program, values: Values, runs: int = _RUNS_AN_ANSWER) -> float:
    instances = program.instances * max(1, runs // len(program.instances))
    return float(np.mean([program.cost(values, own, seed) for seed, own in enumerate(instances)]))


def measured(name: str, tuner: str, runs: int, seed: int) -> tuple[float, ...]:
    program = PROGRAMS[name]
    if tuner == "study":
        return studied(program, runs, seed)
    if tuner == "irace":
        try:
            return (mean_cost(program, raced(program, runs, seed)),)
        except vrptune.InputError:  # the budget is too small for it
            return (np.nan,)
    best = by_tpe(program.cost, program.instances, partial(suggested, program), runs, seed)
    return (mean_cost(program, best),)


def median_random(name: str) -> float:
    sample = drawn(PROGRAMS[name], _RANDOM_CONFIGURATIONS, 0)
    return float(np.median([mean_cost(PROGRAMS[name], values, 1) for values in sample]))


def summarise(results: pd.DataFrame) -> None:
    """Regret is 0 for the best answer that any tuner gave, and 100 for the median random one."""
    best = results.groupby("program")["cost"].transform("min")
    median = results["program"].map({name: median_random(name) for name in set(results["program"])})
    regrets = 100 * (results["cost"] - best) / (median - best)
    by_case = regrets.groupby([results["runs"], results["program"], results["tuner"]])
    show(table := by_case.agg(["mean", "sem", "max"]).dropna(), 1)
    overall = table.groupby(["runs", "tuner"])
    error = overall["sem"].agg(lambda errors: np.hypot.reduce(errors) / len(errors))
    show(pd.DataFrame({"mean": overall["mean"].mean(), "sem": error}), 1)
    print("share of the predicted 95 % intervals that hold the measured cost")
    show(results.groupby("program")[["the answer", "random ones"]].agg(["mean", "count"]), 2)


def main() -> None:
    """In the environment, `RUNS` lists the budgets and `SEEDS` sets the repetitions."""
    os.environ["VRPTUNE_FIGURES"] = "0"
    budgets = map(int, os.environ.get("RUNS", "1000,300,100").split(","))
    jobs = [
        (name, tuner, runs, seed)
        for runs, name, tuner, seed in product(budgets, PROGRAMS, TUNERS, SEEDS)
    ]
    results = pd.DataFrame(jobs, columns=["program", "tuner", "runs", "seed"])
    found = pd.DataFrame(in_parallel(measured, jobs), columns=["cost", "the answer", "random ones"])
    summarise(results.join(found))
