"""Start-up, compilation, overshoot of --time, memory, and the largest fronts."""

import os
import statistics
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import vrptune
from vrptune.benchmarks.common import (
    LAYOUT,
    SCRATCH,
    VRPTUNE,
    generated,
    in_parallel,
    new_search,
    random_configurations,
    show,
)
from vrptune.solver.budget import Budget
from vrptune.solver.variants import flag
from vrptune.tuning.space import Configuration

# The corner of Table 1 with the largest pattern store and neighbourhoods.
_GREEDIEST = {
    "subproblems": "100", "granularity": "100", "metric": "d2", "groups": "100", "pattern_size": "8",
    "injections": "100", "p_injection": "1", "p_local_search": "0", "p_crossover": "1",
}  # fmt: skip


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def usage(*words: object, cwd: Path | None = None, **env: str) -> Usage:
    """Wall time, processor time and peak memory of a command."""
    started = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, words)),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=cwd,
        env=os.environ | env,
    )
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0, words
    return Usage(
        time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024
    )


def measure(*words: object, cwd: Path | None = None, **env: str) -> tuple[float, float]:
    """Wall seconds and peak megabytes of a command."""
    seconds, _, megabytes = usage(*words, cwd=cwd, **env)
    return seconds, megabytes


def _overshoot(file: Path, variant: str, given: Configuration, seconds: float) -> float:
    search = new_search(file, variant, Budget("time", seconds), given)
    search.run()
    search.finish()
    return 1000 * (search.clock.seconds - seconds)


def _start_up() -> None:
    file, exported = generated("R", 1)[0], SCRATCH / "exported"
    solve = VRPTUNE, "solve", file, "--time", 0.1
    print(f"first compilation: {measure(*solve, VRPTUNE_CACHE=str(SCRATCH / 'cold'))[0]:.1f} s")
    measure(
        VRPTUNE,
        "scenarios",
        "fbd2-R",
        "--count",
        1,
        "--time",
        0.1,
        "--layout",
        LAYOUT,
        "-o",
        exported,
    )
    for label, words, budget in (
        ("--help", (VRPTUNE, "--help"), 0),
        ("solve, beyond its budget", solve, 0.1),
        ("target runner, beyond its budget", (f"{VRPTUNE}-target-runner", 1, 1, 0, file), 0.1),
    ):
        seconds = statistics.median(measure(*words, cwd=exported)[0] for _ in range(5))
        print(f"{label}: {seconds - budget:.2f} s")


def largest_front(customers: int = 5000, seconds: float = 30) -> None:
    """The first row is what `--time` does not cover: start-up, and the instance with its distances."""
    made = SCRATCH / f"R-{customers}"
    # In a process of its own: a child's peak memory is never reported below its parent's.
    usage(
        VRPTUNE, "generate", "--category", "R", "--count", 1, "--customers", customers, "-o", made
    )
    file, first, second = (
        next(made.rglob("R1_*.txt")),
        SCRATCH / "first.json",
        SCRATCH / "second.json",
    )
    solve, warm = (VRPTUNE, "solve", file), ("--warm-start", first, "-o", second)
    commands = {
        "solve, no budget to speak of": (*solve, "--vehicles", "unlimited", "--time", 0.001),
        f"solve {seconds:g} s and write": (*solve, "--time", seconds, "-o", first),
        "check": (VRPTUNE, "check", file, first),
        "warm start and write, no search": (*solve, "--work", 1e-6, *warm),
        "warm start, 10 s and write": (*solve, "--time", 10, *warm),
    }
    rows = {label: usage(*words) for label, words in commands.items()}
    count, size = len(vrptune.read_front(first).solutions), first.stat().st_size / 10**6
    print(f"{customers} customers, a front of {count} solutions in {size:.0f} MB:")
    show(pd.DataFrame(list(rows.values()), index=list(rows)), 1)


def main() -> None:
    _start_up()
    tried = [("hybrid", c) for c in (*random_configurations("hybrid", 24), _GREEDIEST)]
    tried += [("anneal", c) for c in random_configurations("anneal", 5)]
    greediest = ["--variant", "hybrid", *(w for n, v in _GREEDIEST.items() for w in (flag(n), v))]
    rows = {}
    for customers in (100, 200, 1000):
        files = [*generated("R", 2, customers), *generated("C", 2, customers)]
        jobs = [
            (files[k % 4], *entry, (0.02, 0.1, 0.2, 0.4, 0.07)[k % 5])
            for k, entry in enumerate(tried)
        ]
        rows[customers] = {"worst overshoot, ms": max(in_parallel(_overshoot, jobs))}
        for label, options in (("hybrid", greediest), ("anneal", [])):
            for seconds in (0.5, 5) if customers == 1000 else (0.5,):
                _, peak = measure(VRPTUNE, "solve", files[1], "--time", seconds, *options)
                rows[customers][f"{label} {seconds} s, MB"] = peak
    show(pd.DataFrame(rows), 1)
    largest_front()
