"""The budget decides the stages."""

import math
import random
import time

import pandas as pd
import pytest

from tests.tuning.in_process import SPACE
from tests.tuning.python_studies import DEFAULT, Problem, noisy
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.study.budget import MODEL_SHARES, PAPER_SHARES, divide
from vrptune.tuning.targets.function import FunctionTarget


@pytest.mark.parametrize(
    ("runs", "keep_race", "shares", "raced"),
    [
        (1000, False, MODEL_SHARES, None),
        (2000, False, MODEL_SHARES, 140),
        (1100, True, MODEL_SHARES, 1000),
        (None, False, MODEL_SHARES, 1000),
        (100, False, PAPER_SHARES, 30),
    ],
)
def test_irace_races_where_its_own_settings_fit_its_share(runs, keep_race, shares, raced):
    scenario = Scenario("plain", SPACE, FunctionTarget(), ["1", "2"], {"maxExperiments": "1000"})
    race = divide(scenario, runs, keep_race, shares, shares is PAPER_SHARES).race
    assert (race and race.budget) == raced


@pytest.mark.usefixtures("without_r")
@pytest.mark.parametrize(
    ("runs", "explain", "explained"), [(100, None, 0), (200, None, 50), (200, 0, 0), (100, 0.4, 40)]
)
def test_the_neighbours_get_the_share_that_the_plan_announces(
    tmp_path, caplog, runs, explain, explained
):
    problem = Problem(tmp_path)
    result = problem.study(runs=runs, explain=explain)
    stages = result.history["stage"]
    assert f"and {explained or 'none'} show which parameters matter" in caplog.text
    assert stages.isin(["verdicts", "ablation"]).sum() == pytest.approx(explained, abs=3)
    assert result.effects.empty == (not explained) and "race" not in set(stages)
    page = result.report.read_text()
    assert "irace's elite" not in page and (explained or "vrptune.influence(" in page)
    (reduced,) = problem.out.glob("*-reduced")
    assert read_space(reduced / "parameters.txt")["cache"].domain == ("True",)
    assert pd.read_csv(problem.out / "elites.csv")["x"][0] == result.best["x"]


@pytest.mark.usefixtures("without_r")
def test_twenty_runs_give_an_answer_that_is_said_to_be_unvalidated(tmp_path):
    result = Problem(tmp_path).study(runs=20)
    assert len(result.history) == 20 and result.finished and result.validation.empty
    assert "It is not validated" in result.report.read_text()


@pytest.mark.usefixtures("without_r")
def test_exact_costs_give_an_exact_gain_with_no_run_to_validate_it(tmp_path):
    problem = Problem(
        tmp_path, lambda c, instance, seed: instance * (c["n"] + (c["cache"] is None))
    )
    space = {"n": (1, 3), "cache": [True, None]}
    result = problem.study(space=space, default={"n": 2, "cache": None}, instances=[1, 3], runs=60)
    (row,) = result.validation.to_dict("records")
    assert (row["mean"], row["mean_against"], row["verdict"]) == (2, 6, "better")
    assert row["low"] == row["high"] == pytest.approx(-2 / 3)
    assert len(problem.calls()) <= 12 + 2 and "validation" not in set(result.history["stage"])


@pytest.mark.usefixtures("with_r")
def test_neither_a_slow_corner_nor_a_race_of_rejected_runs_ends_a_study(tmp_path, caplog):
    def cost(configuration, instance, seed):
        time.sleep(30 * (configuration["x"] > 0.98))
        return math.inf if configuration["x"] > 0.05 else noisy(configuration, instance, seed)

    result = Problem(tmp_path, cost).study(
        default=DEFAULT | {"x": 0.99}, time=0.3, runs=200, budget=96
    )
    assert "goes on without irace's race" in caplog.text
    assert result.best["x"] <= 0.05 and "timed out" in set(result.history["status"])


@pytest.mark.usefixtures("without_r")
@pytest.mark.parametrize("seed", range(2))
def test_no_later_stage_restores_a_value_whose_rare_disasters_the_search_has_seen(tmp_path, seed):
    def cost(configuration, instance, seed):
        draw = random.Random(f"{configuration}{seed}")
        level = 9 if configuration["k"] == "steady" else 400 if draw.random() < 1 / 15 else 5
        return level * (1 + (configuration["x"] - 0.6) ** 2) * draw.lognormvariate(0, 0.05)

    space = {"x": (0.0, 1.0), "k": ["quick", "steady"]}
    given = {"space": space, "default": None, "instances": [1, 2], "runs": 330, "seed": seed}
    assert Problem(tmp_path, cost).study(**given).best["k"] == "steady"
