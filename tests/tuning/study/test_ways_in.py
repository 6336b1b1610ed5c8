"""Every way into a study keeps the same promises."""

import random
import shutil
import subprocess
import sys
import time

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import ROOT, own_scenario, stored_runs
from tests.tuning.python_studies import Problem
from vrptune.tuning.search.model import kernel
from vrptune.tuning.search.model.policy import ModelSearch

RUNS, MORE = 200, 100


def misleading(configuration, instance, seed):
    """The tuning instances want x = 0.1, and the test instances the default's 0.9."""
    best = 0.9 if instance > 5 else 0.1
    return (
        1 + abs(configuration["x"] - best) + random.Random(f"{configuration}{seed}").random() / 10
    )


def study(problem, **arguments):
    given = {
        "space": {"x": (0.0, 1.0)},
        "default": {"x": 0.9},
        "instances": [1, 2, 3],
        "runs": RUNS,
    }
    return problem.study(**given | {"scenario": {"testInstances": [6, 7]}} | arguments)


KILLED = """import os, pathlib, sys
from tests.tuning.study.test_ways_in import *
def kill(runs, best):
    if sys.argv[2] in set(runs["stage"]) and len(vrptune.history(problem.out)) > 60:
        os.kill(os.getpid(), 9)
study(problem := Problem(pathlib.Path(sys.argv[1]), misleading), callback=kill, target_version="1")
"""


def kill_in(problem, stage):
    line = [sys.executable, "-c", KILLED, problem.out.parent, stage]
    assert subprocess.run(line, cwd=ROOT, capture_output=True).returncode == -9


def new(problem, _):
    return study(problem, budget=45), RUNS


def without_r(problem, request):
    request.getfixturevalue("without_r")
    return study(problem, budget=45), RUNS


def killed(problem, _):
    kill_in(problem, "model rounds")
    return study(problem, target_version="1"), RUNS


def killed_and_perturbed(problem, request):
    """As on another processor, but more so."""
    kill_in(problem, "verdicts")
    request.getfixturevalue("monkeypatch").setattr(kernel, "_BEND", 0.1)
    return study(problem, target_version="1"), RUNS


def more(problem, _):
    study(problem)
    return study(problem, more=MORE), RUNS + MORE


def a_little_more(problem, _):
    study(problem)
    return study(problem, more=25), RUNS + 25


def changed_space(problem, _):
    study(problem, space={"x": (0.3, 1.0)})
    return study(problem, more=MORE), RUNS + MORE


def cut_short(problem, request):
    real, late = time.monotonic, [0]
    request.getfixturevalue("monkeypatch").setattr(time, "monotonic", lambda: real() + late[0])

    def fall_behind(runs, best):
        late[0] = 7200 * (len(stored_runs(problem.out)) > 60)

    result = study(problem, wall_time=10_000, callback=fall_behind)
    assert "slower than planned" in request.getfixturevalue("caplog").text
    return result, RUNS


@pytest.mark.usefixtures("with_r")
@pytest.mark.parametrize(
    "way",
    [new, without_r, killed, killed_and_perturbed, more, a_little_more, changed_space, cut_short],
)
def test_a_study_keeps_its_budget_and_its_runs_and_never_loses_to_the_default(
    way, tmp_path, request
):
    problem = Problem(tmp_path, misleading)
    result, budget = way(problem, request)
    calls, history = problem.calls(), result.history
    assert 60 < len(history) <= budget
    assert (
        len(set(map(repr, calls))) == len(history) and len(calls) <= len(history) + 1
    )  # the kill's
    assert result.finished and result.best == {"x": 0.9}
    page = result.report.read_text()
    assert (
        "the configuration that the study began with" in page
        and "so the default is the answer" in page
    )

    # The overturned choice must not lend the answer its runs.
    means = pd.read_csv(next(problem.out.rglob("validation.csv"))).groupby("entrant")["cost"].mean()
    assert means["answer"] == means["default"] < 1.1 < 1.5 < means["overturned choice"]


@pytest.mark.usefixtures("without_r")
def test_resuming_reads_the_rounds_back(tmp_path, monkeypatch):
    problem = Problem(tmp_path, misleading)
    study(problem, callback=lambda runs, best: "validation" in set(runs["stage"]))
    monkeypatch.setattr(ModelSearch, "ask", None)
    assert study(problem).finished


