"""What a race does where stock irace cannot be the judge."""

import os
import random
import subprocess
from collections import Counter

import pytest

import vrptune
from tests.support import command, stored_runs, wait_for, write
from tests.tuning.irace.scenarios import calls, listing_scenario
from vrptune.tuning.execution.workers import ConfigurationIds
from vrptune.tuning.irace.scenario_options import for_version
from vrptune.tuning.records.tuning import Tuning

pytestmark = pytest.mark.usefixtures("with_r")


@pytest.mark.parametrize("kills", [2, pytest.param(10, marks=pytest.mark.long)])
def test_a_killed_race_on_a_budget_of_time_ends_as_an_unbroken_one(tmp_path, kills):
    ending = """echo "$cost $5" | awk '{t = $1 < $2 ? $1 : $2; print t, t}'"""
    options = "maxExperiments = 0; maxTime = 400; capping = 1; boundMax = 6; boundDigits = 1"
    scenario = listing_scenario(tmp_path, options, ending)
    vrptune.tune(scenario, tmp_path / "calm")
    total = len(stored_runs(tmp_path / "calm"))
    for goal in sorted(random.Random(0).sample(range(1, total), kills)):
        words = command("tune", scenario, "-o", tmp_path / "hit")
        with subprocess.Popen(
            words, stderr=subprocess.DEVNULL, stdout=subprocess.DEVNULL
        ) as process:
            wait_for(lambda goal=goal: len(stored_runs(tmp_path / "hit")) >= goal)
            process.kill()
    vrptune.tune(scenario, tmp_path / "hit")
    assert Tuning.read(tmp_path / "hit").race == Tuning.read(tmp_path / "calm").race


def test_ordinals_reach_their_last_value_and_an_active_one_has_a_value(tmp_path):
    def cost(configuration, instance, seed):
        assert ("depth" in configuration) == (configuration["mode"] == "deep")
        return -sum(int(configuration[name]) for name in "abc")

    parameters = "".join(f'{name} "" o (1, 2, 3, 4)\n' for name in "abc")
    parameters += 'mode "" c (flat, deep)\ndepth "" o (1, 2, 3) | mode == "deep"\n'
    scenario = listing_scenario(tmp_path, "nbIterations = 4", parameters=parameters, budget=400)
    vrptune.tune(scenario, tmp_path / "out", target=cost, jobs=1)
    race = Tuning.read(tmp_path / "out").race
    late = list(race.configurations.values())[len(race.configurations) // 2 :]
    assert Counter(own[name] for own in late for name in "abc").most_common(1)[0][0] == "4"


def test_a_runner_with_no_first_line_runs_alone_and_its_job_is_awaited(tmp_path, monkeypatch):
    submit = 'mkdir busy || exit 1; echo "$cost" > "job-$1-$3"; rmdir busy; echo "$1-$3"'
    scenario = listing_scenario(
        tmp_path, 'batchmode = "slurm"; targetEvaluator = "./judge"', submit, budget=42
    )
    runner = tmp_path / "target-runner"
    write(runner, runner.read_text().partition("\n")[2])
    write(tmp_path / "judge", '#!/bin/sh\ncat "done-$1-$3"\n').chmod(0o755)
    # The very first job is still listed at the first look.
    queue = '#!/bin/sh\nmkdir seen 2> /dev/null && echo " $3 running" || mv "job-$3" "done-$3"\n'
    write(tmp_path / "bin/squeue", queue).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    assert len(vrptune.tune(scenario, tmp_path / "out"))
    assert len(calls(tmp_path)) == len(list(tmp_path.glob("done-*")))


def test_a_deterministic_scenario_with_few_instances_gets_advice(tmp_path):
    with pytest.raises(vrptune.InputError, match=r"needs 5 instances.*has 4.*firstTest = 4"):
        vrptune.tune(listing_scenario(tmp_path, "deterministic = TRUE"), tmp_path / "out")


def test_a_budget_takes_the_place_of_the_scenarios_of_any_kind(tmp_path):
    scenario = listing_scenario(tmp_path, "maxExperiments = 0; minExperiments = 200")
    vrptune.tune(scenario, tmp_path / "out", budget=50, target=lambda *_: 1, jobs=1)
    assert 30 < Tuning.read(tmp_path / "out").runs_made <= 50


def test_options_of_irace_4_become_the_nearest_of_3_5():
    given = {
        "blockSize": "2",
        "firstTest": "3",
        "minExperiments": "10",
        "cappingAfterFirstTest": "0",
    }
    assert for_version(given, True, 2) == given
    assert for_version(given, False, 2) == {
        "firstTest": "6", "eachTest": "2", "elitistNewInstances": "2", "maxExperiments": "144"
    }  # fmt: skip


def test_an_id_never_stands_for_two_configurations():
    ids, rng, meanings = ConfigurationIds(), random.Random(0), {}
    assert ids.of({"x": "first"}, "1") == "1"
    for _ in range(500):
        configuration = {"x": str(rng.randrange(50))}
        number = ids.of(configuration, rng.choice([None, str(rng.randrange(1, 30))]))
        assert meanings.setdefault(number, configuration) == configuration
        assert 1 < int(number) < 2**31
