"""Watching a study, stopping it, changing it and going on."""

import math
import signal
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import ROOT, own_scenario, wait_for, write
from tests.tuning.in_process import history_of, without_workers  # noqa: F401
from tests.tuning.python_studies import DEFAULT, SPACE, Problem, loss, noisy
from vrptune.tuning.cli.study import study as study_command
from vrptune.tuning.history.leaders import course, leaders
from vrptune.tuning.history.measure import COST
from vrptune.tuning.history.store import Store
from vrptune.tuning.options.time_spans import seconds_in


@pytest.mark.parametrize("shift", [0, -500])
def test_the_leader_is_neither_lucky_nor_spared_the_hard_instances(shift):
    def rows(name, instances, factor):
        costs = ((i, seed, i * factor * (1 + seed / 20)) for i in instances for seed in (-1, 0, 1))
        return [({"c": name}, i, seed, cost + shift) for i, seed, cost in costs]

    made = [
        *rows("usual", (90, 100, 300), 1),
        *rows("spared", (90,), 1.1),
        ({"c": "lucky"}, 100, 0, 88 + shift),
        *rows("failing", (90, 100), 0.5),
        ({"c": "failing"}, 300, 0, math.inf),
        *rows("good", (90, 100, 300), 0.9),
    ]
    found = leaders(history_of(made), "mean", COST)
    assert [found[k].configuration["c"] for k in (0, -1)] == ["good", "failing"]
    assert (found[0].runs, found[0].cost) == (9, pytest.approx(147 + shift, abs=1))
    led = course(history_of(made), "mean", COST)["cost"]
    assert (led.iloc[0], led.iloc[-1]) == pytest.approx((163.3 + shift, 147 + shift), abs=1)


def test_under_heavy_noise_no_single_lucky_run_leads():
    rng = np.random.default_rng(0)
    made = [({"c": f"once {k}"}, k % 10, k, 40 * rng.lognormal()) for k in range(400)]
    made += [({"c": "good"}, k % 10, k, 12 * rng.lognormal()) for k in range(10)]
    made += [({"c": f"raced {k // 8}"}, k % 8, k, 40 * rng.lognormal()) for k in range(80)]
    made += [({"c": "luckiest"}, 0, 0, 0.5)]
    assert leaders(history_of(made), "mean", COST)[0].configuration == {"c": "good"}


def test_the_leaders_cost_stays_within_what_runs_have_shown():
    made = [({"c": "a"}, 1, 0, -8), ({"c": "b"}, 1, 0, 0), ({"c": "b"}, 2, 0, -6)]
    assert leaders(history_of(made), "mean", COST)[0].cost == -7


@pytest.mark.usefixtures("without_r", "without_workers")
def test_a_callback_ends_the_study_and_the_same_call_goes_on_to_the_unbroken_end(tmp_path):
    problem, heard = Problem(tmp_path), []
    problem.study = partial(problem.study, explain=0.25)  # the predictions rest on the neighbours

    def callback(runs, best):
        heard.append((runs, best))
        return sum(len(runs) for runs, _ in heard) > 40

    stopped = problem.study(callback=callback)
    told = pd.concat(runs for runs, _ in heard)["cost"].tolist()
    assert told == stopped.history["cost"][: len(told)].tolist() and 40 < len(told) < 120
    problem.calls()
    assert not stopped.finished and stopped.best == heard[-1][1] and stopped.validation.empty
    best = pd.read_csv(problem.out / "best.csv").iloc[0]
    assert (best["x"], best["validated"]) == (stopped.best["x"], False)
    assert "It is not validated" in stopped._repr_html_()

    resumed, unbroken = problem.study(), (tmp_path / "unbroken")
    asked = [{}, {"x": 0.7}, {"x": 0.7, "cache": False}]
    truth = [8 / 3 * loss(resumed.best | own) for own in asked]
    predicted = resumed.predict(asked)
    assert predicted["cost"].is_monotonic_increasing
    assert ((predicted["low"] < truth) & (truth < predicted["high"])).all()
    cost, low, high = resumed.predict(asked[1])
    assert low < cost == pytest.approx(predicted["cost"][1]) and low < truth[1] < high
    with pytest.raises(vrptune.InputError, match="outside its range"):
        resumed.predict({"x": 2})
    assert resumed.finished and len(problem.calls()) == len(resumed.history) - len(stopped.history)
    assert "validated" not in (problem.out / "best.csv").read_text()
    problem.out = unbroken
    pd.testing.assert_frame_equal(problem.study().history, resumed.history)