@pytest.mark.usefixtures("without_r")
def test_one_crash_of_the_default_does_not_bar_it_from_overturning_the_answer(tmp_path):
    crashed = tmp_path / "crashed"

    def crashing(configuration, instance, seed):
        if configuration["x"] == 0.9 and not crashed.exists():
            crashed.touch()
            return np.inf
        return misleading(configuration, instance, seed)

    result = study(Problem(tmp_path, crashing), runs=100, target_version="1")
    assert (result.history["status"] == "failed").sum() == 1 and result.best == {"x": 0.9}


@pytest.mark.usefixtures("without_r")
@pytest.mark.parametrize(("goal", "mode"), [("mean", "a"), ("balanced", "b")])
def test_a_study_minimises_the_goal_that_was_asked_for(tmp_path, goal, mode):
    def cost(configuration, instance, seed):
        wrong = configuration["mode"] != ("a" if instance == 1000 else "b")
        return instance * (1 + wrong + random.Random(f"{configuration}{seed}").random() / 10)

    space = {"mode": ["c", "a", "b"], "x": (0.0, 1.0)}
    given = {"space": space, "default": None, "instances": [1000, 1, 2, 3], "runs": 80}
    assert Problem(tmp_path, cost).study(**given, goal=goal).best["mode"] == mode


@pytest.fixture
def released(tmp_path, session):
    if session.is_version_4:
        pytest.skip("irace 3.5 made their races")
    return shutil.copytree(ROOT / "tests/fixtures/release-1.2", tmp_path / "project")


@pytest.mark.parametrize(
    ("name", "options", "budget"),
    [
        ("study-killed", {"runs": 300}, 300),
        ("study-killed-late", {"runs": 300}, 300),
        ("more-killed", {"runs": 300, "more": 150}, 450),
        ("paper-killed", {"runs": 400, "method": "paper"}, 400),
    ],
)
def test_a_job_that_the_last_release_left_keeps_its_runs_and_its_budget(
    released, name, options, budget
):
    out, before = released / name, stored_runs(released / name)
    result = vrptune.study(out, scenario=released / "own/scenario.txt", jobs=1, **options)
    assert (
        before.items() < stored_runs(out).items() and 0.85 * budget < len(result.history) <= budget
    )
    assert result.best["mode"] == "b" and not result.validation.empty
    assert (out / "own/irace.Rdata").exists()


def test_a_study_that_the_last_release_finished_stands(released, caplog):
    out, before = released / "study", stored_runs(released / "study")
    answer = (out / "best.csv").read_text()
    result = vrptune.study(out, scenario=released / "own/scenario.txt", runs=300)
    assert "changed" not in caplog.text and stored_runs(out) == before
    assert (out / "best.csv").read_text() == answer and not result.effects.empty
    vrptune.study(out, scenario=released / "own/scenario.txt", runs=300, seed=1, explain=0)
    assert "--seed was 7 and is 1" in caplog.text


@pytest.mark.parametrize("name", ["tuning", "tuning-killed"])
def test_a_tuning_of_the_last_release_ends_as_it_would_have(released, caplog, name):
    elites, before = (released / "tuning/elites.csv").read_text(), stored_runs(released / name)
    vrptune.tune(released / "own/scenario.txt", released / name)
    assert "changed" not in caplog.text and (released / name / "elites.csv").read_text() == elites
    assert before.items() <= stored_runs(released / name).items()


def test_a_study_that_release_1_1_left_unfinished_goes_on_with_all_its_runs(tmp_path, released):
    def cost(configuration, instance, seed):
        return int(instance) * (
            1 + (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b")
        )

    out = shutil.copytree(ROOT / "tests/fixtures/release-1.1/unfinished-study", tmp_path / "out")
    before, problem = vrptune.history(out / "own"), Problem(tmp_path, cost)
    given = {"scenario": own_scenario(tmp_path / "own"), "target_version": "1", "jobs": 1}
    result = vrptune.study(out, target=problem.target, runs=300, **given)
    assert len(before) < len(result.history) == len(before) + len(problem.calls()) <= 300
    assert result.best["mode"] == "b" and not result.validation.empty
    vrptune.study(out, target=problem.target, runs=300, **given)
    assert not problem.calls()
