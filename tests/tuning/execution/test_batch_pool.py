"""`batchmode` on a stand-in for Slurm, whose jobs are files. tests/slurm has the real one."""

import os
from contextlib import closing
from dataclasses import replace

import pytest

from tests.support import wait_for, write
from tests.tuning.in_process import InProcess
from vrptune.tuning.execution.batch_pool import BatchPool
from vrptune.tuning.execution.evaluating import _waves
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.outcome import TargetInstance
from vrptune.tuning.targets.runner import RunnerTarget

PROGRAMS = {
    "runner": ': > "$QUEUE/$3"; echo "$3;our-cluster"',
    "squeue": """echo >> looks
        if [ -e down ]; then echo "Unable to contact slurm controller" >&2; exit 1; fi
        if [ -e "$QUEUE/$3" ]; then echo " $3_[1-2] normal"; exit; fi
        echo "slurm_load_jobs error: Invalid job id specified" >&2; exit 1""",
    "scancel": 'cd "$QUEUE" && rm "$@"',
}


@pytest.fixture
def runs(tmp_path, monkeypatch):
    for name, text in PROGRAMS.items():
        write(tmp_path / name, f"#!/bin/sh\n{text}\n").chmod(0o755)
    (tmp_path / "queue").mkdir()
    monkeypatch.setenv("QUEUE", str(tmp_path / "queue"))
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr("vrptune.tuning.execution.batch_pool._SECONDS_BETWEEN_LOOKS", 0.02)
    target = RunnerTarget(
        str(tmp_path / "runner"), str(tmp_path), evaluated=True, queue="slurm", switches={}
    )
    return [Run(target, {}, TargetInstance("a", "a", "a"), seed) for seed in range(1, 6)]


def queued(tmp_path):
    return "".join(sorted(job.name for job in (tmp_path / "queue").iterdir()))


@pytest.mark.parametrize(("most", "first", "then"), [(None, "12345", "1345"), (2, "12", "13")])
def test_jobs_are_queued_together_end_in_any_order_and_go_with_the_pool(
    tmp_path, runs, most, first, then
):
    with closing(BatchPool(InProcess(), most)) as pool:
        futures = [pool.submit(run, True) for run in runs]
        wait_for(lambda: queued(tmp_path) == first, 30)
        (tmp_path / "queue/2").unlink()
        assert futures[1].result(30).seconds > 0
        wait_for(lambda: queued(tmp_path) == then, 30)
        assert sum(future.done() for future in futures) == 1
        futures[0].cancel()
        wait_for(lambda: "1" not in queued(tmp_path), 30)
    assert queued(tmp_path) == ""


def test_a_queue_that_fails_is_waited_for_but_not_for_ever(tmp_path, runs, caplog, monkeypatch):
    (tmp_path / "down").touch()
    looks = write(tmp_path / "looks", "")
    with closing(BatchPool(InProcess(), None)) as pool:
        future = pool.submit(runs[0], True)
        wait_for(lambda: len(looks.read_text()) > 3, 30)
        assert not future.done() and caplog.text.count("Unable to contact") == 1
        monkeypatch.setattr("vrptune.tuning.execution.batch_pool._MOST_SECONDS_UNANSWERED", 0)
        assert "run the same command again" in str(future.result(30))


def test_jobs_on_several_instances_go_together_unless_they_share_their_ids(runs):
    ids = [("1", "1"), ("1", "2"), ("1", "1"), ("2", "1")]
    groups = [[replace(run, irace_ids=own)] for run, own in zip(runs, ids, strict=False)]
    assert [[group[0].seed for group in wave] for wave in _waves(groups)] == [[1, 2, 4], [3]]
    direct = [[replace(run, target=replace(run.target, queue=""))] for (run,) in groups]
    assert len(_waves(direct)) == 4
