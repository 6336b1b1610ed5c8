"""What `known=` saves on real programs, beside a cold start."""

import logging
import os
import tempfile
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import vrptune
from vrptune.benchmarks.common import in_parallel, show
from vrptune.benchmarks.programs import PROGRAMS, Program
from vrptune.benchmarks.real_programs import mean_cost, median_random, problem_of

FIRST_SEED = int(os.environ.get("FIRST_SEED", 21))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("SEEDS", 8)))
BUDGETS, KNOWN_RUNS = (30, 90), 300
_RESAMPLES = 2000


def studied(
    program: Program, runs: int, seed: int, known: pd.DataFrame | None = None
) -> tuple[float, pd.DataFrame]:
    """The answer's cost and the history."""
    with tempfile.TemporaryDirectory() as out:
        problem = problem_of(program)
        found = vrptune.study(out, runs=runs, seed=seed, known=known, progress=False, **problem)
        return mean_cost(program, found.best or {}), found.history


def scrambled(history: pd.DataFrame, program: Program) -> pd.DataFrame:
    """Of a program whose best values lie elsewhere: each range and each list of categories is turned
    by half its length. Reversed costs would be too easy, since the model learns a negative trust.
    """
    parents = {name for parameter in program.space.values() for name in parameter.when or {}}
    table = history.copy()
    for name in program.space.keys() - parents:
        domain = program.space[name].values
        if isinstance(domain, list):
            turned = np.roll(np.array(domain, object), len(domain) // 2)
            table[name] = table[name].astype(object).map(dict(zip(domain, turned, strict=True)))
        else:
            there, back = (np.log, np.exp) if program.space[name].log else (np.array, np.array)
            low, high = there(domain)
            shares = (there(table[name].astype(float)) - low) / (high - low)
            table[name] = back(low + (shares + 0.5) % 1 * (high - low))
    return table


def measured(name: str, seed: int) -> list[tuple[str, int, str, int, float]]:
    """The studies tune on every other instance. The related program has the rest."""
    logging.getLogger("vrptune").setLevel(logging.ERROR)
    whole = PROGRAMS[name]
    program, related = (replace(whole, instances=whole.instances[k::2]) for k in (0, 1))
    earlier_seed = seed + 1000
    cost, same = studied(program, KNOWN_RUNS, earlier_seed)
    sources = {
        "none": None,
        "same": same,
        "related": studied(related, KNOWN_RUNS, earlier_seed)[1],
        "misleading": scrambled(same, program),
    }
    return [(name, seed, "none", KNOWN_RUNS, cost)] + [
        (name, seed, source, runs, studied(program, runs, seed, sources[source])[0])
        for source, runs in product(sources, BUDGETS)
    ]


def summarise(results: pd.DataFrame) -> None:
    """Regret is 0 for the best answer of all, and 100 for the median random configuration."""
    best = results.groupby("program")["cost"].transform("min")
    medians = {
        name: median_random(replace(program, instances=program.instances[::2]))
        for name, program in PROGRAMS.items()
    }
    regret = 100 * (results["cost"] - best) / (results["program"].map(medians) - best)
    results = results.assign(regret=regret)
    show(results.pivot_table("regret", ["known", "runs"], "program"), 1)
    by_seed = results.pivot_table("regret", "seed", ["known", "runs"])
    draws = np.random.default_rng(0).integers(len(by_seed), size=(_RESAMPLES, len(by_seed)))
    means = pd.DataFrame(by_seed.to_numpy()[draws].mean(axis=1), columns=by_seed.columns)
    few, many = BUDGETS
    print("mean regret over that of a cold start, with a 95 % interval from resampling the seeds")
    pairs = [((source, runs), runs) for source, runs in by_seed if source != "none"]
    for own, runs in [*pairs, (("same", few), many), (("related", few), many)]:
        ratio = by_seed[own].mean() / by_seed["none", runs].mean()
        low, high = (means[own] / means["none", runs]).quantile([0.025, 0.975])
        print(f"{own[0]}, {own[1]} runs against {runs}: {ratio:.2f} ({low:.2f} to {high:.2f})")


def main() -> None:
    """In the environment: the number of `SEEDS`, and the `FIRST_SEED`."""
    os.environ["VRPTUNE_FIGURES"] = "0"
    rows = [row for rows in in_parallel(measured, product(PROGRAMS, SEEDS)) for row in rows]
    summarise(pd.DataFrame(rows, columns=["program", "seed", "known", "runs", "cost"]))
