"""Whether a work unit takes the same CPU time whatever the configuration."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

import numpy as np

from vrptune.benchmarks.common import (
    NoDataError,
    generated,
    new_search,
    public_set,
    random_configurations,
)
from vrptune.solver.budget import Budget
from vrptune.tuning.space import Configuration

WORK, CONFIGURATIONS = 0.5, 30
# Unlike the calibration's in their coordinates, their long routes and their wide windows.
_SOLOMON = ("R103", "R208", "C104", "C206")
_SLICES_A_TURN, _WARM_UP = 5, 100

Job = tuple[Path, str, Configuration, float]


def metered(jobs: list[Job]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each job's steps, its CPU seconds, and those seconds at the machine's median speed.

    A job takes turns with one small search, whose pace shows how fast the machine is just then.
    """
    gauge = new_search(generated("R", 1, 30)[0], "anneal", Budget("work", 10**6))
    gauging = gauge.islands[0].run(gauge.clock)
    _seconds_of(gauging, _WARM_UP)
    steps, seconds, paces = [], [], []
    for file, variant, given, work in jobs:
        search = new_search(file, variant, Budget("work", work), given)
        run, own, gauged = search.islands[0].run(search.clock), 0.0, []
        while search.islands[0].meter["spent"] < search.clock.total:
            own += _seconds_of(run, _SLICES_A_TURN)
            gauged.append(_seconds_of(gauging, 1))
        steps.append(search.islands[0].meter["steps"].copy())
        seconds.append(own)
        paces.append(np.mean(gauged))
    return np.array(steps), np.array(seconds), np.array(seconds) * np.median(paces) / paces


def _seconds_of(run: Iterator[None], slices: int) -> float:
    started = time.process_time()
    deque(islice(run, slices), maxlen=0)
    return time.process_time() - started


def _show_spread(label: str, files: list[Path]) -> None:
    configurations = random_configurations("hybrid", CONFIGURATIONS)
    jobs = [(files[k % len(files)], "hybrid", c, WORK) for k, c in enumerate(configurations)]
    for how, values in zip(("as timed", "at even speed"), metered(jobs)[1:], strict=True):
        seconds = np.sort(values) / WORK
        print(
            f"{label}, {how}: seconds a unit, 2nd {seconds[1]:.2f}, median "
            f"{np.median(seconds):.2f}, 29th {seconds[-2]:.2f}; spread {seconds[-2] / seconds[1]:.2f}"
        )


def main() -> None:
    _show_spread("generated", [*generated("R", 4), *generated("C", 4)])
    with suppress(NoDataError):
        _show_spread("Solomon", [file for file in public_set("solomon") if file.stem in _SOLOMON])
