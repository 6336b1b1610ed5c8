"""`influence` and `validate` on real races and real targets."""

import math
import random
import shutil
import time

import pandas as pd
import pytest

import vrptune
from tests.support import cli, own_scenario, stored_runs, tables
from tests.tuning.irace.scenarios import listing_scenario
from vrptune.tuning.report.contents import Contents

pytestmark = pytest.mark.usefixtures("with_r")


def mean_cost(configuration):
    return 1 + (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b") / 2


def noisy(configuration, instance, seed):
    noise = random.Random(f"{sorted(configuration.items())} {instance} {seed}").gauss(0, 0.1)
    return int(instance) * (mean_cost(configuration) + noise)


@pytest.fixture(scope="module")
def raced(with_r, tmp_path_factory):
    folder = tmp_path_factory.mktemp("raced")
    vrptune.tune(own_scenario(folder), folder / "out", target=noisy, jobs=1)
    return folder / "out"


@pytest.fixture
def tuned(raced, tmp_path):
    return shutil.copytree(raced, tmp_path / "out")


def test_a_budget_is_kept_and_a_larger_one_goes_on_as_if_unbroken(raced, tuned, tmp_path, caplog):
    before = len(stored_runs(tuned))
    thin = vrptune.influence(tuned, target=noisy, runs=30, jobs=1)
    assert len(stored_runs(tuned)) == before + 30 - 3  # three runs check the target
    assert "too few to judge every parameter" in caplog.text
    effects = vrptune.influence(tuned, target=noisy, runs=100, jobs=1)
    assert len(stored_runs(tuned)) == before + 100 - 3
    assert len(thin) == 7 < len(effects)
    other = shutil.copytree(raced, tmp_path / "other")
    vrptune.influence(other, target=noisy, runs=100, jobs=2)
    assert tables(other) == tables(tuned)


def test_too_few_runs_and_a_dry_run_change_nothing(tuned):
    before = stored_runs(tuned), tables(tuned)
    (plan,) = vrptune.influence(tuned, target=noisy, runs=77, dry_run=True).itertuples()
    assert (plan.runs, plan.first_look) == (
        77,
        3 + 22 + 3 * 7,
    )  # two ends of x and of n, three categories
    assert 0 < plan.seconds < 77
    with pytest.raises(vrptune.InputError, match=f"takes influence --runs {plan.first_look}"):
        vrptune.influence(tuned, target=noisy, runs=5)
    with pytest.raises(vrptune.InputError, match=f"takes {4 * (2 + 2 * plan.neighbours)} runs"):
        vrptune.influence(tuned, target=noisy, runs=50, seeds=1)
    assert (stored_runs(tuned), tables(tuned)) == before


def test_a_deterministic_target_gets_exact_changes(tmp_path):
    def exact(configuration, instance, seed):
        return int(instance) * mean_cost(configuration)

    scenario = own_scenario(tmp_path, "deterministic = 1\nfirstTest = 2\n")
    elite = vrptune.tune(scenario, tmp_path / "out", target=exact, jobs=1).iloc[0].to_dict()
    elite["x"] = float(elite["x"])
    effects = vrptune.influence(tmp_path / "out", target=exact, tolerance=0, jobs=1)
    assert set(effects["runs"]) == {4}
    assert set(effects.loc[effects["parameter"].isin(["n", "idle"]), "verdict"]) == {"same"}
    for row in effects[effects["parameter"] == "x"].itertuples():
        true = mean_cost(elite | {"x": float(row.value)}) / mean_cost(elite) - 1
        assert (row.low, row.change, row.high) == pytest.approx([true] * 3, abs=1e-8)


def test_a_time_out_is_a_result(tmp_path):
    def slow(configuration, instance, seed):
        time.sleep(60 * (configuration["x"] == 1 and instance == "10"))
        return math.inf if configuration["x"] == 0 else noisy(configuration, instance, seed)

    vrptune.tune(own_scenario(tmp_path), tmp_path / "out", target=slow, time=1, jobs=1)
    effects = vrptune.influence(tmp_path / "out", target=slow, seeds=0, grid=2, jobs=1)
    ends = effects[effects["parameter"] == "x"][["verdict", "failure", "failures"]]
    assert ends.to_numpy().tolist() == [["worse", "rejected", 4], ["unclear", "timed out", 1]]


def test_the_papers_neighbours_change_strategy_and_metric_too(tmp_path):
    options = "--count", 1, "--work", 0.002, "--runs", 140, "--jobs", 1
    assert (
        "up to 140 runs for 36"
        in cli("influence", "fbd2-R", *options, "--dry-run", cwd=tmp_path).stdout
    )
    assert not list(tmp_path.iterdir())
    effects = vrptune.influence("fbd2-R", tmp_path, count=1, work=0.002, runs=140, jobs=1)
    assert len(effects) < 36 and effects["parameter"].nunique() == 10
    assert effects["value"].tolist()[-3:] == ["best", "d1", "d3"]
    assert len(stored_runs(tmp_path)) == 140  # the pilot among them
    runs = pd.read_csv(tmp_path / "influence.csv")
    costs = runs[runs["parameter"].isin(["initial", "metric", "strategy"])].groupby("seed")["cost"]
    assert costs.nunique().max() > 1
    assert Contents(tmp_path).influence.elites["1"]["metric"] == "d2"
    assert "metric" not in vrptune.reduce(tmp_path, tmp_path / "small")["parameter"].tolist()


def test_a_budget_of_time_is_kept_and_capped_runs_are_told(tmp_path):
    ending = """echo "$cost $5" | awk '{t = $1 < $2 ? $1 : $2; print t, t}'"""
    options = "maxExperiments = 0; maxTime = 250; capping = 1; boundMax = 4; boundDigits = 1"
    scenario, out = listing_scenario(tmp_path, options, ending), tmp_path / "out"
    vrptune.tune(scenario, out)
    effects = vrptune.influence(out, tolerance=0)
    assert 250 - 4 < pd.read_csv(out / "influence.csv")["cost"].sum() <= 250
    capped = effects[effects["capped"] > 0]
    assert set(capped["verdict"]) == {"worse"}
    assert "count at their cap" in (out / "ranking.csv").read_text()
    vrptune.reduce(out, tmp_path / "small")
    written = (tmp_path / "small/scenario.txt").read_text()
    assert "maxTime = 125" in written
    assert "maxExperiments" not in written
