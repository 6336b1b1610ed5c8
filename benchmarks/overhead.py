"""The CPU time of a whole study of an instant target, page included, beside Optuna's TPE."""

import os
import random
import resource
import statistics
import subprocess
import sys
import tempfile

PARAMETERS, INSTANCES = 10, 10
BUDGETS, SEEDS = (50, 500, 2000), (1, 2, 3)
STUDY, BARE, OPTUNA = "study", "study, VRPTUNE_FIGURES=0", "Optuna's TPE"


def cost(configuration: dict[str, float], instance: int, seed: int) -> float:
    bowl = sum(k * (value - 0.3) ** 2 for k, value in enumerate(configuration.values(), 1))
    return instance + bowl + random.Random(seed).gauss(0, 0.05)


def by_study(runs: int, seed: int) -> None:
    import vrptune

    space, instances = (
        {f"x{k}": (0.0, 1.0) for k in range(PARAMETERS)},
        list(range(1, 1 + INSTANCES)),
    )
    with tempfile.TemporaryDirectory() as out:
        vrptune.study(
            out, space=space, target=cost, instances=instances, runs=runs, seed=seed, jobs=1
        )


def by_optuna(runs: int, seed: int) -> None:
    """A trial is one run."""
    import optuna

    def objective(trial: optuna.Trial) -> float:
        values = {f"x{k}": trial.suggest_float(f"x{k}", 0, 1) for k in range(PARAMETERS)}
        return cost(values, 1, trial.number)

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed)).optimize(objective, runs)


def cpu_seconds(tuner: str, runs: int, seed: int) -> float:
    """Of a new Python on one thread, with its imports and all the processes that it starts."""
    settings = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    settings["VRPTUNE_FIGURES"] = str(int(tuner != BARE))
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    words = [sys.executable, "-P", __file__, tuner, str(runs), str(seed)]
    subprocess.run(words, env=os.environ | settings, check=True, capture_output=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    print(f"Seconds, the median of {len(SEEDS)} seeds")
    for runs in BUDGETS:
        seconds = {
            tuner: statistics.median(cpu_seconds(tuner, runs, seed) for seed in SEEDS)
            for tuner in (STUDY, BARE, OPTUNA)
        }
        each = "; ".join(f"{tuner} {amount:.1f}" for tuner, amount in seconds.items())
        print(f"{runs:5} runs: {each}; ratio {seconds[STUDY] / seconds[OPTUNA]:.2f}", flush=True)


if __name__ == "__main__":
    (by_optuna if sys.argv[1] == OPTUNA else by_study)(*map(int, sys.argv[2:]))
