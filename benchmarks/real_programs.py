"""`study` beside irace, Optuna and SMAC3, from 30 to 3,000 runs, on real programs."""

import os
import tempfile
from functools import partial
from itertools import islice, product
from pathlib import Path

import numpy as np
import optuna
import pandas as pd

import vrptune
from vrptune.benchmarks.common import JOBS, in_parallel, show
from vrptune.benchmarks.peers import by_optuna, by_smac, suggested
from vrptune.benchmarks.programs import PROGRAMS, Program, Values
from vrptune.benchmarks.regret_figure import draw

TUNERS = ("study", "irace", "Optuna TPE", "Optuna GP", "SMAC3")
BUDGETS = [int(runs) for runs in os.environ.get("RUNS", "30,100,300,1000,3000").split(",")]
SEEDS = range(11, 11 + int(os.environ.get("SEEDS", 3)))
# Beyond so many runs a seed takes the peers most of an hour, so only the first seeds go on.
_LONG, LONG_SEEDS = 1000, SEEDS[: int(os.environ.get("LONG_SEEDS", 1))]
# The answers' costs. A tuning that is listed there is not made again.
RESULTS = Path(__file__).parents[1] / "docs" / "regret.csv"
# An answer is measured by so many runs. Their seeds are the same for all, and no tuner's.
_RUNS_AN_ANSWER = 360
_RANDOM_CONFIGURATIONS = 41
_TUNING = ["program", "tuner", "seed"]
_COLUMNS = [*_TUNING, "runs", "cost", "interval holds", "interval holds for a random one"]


def raced(program: Program, runs: int, seed: int) -> float:
    """The goal is the mean cost, so irace has its t-test. NaN if it refuses so few runs."""
    with tempfile.TemporaryDirectory() as out:
        try:
            elites = vrptune.tune(out=out, budget=runs, seed=seed, **problem_of(program))
        except vrptune.InputError:
            return np.nan
    return mean_cost(program, elites.drop(columns="rank").astype(object).iloc[0].dropna().to_dict())


def studied(program: Program, runs: int, seed: int) -> tuple[float, ...]:
    """The answer's cost, and whether the predicted interval holds for it and for a random one."""
    with tempfile.TemporaryDirectory() as out:
        found = vrptune.study(out, runs=runs, seed=seed, progress=False, **problem_of(program))
        probes = [found.best or {}, *drawn(program, 1, seed + runs)]
        costs = pd.Series([mean_cost(program, values) for values in probes])
        try:
            predicted = found.predict(probes)
        except vrptune.VrptuneError:  # cross-validation supports no prediction
            return (costs[0],)
    return costs[0], *costs.between(predicted["low"], predicted["high"]).astype(float)


def problem_of(program: Program) -> Values:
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


def budgets_of(seed: int) -> list[int]:
    return [runs for runs in BUDGETS if runs <= _LONG or seed in LONG_SEEDS]


def measured(name: str, tuner: str, seed: int) -> pd.DataFrame:
    """A row for each budget."""
    program, budgets = PROGRAMS[name], budgets_of(seed)
    if tuner == "study":
        found = [studied(program, runs, seed) for runs in budgets]
    elif tuner == "irace":
        found = [(raced(program, runs, seed),) for runs in budgets]
    else:
        problem, sampler = (program.cost, program.instances), tuner.split()[-1]
        tuning = (
            by_smac(program, seed)
            if tuner == "SMAC3"
            else by_optuna(*problem, partial(suggested, program), seed, sampler)
        )
        incumbents = list(islice(tuning, max(budgets)))
        found = [(mean_cost(program, incumbents[runs - 1]),) for runs in budgets]
    rows = [(name, tuner, seed, runs, *cells) for runs, cells in zip(budgets, found, strict=True)]
    return pd.DataFrame([dict(zip(_COLUMNS, row, strict=False)) for row in rows], columns=_COLUMNS)


def median_random(program: Program) -> float:
    sample = drawn(program, _RANDOM_CONFIGURATIONS, 0)
    return float(np.median([mean_cost(program, values, 1) for values in sample]))


def summarise(results: pd.DataFrame) -> None:
    """Regret is 0 for the best answer that any tuner gave, and 100 for the median random one."""
    best = results.groupby("program")["cost"].transform("min")
    median = results["program"].map({name: median_random(own) for name, own in PROGRAMS.items()})
    results = results.assign(regret=100 * (results["cost"] - best) / (median - best))
    table = results.groupby(["program", "tuner", "runs"])["regret"].agg(["mean", "sem"])
    table = table.dropna(subset="mean")
    by_budget = table.groupby(["tuner", "runs"])
    errors = by_budget["sem"].agg(lambda each: np.hypot.reduce(each) / len(each))
    overall = pd.DataFrame({"mean": by_budget["mean"].mean(), "sem": errors})
    overall = overall[by_budget.size() == len(PROGRAMS)]
    table = pd.concat([table, pd.concat({"mean of the programs": overall}, names=["program"])])
    show(table.unstack(), 1)
    print("share of the predicted 95 % intervals that hold the measured cost")
    show(results[_COLUMNS[-2:]].agg(["sum", "count"]), 0)
    draw(table, TUNERS, RESULTS.with_suffix(".png"))


def main() -> None:
    """In the environment: the budgets in `RUNS`, the numbers of `SEEDS` and `LONG_SEEDS`, and tuners
    to run `AGAIN`.
    """
    os.environ["VRPTUNE_FIGURES"] = "0"
    results = pd.read_csv(RESULTS) if RESULTS.exists() else pd.DataFrame(columns=_COLUMNS)
    results = results[~results["tuner"].isin(os.environ.get("AGAIN", "study").split(","))]
    known = set(results[[*_TUNING, "runs"]].itertuples(index=False, name=None))
    wanted = ((name, tuner, seed) for seed, name, tuner in product(SEEDS, PROGRAMS, TUNERS))
    jobs = (job for job in wanted if any((*job, runs) not in known for runs in budgets_of(job[2])))
    while batch := list(islice(jobs, 4 * (JOBS or 1))):
        results = pd.concat([results, *in_parallel(measured, batch)])
        results = results.drop_duplicates([*_TUNING, "runs"], keep="last")
        results.sort_values([*_TUNING, "runs"]).to_csv(RESULTS, index=False, float_format="%.6g")
    summarise(pd.read_csv(RESULTS).query("runs in @BUDGETS and seed in @SEEDS"))
