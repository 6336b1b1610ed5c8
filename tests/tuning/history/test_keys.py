"""A run's key holds all that determines it, and nothing else."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from tests.support import ROOT, SOLOMON, write
from tests.tuning.in_process import SPACE
from vrptune.tuning.routing.target import SolverTarget
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.runner import RunnerTarget


def key(target, file, **changes):
    return replace(Run(target, {"x": "1"}, target.instance(str(file)), 1), **changes).key


@pytest.fixture
def file(tmp_path):
    return write(tmp_path / "tiny", SOLOMON)


@pytest.mark.parametrize(
    "change",
    [
        {"work": 0.2}, {"work": None, "time": 0.1}, {"revision": -1}, {"vehicles": 2},
        {"reading": {"capacity": 30}}, {"reading": {"rounding": "up:0"}}, {"variant": "bd1"},
        {"category": "C"}, {"traced": True},
    ],
    ids=str,
)  # fmt: skip
def test_each_setting_of_the_solver_counts(file, change):
    target = SolverTarget("fbd2", "R", work=0.1)
    assert key(target, file) == key(replace(target, generated=5), file)
    assert key(target, file) != key(replace(target, **change), file)


@pytest.mark.parametrize(
    "change",
    [{"configuration": {"x": "2"}}, {"seed": 2}, {"bound": "5"}, {"scope": "a race"}],
    ids=str,
)
def test_each_part_of_a_run_counts_but_its_ids(file, change):
    target = RunnerTarget(str(file), str(file.parent))
    assert key(target, file) == key(target, file, irace_ids=("7", "8"), may_time_out=True)
    assert key(target, file) != key(target, file, **change)


def test_an_instance_counts_by_its_content_and_not_its_place(file, tmp_path):
    target = FunctionTarget().prepared(SPACE, lambda *_: 1)
    assert key(target, file) == key(target, write(tmp_path / "moved/tiny", SOLOMON))
    assert key(target, file) != key(target, write(tmp_path / "other/tiny", SOLOMON + " "))


def test_the_function_and_the_runner_count(file, tmp_path):
    functions = [FunctionTarget().prepared(SPACE, own) for own in (lambda *_: 1, lambda *_: 2)]
    runner = RunnerTarget(str(file), str(tmp_path))
    runners = [
        runner,
        replace(runner, runner=str(write(tmp_path / "edited", "#"))),
        replace(runner, cmdline="{seed}"),
        replace(runner, launcher="/bin/sh"),
        replace(runner, objectives=2),
        runner.prepared(SPACE, None),
    ]
    assert len({key(target, file) for target in (*functions, *runners)}) == 8


def test_a_key_is_the_one_that_release_1_0_gave():
    fixture = ROOT / "tests/fixtures/release-1.0"
    with closing(sqlite3.connect(f"file:{fixture}/tuning/runs.sqlite?mode=ro", uri=True)) as db:
        row = db.execute("SELECT key, target, configuration, instance, seed FROM runs").fetchone()
    stored, identity, configuration, instance, seed = row
    target = FunctionTarget(keyed_on=json.loads(identity))
    assert Run(target, json.loads(configuration), target.instance(instance), seed).key == stored
