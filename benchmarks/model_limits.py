"""The model's own time and the study's memory, with many runs and parameters."""

import resource
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

import vrptune
from vrptune.benchmarks.problems import problem, run
from vrptune.tuning.search.model import predictions, surrogate
from vrptune.tuning.search.model.threads import one_thread

SIZES = ((1500, 20), (15_000, 60))


def main() -> None:
    """The time is CPU time in the model, for the study and its report. Memory is the whole process's."""
    spent = []

    @contextmanager
    def timed() -> Iterator[None]:
        with one_thread():
            started = time.thread_time()
            yield
            spent.append(time.thread_time() - started)

    for runs, parameters in SIZES:
        name = f"wide-{parameters}"
        spent.clear()
        with (
            tempfile.TemporaryDirectory() as scratch,
            patch.object(surrogate, "one_thread", timed),
            patch.object(predictions, "one_thread", timed),
        ):
            scenario, out = problem(name).write_scenario(Path(scratch), runs), Path(scratch) / "out"
            vrptune.study(out, scenario=scenario, runs=runs, target=partial(run, name), jobs=1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"{runs} runs, {parameters} parameters: {sum(spent):.0f} s, {peak:.0f} MB", flush=True
        )
