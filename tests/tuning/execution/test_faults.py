import os
import random
import signal
import subprocess
import time
from contextlib import suppress

import psutil
import pytest

import vrptune
from tests.support import RUNNER, TINY, cli, command, own_scenario, stored_runs, tables, wait_for

pytestmark = pytest.mark.usefixtures("with_r")


def alive(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return list(filter(is_alive, processes))


@pytest.mark.long  # test_overlap.py kills a study too
def test_a_study_killed_again_and_again_ends_as_an_unbroken_one(tiny_study, tmp_path):
    line, rng, kept = ("study", "-o", tmp_path, *TINY, "--jobs", 1), random.Random(0), {}
    total = len(stored_runs(tiny_study))
    for goal in sorted([rng.randrange(10, 50), *rng.sample(range(total), 3), total - 30]):
        with subprocess.Popen(command(*line), stderr=subprocess.DEVNULL) as process:
            wait_for(lambda goal=goal: time.sleep(0.05) or len(stored_runs(tmp_path)) >= goal)
            helpers = psutil.Process(process.pid).children(recursive=True)
            process.kill()
        wait_for(lambda helpers=helpers: not alive(helpers), 20)
        assert kept.items() <= stored_runs(tmp_path).items()
        kept = stored_runs(tmp_path)
    cli(*line, env=os.environ | {"VRPTUNE_FIGURES": "1"})
    assert kept.items() <= stored_runs(tmp_path).items()
    assert stored_runs(tmp_path).keys() == stored_runs(tiny_study).keys()
    assert tables(tmp_path) == tables(tiny_study)


@pytest.mark.parametrize(
    ("verb", "sent"), [("tune", signal.SIGINT), ("study", signal.SIGTERM), ("tune", signal.SIGKILL)]
)
def test_a_signal_leaves_no_process_behind(tmp_path, verb, sent):
    scenario = own_scenario(tmp_path, runner="#!/bin/sh\nsleep 60\n")
    with subprocess.Popen(
        command(verb, scenario, "-o", tmp_path / "out"), stderr=subprocess.PIPE
    ) as process:
        family = psutil.Process(process.pid).children

        def sleeping():
            with suppress(psutil.NoSuchProcess):
                return any(child.name() == "sleep" for child in family(recursive=True))

        wait_for(sleeping)
        helpers = family(recursive=True)
        process.send_signal(sent)
        assert process.wait(30) == (-sent if sent == signal.SIGKILL else 130)
        wait_for(lambda: not alive(helpers), 20)
        assert b"Traceback" not in process.stderr.read()


def test_a_signal_to_every_process_stores_no_run_that_it_cut_short(tmp_path):
    """As Slurm sends it at a job's time limit. Many solvers then print their best so far."""
    runner = sabotaged("trap 'echo 0; exit' TERM; : > held; sleep 60 & wait", 99)
    line = "study", own_scenario(tmp_path, runner=runner), "-o", tmp_path / "out"
    with subprocess.Popen(command(*line, "--on-error", "reject"), stderr=subprocess.PIPE) as study:
        wait_for((tmp_path / "held").exists)
        for process in (study, *psutil.Process(study.pid).children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                process.terminate()
        wait_for(lambda: study.terminate() or study.poll() is not None)  # `srun` sends it again
        assert b"Traceback" not in study.stderr.read()
    assert len(stored_runs(tmp_path)) == 9 and (tmp_path / "out/report.html").exists()
    assert vrptune.history(tmp_path / "out")["cost"].between(1, 1e7).all()


def sabotaged(action, times):
    """The runner, but from its tenth call on it first does `action`, `times` times."""
    guard = "echo >> calls; n=$(wc -l < calls)\n"
    guard += f"if [ $n -ge 10 ] && [ $n -lt {10 + times} ]; then {action}; fi\n"
    return RUNNER.replace("\n", "\n" + guard, 1)


def test_a_run_whose_worker_dies_is_tried_again(tmp_path):
    results = [
        vrptune.tune(own_scenario(tmp_path / name, runner=runner), tmp_path / name / "out", jobs=1)
        for name, runner in (("calm", RUNNER), ("hit", sabotaged("kill -9 $PPID; exit", 1)))
    ]
    assert results[0].equals(results[1])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("kill -9 $PPID; exit", "failed twice: its worker was killed by signal 9"),
        (
            "echo partial; echo broke >&2; exit 3",
            "exited with 3(?s:.*)stdout: partial\nstderr: broke",
        ),
        ("echo cost: high; exit", "must print a number(?s:.*)stdout: cost: high"),
        ("echo nan; exit", "must print a number"),
        ("echo thinking; sleep 60", "did not finish in 3 s(?s:.*)stdout: thinking"),
    ],
)
def test_a_failing_runner_is_shown_and_finished_runs_are_kept(tmp_path, action, message):
    scenario = own_scenario(tmp_path, runner=sabotaged(action, 99))
    with pytest.raises(vrptune.VrptuneError, match=message) as caught:
        vrptune.tune(scenario, tmp_path / "out", time=3, jobs=1)
    assert f"command: cd {tmp_path} && {tmp_path}/target-runner " in str(caught.value)
    assert len(stored_runs(tmp_path)) == 9
    assert not (tmp_path / "out/elites.csv").exists()


def test_a_runner_that_cannot_run_is_named(tmp_path):
    scenario, runner = own_scenario(tmp_path), tmp_path / "target-runner"
    for spoil, message in (
        (lambda: runner.chmod(0o644), "chmod"),
        (runner.unlink, "does not exist"),
    ):
        spoil()
        with pytest.raises(vrptune.InputError, match=f"{message}.*\ncommand: .*--x 0.5"):
            vrptune.tune(scenario, tmp_path / "out")
