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

FIRST_SEED = int(os.environ.get("FIRST_SEED", 31))
SEEDS = range(FIRST_SEED, FIRST_SEED + int(os.environ.get("SEEDS", 5)))
FEW, MANY, KNOWN_RUNS = 30, 90, 300
ARMS = [
    *(("none", FEW), ("same", FEW), ("related", FEW), ("misleading", FEW)),
    *(("none", MANY), ("misleading", MANY)),
]
# Each seed's known runs serve so many studies of each arm, since they take longer to make.
_REPEATS, _RUNS_AN_ANSWER = 3, 180
_RESAMPLES = 2000


def studied(
    program: Program, runs: int, seed: int, known: pd.DataFrame | None = None
) -> tuple[float, pd.DataFrame]:
    """The answer's cost and the history."""
    with tempfile.TemporaryDirectory() as out:
        problem = problem_of(program)
        found = vrptune.study(out, runs=runs, seed=seed, known=known, progress=False, **problem)
        return mean_cost(program, found.best or {}, _RUNS_AN_ANSWER), found.history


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
    cost, same = studied(program, KNOWN_RUNS, seed)
    sources = {
        "none": None,
        "same": same,
        "related": studied(related, KNOWN_RUNS, seed)[1],
        "misleading": scrambled(same, program),
    }
    return [(name, seed, "none", KNOWN_RUNS, cost)] + [
        (name, seed, source, runs, studied(program, runs, 100 * seed + k, sources[source])[0])
        for k, (source, runs) in product(range(_REPEATS), ARMS)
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
    rng, means, resampled = np.random.default_rng(0), {}, {}
    for arm, rows in results.groupby(["known", "runs"]):
        each = [regrets.to_numpy() for _, regrets in rows.groupby("program")["regret"]]
        means[arm] = rows["regret"].mean()
        draws = [rng.choice(regrets, (_RESAMPLES, len(regrets))) for regrets in each]
        resampled[arm] = np.hstack(draws).mean(axis=1)
    print("mean regret over that of a cold start, with a 95 % interval from resampling the studies")
    pairs = [(arm, arm[1]) for arm in ARMS if arm[0] != "none"]
    for own, runs in [*pairs, (("same", FEW), MANY), (("related", FEW), MANY)]:
        ratio = means[own] / means["none", runs]
        low, high = np.quantile(resampled[own] / resampled["none", runs], [0.025, 0.975])
        print(f"{own[0]}, {own[1]} runs against {runs}: {ratio:.2f} ({low:.2f} to {high:.2f})")


def main() -> None:
    """In the environment: the number of `SEEDS`, and the `FIRST_SEED`."""
    os.environ["VRPTUNE_FIGURES"] = "0"
    rows = [row for rows in in_parallel(measured, product(PROGRAMS, SEEDS)) for row in rows]
    summarise(pd.DataFrame(rows, columns=["program", "seed", "known", "runs", "cost"]))
