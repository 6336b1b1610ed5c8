"""Runs are chosen while others are under way, and nothing depends on when they end."""

import os
import random
import subprocess
import sys
import time
from concurrent.futures import wait

import pandas as pd
import pytest

import vrptune
from tests.support import ROOT, own_scenario, stored_runs, wait_for
from tests.tuning.in_process import SPACE, experiments_in
from vrptune.tuning.execution.durations import Durations
from vrptune.tuning.execution.experiments import Request, open_experiments
from vrptune.tuning.execution.local_pool import LocalPool
from vrptune.tuning.history.folder import open_folder, read_folder
from vrptune.tuning.irace.scenario_file import read_scenario
from vrptune.tuning.options.shared import Compute
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.search.race.tuning import tune
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget


def noisy(configuration, instance, seed):
    return 9 * (configuration["x"] - 0.3) ** 2 + random.Random(f"{configuration}{seed}").random()


def test_started_runs_are_paid_for_at_once_and_known_only_in_the_order_of_asking(tmp_path):
    with experiments_in(tmp_path, noisy) as (experiments, made):
        requests = [Request({"x": "0.5"}, experiments.instances[0], seed) for seed in range(12)]
        (ledger := experiments.dispatcher.ledger).open(10)
        assert (experiments.start("a", requests[:4]), ledger.left, len(made)) == (4, 6, 4)
        assert experiments.start("b", requests[2:7]) == 5 and not ledger.history
        assert experiments.run("c", [requests[11], requests[5]]).seed.tolist() == [11, 5]
        assert experiments.wait(3).seed.tolist() == [0, 1, 2]
        assert [run.seed for _, run in experiments.under_way] == [3, 4, 6]
        assert experiments.start("d", requests[7:]) == 2 and ledger.left == 0
        assert experiments.wait().seed.tolist() == [3, 4, 6, 7, 8]
    assert (len(made), ledger.used, ledger.left) == (10, 10, 0)


def test_an_urgent_run_goes_before_those_that_wait(tmp_path):
    def gated(configuration, instance, seed):
        (tmp_path / "begun").touch()
        wait_for((tmp_path / "open").exists)
        return time.monotonic()

    target, pool = FunctionTarget().prepared(SPACE, gated), LocalPool(1)
    futures = [pool.submit(Run(target, {}, target.instance("1"), 0), False)]
    wait_for((tmp_path / "begun").exists)
    futures += [pool.submit(Run(target, {}, target.instance("1"), n), n == 3) for n in (1, 2, 3)]
    (tmp_path / "open").touch()
    wait(futures)
    pool.close()
    assert sorted(range(4), key=lambda n: futures[n].result().cost) == [0, 3, 1, 2]


def test_the_longest_run_is_expected_of_a_slow_configuration_on_a_slow_instance():
    target, durations = FunctionTarget(), Durations()

    def run(x, instance):
        return Run(target, {"x": x}, target.instance(instance), 0)

    for x, instance, seconds in (("quick", "a", 1), ("slow", "a", 3), ("quick", "b", 10)):
        durations.note(run(x, instance), seconds)
    asked = (("quick", "a"), ("slow", "a"), ("new", "b"), ("slow", "b"), ("quick", "unmet"))
    assert [durations.expected(run(*own)) for own in asked] == [2, 3, 10, 15, float("inf")]


@pytest.mark.usefixtures("with_r")
def test_a_race_that_is_run_ahead_is_the_same_race_with_far_fewer_waits(tmp_path, session):
    scenario = read_scenario(own_scenario(tmp_path, budget=200), session, for_function=True)

    def race(name, ahead):
        waits = []
        with (
            open_folder(tmp_path / name) as folder,
            open_experiments(folder, scenario, session, noisy, Compute(jobs=1)) as experiments,
        ):
            experiments.looks_ahead, started = ahead, set()

            def heard(batch):
                waits.append(any(row.key not in started for row in batch))
                started.update(run.key for _, run in experiments.under_way)

            experiments.dispatcher.after_batch = heard
            return tune(experiments), experiments.dispatcher.ledger.history, sum(waits)

    (plain, _, waits), (early, seen, fewer) = race("plain", False), race("early", True)
    assert (early.runs, early.elites) == (plain.runs, plain.elites) and not plain.spare
    assert fewer <= waits / 3 and 0 < len(early.spare) < len(early.runs) / 3
    assert race("early", True)[1] == seen


STUDY = """import os, random, sys, time, vrptune
from tests.tuning.python_studies import *
def delayed(configuration, instance, seed):
    time.sleep(float(os.environ["DELAY"]) * random.SystemRandom().random() ** 3)
    return noisy(configuration, instance, seed)
vrptune.study(sys.argv[1], space=SPACE, target=delayed, runs=520, in_flight=40, budget=100,
              jobs=int(sys.argv[2]))
"""


@pytest.mark.usefixtures("with_r")
def test_a_study_has_one_history_whatever_the_workers_the_delays_and_the_kills(tmp_path):
    def start(name, jobs, delay):
        line = [sys.executable, "-c", STUDY, tmp_path / name, str(jobs)]
        return subprocess.Popen(line, cwd=ROOT, env=os.environ | {"DELAY": str(delay)})

    with start("one", 1, 0) as alone:
        with start("five", 5, 0.1) as killed:
            wait_for(lambda: time.sleep(0.05) or len(stored_runs(tmp_path / "five")) > 200)
            killed.kill()
        assert len(stored_runs(tmp_path / "five")) < 480
        assert start("five", 5, 0.1).wait() == alone.wait() == 0
    one, five = (vrptune.history(tmp_path / name) for name in ("one", "five"))
    assert {"race", "model rounds", "validation", "verdicts"} <= set(one["stage"])
    pd.testing.assert_frame_equal(one, five)
    assert one["stage"][0] == "model rounds" and 500 < len(one) <= 520
    with read_folder(tmp_path / "one" / "delayed") as folder:
        assert len(folder.read(InfluenceRecord).runs) == (one["stage"] == "verdicts").sum()
