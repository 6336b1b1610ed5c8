"""Stages on a plain scenario, with no R and no worker process, for tests that must be quick."""

import math
from concurrent.futures import Future
from contextlib import contextmanager

import pytest

from vrptune.tuning.execution import worker, workers
from vrptune.tuning.execution.experiments import Experiments
from vrptune.tuning.execution.workers import Workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.table import History, Row
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.function import FunctionTarget

SPACE = Space(
    (Parameter("x", "--x ", "r", ("0", "1")), Parameter("mode", "--mode ", "c", ("a", "b")))
)


class InProcess:
    """A pool that makes each run at once, and lists it."""

    size = 1

    def __init__(self):
        self.made = []

    def submit(self, run, urgent):
        self.made.append(run)
        future = Future()
        future.set_result(worker.attempt(run))
        return future

    def close(self):
        pass


@contextmanager
def experiments_in(path, function=None, **fields):
    """Yields the experiments, and the list of the runs that they have had to make."""
    defaults = {
        "target": FunctionTarget(),
        "instances": ["1", "2"],
        "space": SPACE,
        "name": "plain",
    }
    scenario, pool = Scenario(**defaults | fields), InProcess()
    with open_folder(path) as folder, RSession() as session:
        yield Experiments(Workers(pool), folder, scenario, session, function), pool.made


def history_of(rows):
    """From tuples of configuration, instance, seed, cost and perhaps a status."""

    def row(configuration, instance, seed, cost, status="measured"):
        status = "failed" if cost == math.inf and status != "timed out" else status
        return Row(configuration, str(instance), seed, float(cost), status)

    return History.read(row(*own) for own in rows)


@pytest.fixture
def without_workers(monkeypatch):
    """Commands make their runs in this process, which saves the start of a worker for each."""
    monkeypatch.setattr(workers, "LocalPool", lambda _: InProcess())