SLOW = """import sys, time, vrptune
from tests.tuning.python_studies import *
def slow(configuration, instance, seed):
    time.sleep(0.05)
    return noisy(configuration, instance, seed)
vrptune.study(sys.argv[1], space=SPACE, target=slow, runs=5000, jobs=1)
"""


@pytest.mark.usefixtures("without_r")
def test_a_running_script_can_be_looked_at_and_leaves_its_best_at_sigterm(tmp_path):
    out = tmp_path / "out"
    with subprocess.Popen(
        [sys.executable, "-c", SLOW, out], cwd=ROOT, stderr=subprocess.PIPE
    ) as job:
        try:
            wait_for(lambda: (out / "scenario/scenario.txt").exists())
            wait_for(lambda: len(vrptune.history(out)) > 20)
            assert "of 5,000 runs" in vrptune.report(out).read_text()
            assert (out / "slow/standing.svg").stat().st_size
            (out / "best.csv").unlink()
        finally:
            job.terminate()
        assert b"It is not validated" in job.stderr.read() and job.wait() == -signal.SIGTERM
    runs, best = vrptune.history(out), pd.read_csv(out / "best.csv").iloc[0]
    assert runs["cost"][runs["x"] == best["x"]].mean() < runs["cost"].quantile(0.2)


@pytest.mark.usefixtures("without_r", "without_workers")
def test_more_goes_on_from_the_runs_that_still_count(tmp_path, caplog):
    problem = Problem(tmp_path)
    space = SPACE | {"x": (0.6, 1.0)}
    before = problem.study(space=space).history
    earlier = problem.calls()
    changed = {
        "space": space | {"x": (0.0, 1.0), "cache": [True, None, "new"]},
        "forbid": lambda configuration: configuration["n"] > 18,
        "instances": [5, 3, 2],
    }
    kept = before.query("stage != 'validation' and instance != '1' and cache != False and n <= 18")
    result = problem.study(**changed, more=120)
    stored = sum(before["stage"] != "validation")
    assert f"goes on from {len(kept)} of its {stored} stored tuning runs" in caplog.text
    made = problem.calls()
    assert 80 < len(made) <= 120 and not [call for call in made if call in earlier]
    assert all(c["n"] <= 18 and c["cache"] is not False and i != 1 for c, i, _ in made)
    assert loss(result.best) < 5.3 and result.best["x"] in set(result.history["x"])
    assert len(result.history) == len(before) + len(made) and not result.ranking.empty
    assert problem.study(**changed).best == result.best and not problem.calls()
    with pytest.raises(vrptune.InputError, match=r"target function.*None of the .* runs counts"):
        problem.study(**changed, target=noisy, more=100)


@pytest.mark.usefixtures("without_r", "without_workers")
def test_a_new_parameter_needs_the_value_that_the_earlier_runs_had(tmp_path):
    problem = Problem(tmp_path)
    before = problem.study(callback=lambda runs, best: runs["cache"].nunique() > 1).history

    def grown(configuration, instance, seed):
        return noisy(configuration, instance, seed) + configuration.get("z", 1) - 1

    z = vrptune.Parameter((0.0, 2.0), when={"cache": None})
    given = {"space": SPACE | {"z": z}, "default": DEFAULT | {"z": 1}, "target": grown, "more": 60}
    with pytest.raises(vrptune.InputError, match=r"z is a new parameter.*--earlier z=VALUE"):
        problem.study(**given)
    after = problem.study(**given, earlier={"z": 1}).history
    old = after[: len(before)]
    assert old["cost"].equals(before["cost"]) and after["target"].nunique() == 1
    assert old["z"].fillna(0).tolist() == [v is None for v in before["cache"]] and old["z"].any()
    assert len(before) + 40 < len(after) <= len(before) + 60


@pytest.mark.usefixtures("with_r", "without_workers")
def test_a_renamed_study_is_found_and_compared_with_ones_own_configurations(tmp_path):
    scenario, out = own_scenario(tmp_path / "own"), tmp_path / "out"
    first = vrptune.study(out, scenario=scenario, runs=100)
    count, validated = len(first.history), (out / "own/validation.csv").read_text()
    scenario = scenario.parent.rename(tmp_path / "renamed")
    again = vrptune.study(out, scenario=scenario, runs=100)
    assert (len(again.history), again.best) == (count, first.best)

    theirs = write(tmp_path / "paper.txt", "x n mode idle\n0.9 16 a 1\n1.5 4 b 1\n")
    tests = vrptune.validate(out, against=theirs, instances=[2, 7], seeds=10)
    ours = tests[tests["entrant"] == "answer"]
    assert ours[["against", "verdict"]].values.tolist() == [
        ["paper 1", "better"],
        ["paper 2", "better"],
    ]
    new = vrptune.history(out)[count:]
    assert len(new) == 60 and set(new["x"]) == {0.9, 1.5, first.best["x"]}
    table = pd.read_csv(out / "own/validation-2-instances.csv", index_col="instance")
    assert table.at[7, "paper 2"] == pytest.approx(
        new.query("instance == '7' and x > 1")["cost"].mean()
    )
    assert "Paper 2" in (out / "validation-2-instances.tex").read_text().replace(r"\\", " ")

    vrptune.validate(out, against=theirs, instances=[2, 7], seeds=10)
    vrptune.validate(out / "own", seeds=1)
    assert "answer" in set(pd.read_csv(out / "own/validation-3.csv")["entrant"])
    assert (out / "own/validation.csv").read_text() == validated
    assert not (out / "own/validation-4.csv").exists()
    assert "surely better than paper 1" in (out / "report.html").read_text()


