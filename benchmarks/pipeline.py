"""Busy workers, large stores, and an estimate for clusters."""

import heapq
import math
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd

import vrptune
from vrptune.benchmarks.common import LAYOUT, SCRATCH, VRPTUNE, generated, show
from vrptune.benchmarks.limits import measure
from vrptune.tuning.analysis.paired import ENOUGH_PAIRS
from vrptune.tuning.progress import duration
from vrptune.tuning.records.tuning import Tuning

_TUNINGS, _NEIGHBOURS = 16, 37
_COMPARED_A_SIZE = 8 * 40 * 30
# Seconds that irace and the store take for a batch, with its workers idle.
_BETWEEN_BATCHES = 0.05


def _stored(folder: Path) -> tuple[int, float]:
    with closing(sqlite3.connect(folder / "runs.sqlite")) as db:
        return db.execute("SELECT count(*), sum(seconds) FROM runs").fetchone()


def busy_workers() -> None:
    folder = SCRATCH / "busy"
    wall, _ = measure(
        VRPTUNE,
        "tune",
        "hybrid-R",
        "--time",
        0.5,
        "--budget",
        400,
        "--jobs",
        2,
        "--layout",
        LAYOUT,
        "-o",
        folder,
    )
    count, seconds = _stored(folder)
    print(f"tune, {count} runs of 0.5 s: 2 workers {seconds / 2 / wall:.1%} busy, all included")


def large_stores() -> None:
    rows, files = {}, generated("R", 10, 5)
    for runs in (10_000, 100_000):
        folder = SCRATCH / f"store-{runs}"
        options = (
            "--variants",
            "reference,fbd1",
            "--work",
            1e-5,
            "--seeds",
            runs // 20,
            "-o",
            folder,
        )
        measure(VRPTUNE, "compare", *files, *options)
        resumed, reported = (
            measure(VRPTUNE, "compare", *files, *options),
            measure(VRPTUNE, "report", folder),
        )
        size = (folder / "runs.sqlite").stat().st_size / 2**20
        rows[_stored(folder)[0]] = (size, *resumed, *reported)
    show(pd.DataFrame(rows, ["file MB", "resume s", "resume MB", "report s", "report MB"]), 1)


def replay(chain: list[int], workers: int, run_seconds: float) -> float:
    """Seconds for the paper preset, if each tuning asks for the batches of `chain` in turn."""
    free = [0.0] * workers
    side_by_side = min(_TUNINGS, max(2, workers // 2))
    ready, unstarted, end = [(0.0, 0)] * side_by_side, _TUNINGS - side_by_side, 0.0
    while ready:
        end, step = heapq.heappop(ready)
        if step < len(chain):
            asked = end
            for _ in range(chain[step]):
                end = max(asked, free[0]) + run_seconds
                heapq.heapreplace(free, end)
            heapq.heappush(ready, (end + _BETWEEN_BATCHES, step + 1))
        elif unstarted:
            unstarted -= 1
            heapq.heappush(ready, (end, 0))
    # A run at 200 customers lasts four times as long.
    return end + (1 + 4) * run_seconds * math.ceil(_COMPARED_A_SIZE / workers)


def cluster_estimate() -> None:
    batches = []
    for name in ("fbd2-R", "fbd2-R-reduced"):
        vrptune.tune(name, SCRATCH / name, work=0.005, layout=LAYOUT)
        race = Tuning.read(SCRATCH / name).race
        assert race
        batches.append(race.batch_sizes)
    studied = ENOUGH_PAIRS * _NEIGHBOURS
    chain = [*batches[0], studied, studied, ENOUGH_PAIRS, *batches[1], 9 * ENOUGH_PAIRS]
    print(f"estimated time of the paper preset, from {sum(map(len, batches))} recorded batches")
    times = {
        f"{seconds} s a run": {n: duration(replay(chain, n, seconds)) for n in (2, 8, 64, 512)}
        for seconds in (0.15, 720)
    }
    show(pd.DataFrame(times))


def main() -> None:
    busy_workers()
    large_stores()
    cluster_estimate()
