"""`on_error="reject"`."""

import math
import os

import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import SPACE, experiments_in
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.runner import RunnerTarget

REJECTING = FunctionTarget(on_error="reject")


def brittle(configuration):
    if configuration["x"] > 0.8:
        raise MemoryError("too\nlarge")
    return math.nan if configuration["x"] < 0.1 else 1


def results(folder, function, values, target=REJECTING):
    with experiments_in(folder, function, target=target) as (experiments, _):
        requests = [
            Request({"x": str(x), "mode": "a"}, experiments.instances[0], 1) for x in values
        ]
        made = [(row.status, row.error) for row in experiments.run("one", requests)]
        assert made == [(row.status, row.error) for row in experiments.folder.store.history()]
        return made


def test_an_exception_or_nan_rejects_only_where_that_is_asked_for(tmp_path):
    assert results(tmp_path, brittle, [0.5, 0.9, 0]) == [
        ("measured", ""),
        ("failed", "MemoryError: too large"),
        ("failed", "the cost is NaN"),
    ]
    assert vrptune.history(tmp_path)["error message"][1] == "MemoryError: too large"
    for x in (0.9, 0):
        with pytest.raises(vrptune.VrptuneError, match='on_error="reject"'):
            results(tmp_path, brittle, [x], FunctionTarget())


@pytest.mark.usefixtures("without_r")
def test_the_page_counts_rejections_by_message(tmp_path):
    given = {"space": {"x": (0.0, 1.0)}, "default": {"x": 0.9}, "runs": 12, "jobs": 1}
    result = vrptune.study(tmp_path, target=brittle, on_error="reject", **given)
    assert 0.1 <= result.best["x"] <= 0.8 and "MemoryError: too large" in result.report.read_text()


def test_a_target_that_cannot_work_at_all_still_stops(tmp_path):
    with pytest.raises(vrptune.VrptuneError, match="must return a cost"):
        results(tmp_path / "none", lambda _: None, [0.5])
    with pytest.raises(vrptune.VrptuneError, match="first 30 runs failed, as with: KeyError: 'y'"):
        results(tmp_path / "typo", lambda c: c["y"], [k / 100 for k in range(30)])


def test_a_runners_crash_and_a_workers_death_reject_too(tmp_path):
    (runner := write(tmp_path / "run", "#!/bin/sh\nexit 3\n")).chmod(0o755)
    target = RunnerTarget(str(runner), str(tmp_path), on_error="reject")
    assert results(tmp_path / "out", None, [0], target) == [
        ("failed", "the target runner exited with 3")
    ]
    dying = REJECTING.prepared(SPACE, lambda _: os._exit(4))
    with open_workers(1, None) as workers:
        (outcome,) = workers.unstored([Run(dying, {}, dying.instance("1"), 1)])
    assert (outcome.cost, outcome.error) == (math.inf, "its worker exited with 4")
