import pytest

from tests.support import write
from tests.tuning.in_process import SPACE
from vrptune.tuning.execution import worker
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.runner import RunnerTarget


@pytest.mark.parametrize(
    ("action", "retries", "calls"), [("exit 3", 0, 1), ("exit 3", 2, 3), ("kill -9 $$", 0, 2)]
)
def test_a_runner_gets_its_retries_and_one_if_it_was_killed(tmp_path, action, retries, calls):
    (runner := write(tmp_path / "run", f"#!/bin/sh\necho >> calls\n{action}\n")).chmod(0o755)
    target = RunnerTarget(str(runner), str(tmp_path), retries=retries).prepared(SPACE, None)
    fault = worker.attempt(Run(target, {}, target.instance("1"), 1))
    assert (tmp_path / "calls").read_text() == "\n" * calls
    assert str(fault).count("command: ") == 1