def test_a_wall_time_does_not_count_what_the_process_did_before(monkeypatch):
    heard = {}

    def study(out, **given):
        heard.update(given)
        return vrptune.StudyResult(0, None, None)

    monkeypatch.setattr(vrptune, "study", study, raising=False)
    monkeypatch.setattr(time, "time", lambda real=time.time: real() + 3000)
    study_command("scenario.txt", wall_time="1h", dry_run=True)
    assert 3000 < heard["wall_time"] <= 3600


def test_a_wall_time_is_read_as_a_cluster_spells_it():
    assert list(map(seconds_in, (90, "90", "1.5m", "2h", "1d", "2:30:05"))) == [
        90, 90, 90, 7200, 86400, 9005,
    ]  # fmt: skip


@pytest.mark.usefixtures("without_r", "without_workers")
def test_a_wall_time_plans_the_runs_that_fit_and_keeps_to_that_number(tmp_path, monkeypatch):
    add, problem = Store.add, Problem(tmp_path)

    def as_if_slow(store, results):
        add(store, [(run, replace(outcome, seconds=100)) for run, outcome in results])

    with monkeypatch.context() as patch:
        patch.setattr(Store, "add", as_if_slow)
        result = problem.study(runs=5000, wall_time="4h")
    assert result.finished and 75 < len(problem.calls()) < 110
    assert problem.study(runs=5000, wall_time="9h").best == result.best and not problem.calls()


@pytest.mark.usefixtures("with_r")
@pytest.mark.parametrize("stage", ["race", "model rounds"])
def test_a_study_that_falls_behind_validates_its_best_so_far(tmp_path, monkeypatch, caplog, stage):
    problem, real, late = Problem(tmp_path), time.monotonic, [0]
    monkeypatch.setattr(time, "monotonic", lambda: real() + late[0])

    def callback(runs, best):
        late[0] = late[0] or 7200 * (stage in set(runs["stage"]))

    given = {"runs": 400, "budget": 100, "wall_time": 10_000}
    result = problem.study(**given, callback=callback)
    assert "slower than planned" in caplog.text and len(result.history) <= 300
    assert result.finished and result.validation["entrant"].iloc[-1] == "answer"
    assert loss(result.best) < loss(DEFAULT) and not result.ranking.empty
    problem.calls()
    assert problem.study(**given).best == result.best and not problem.calls()


@pytest.mark.usefixtures("without_r")
def test_a_run_that_outlasts_the_wall_time_is_not_waited_for(tmp_path):
    result = Problem(tmp_path, lambda *run: time.sleep(600)).study(wall_time=2)
    assert (result.finished, result.best, len(result.history)) == (False, None, 0)


@pytest.mark.usefixtures("without_workers")
def test_more_pays_for_the_runs_that_check_the_target(tmp_path):
    problem = Problem(tmp_path)
    given = {"space": SPACE, "instances": [1, 2, 5], "target": problem.target, "jobs": 1}
    vrptune.study(problem.out, runs=30, **given)
    earlier = problem.calls()
    vrptune.study(problem.out, more=40, **given)
    later = problem.calls()
    assert len(later) == 40 and all(call in earlier for call in later[:3])


@pytest.mark.usefixtures("without_workers")
def test_a_validation_on_other_instances_checks_the_target_by_runs_on_those(tmp_path):
    problem = Problem(tmp_path)
    problem.study(runs=30)
    problem.calls()
    given = {"target": problem.target, "against": DEFAULT, "seeds": 2, "jobs": 1}
    vrptune.validate(problem.out, instances=iter([7, 8]), **given)
    first = problem.calls()
    vrptune.validate(problem.out, instances=[7, 8], **given)
    again = problem.calls()
    assert {instance for _, instance, _ in first} == {7, 8}
    assert len(again) == 3 and all(call in first for call in again)
