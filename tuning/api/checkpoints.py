"""Keeps `best.csv` up to date while a study runs.

Slurm kills what is left of a job as soon as its script has ended, which at the time limit is a moment
after SIGTERM. So the best so far cannot wait for the way out.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..analysis.unfinished import best_so_far
from ..report.unfinished import write_tables

_LEAST_SECONDS_BETWEEN = 2.0
# Of one core. A long history is written less often.
_CPU_FRACTION = 0.01


@contextmanager
def checkpointing(path: Path) -> Iterator[None]:
    """Nothing is written once this has ended, so the final tables stay."""
    ended = threading.Event()

    def keep_writing() -> None:
        pause, runs_written = _LEAST_SECONDS_BETWEEN, 0
        while not ended.wait(pause):
            began = time.thread_time()
            # The study changes its records meanwhile. A fault that lasts shows in the final report.
            with suppress(Exception):
                found = best_so_far(path)
                if (runs := sum(len(so_far.made) for so_far in found)) not in (0, runs_written):
                    write_tables(found, path)
                    runs_written = runs
            pause = max(_LEAST_SECONDS_BETWEEN, (time.thread_time() - began) / _CPU_FRACTION)

    writer = threading.Thread(target=keep_writing, daemon=True)
    writer.start()
    try:
        yield
    finally:
        ended.set()
        writer.join()
