"""What a study says must be so: the tolerance, the gain, the ablation and the simplest configuration."""

import random
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.tuning.analysis.test_around_the_answer import ANSWER, DEFAULT, opened, study
from tests.tuning.analysis.verdicts.problems import NONE, design, grid, luckiest, runs_of, target
from tests.tuning.analysis.verdicts.problems import study as rounds
from tests.tuning.in_process import history_of
from tests.tuning.python_studies import Problem
from vrptune.tuning.analysis.influence.sentences import about_the_ablation, about_the_simplest
from vrptune.tuning.analysis.validate.matches import Validation
from vrptune.tuning.analysis.verdicts.judging import judge
from vrptune.tuning.analysis.verdicts.runs import Design, Runs
from vrptune.tuning.history.measure import COST
from vrptune.tuning.records.validation import ValidationRecord
from vrptune.tuning.search.base import Trial
from vrptune.tuning.search.model.policy import ModelSearch


def test_the_change_that_brings_the_gain_is_not_the_same():
    luck = np.random.default_rng(0).normal(1, 0.0003, (2, 10, 3))
    runs = grid(luck * np.array([1, 1.002])[:, None, None])
    typical = grid(np.full((15, 10, 1), 1.5))
    plan = Design(np.zeros(1, int), np.full(1, np.nan), 10)
    assert judge(runs, plan, typical).verdict[0] == "same"
    found = judge(runs, replace(plan, gain=(0.002, 0.002)), typical)
    assert (found.verdict[0], found.tolerance) == ("worse", pytest.approx(0.0005))
    assert judge(runs, plan, Runs.none()).tolerance == pytest.approx(0.00015, rel=0.3)


def test_more_seeds_on_few_test_instances_make_no_gain_sure():
    def is_sure(seed, is_held_out):
        rng, entrants = np.random.default_rng(seed), {"default": {"x": "0"}, "answer": {"x": "1"}}
        runs = {
            key: history_of(
                (made, k, repeat, level + rng.normal(0, 0.01))
                for k, level in enumerate(rng.normal(1, 0.1, 6))
                for repeat in range(5)
            )
            for key, made in entrants.items()
        }
        record = ValidationRecord(COST, entrants, "", runs, "mean", is_held_out=is_held_out)
        return Validation(record).between("answer", "default").verdict != "unclear"

    assert sum(is_sure(seed, True) for seed in range(60)) <= 6
    assert sum(is_sure(seed, False) for seed in range(60)) > 15


def test_the_winners_luck_is_no_drift_and_a_slower_machine_is():
    measure = target(NONE, scatter=0.03)
    lucky = luckiest(measure, 20)
    lucky = replace(lucky, cost=lucky.cost * 0.95)
    runs, found = rounds(measure, design(), 0.0, 150, known=lucky)
    assert not found.baseline.drifts
    slowed = replace(runs, cost=runs.cost * (1 + 0.2 * (np.arange(len(runs)) > 120)))
    assert judge(slowed, design(), 0.0).baseline.drifts


def test_a_run_that_costs_what_the_elite_did_with_its_seed_is_no_change():
    runs = runs_of([0, 0, 0, 1], [0] * 4, [0, 1, 2, 0], np.array([1.3, 0.9, 0.8, 1.3]))
    found = judge(runs, Design(np.zeros(1, int), np.full(1, np.nan), 1), 0.0)
    assert (found.change[0], found.scores[3]) == (0, 0)


def ablation_of(folder, level):
    def cost(c, instance, seed):
        on = {name: value == "on" for name, value in c.items()}
        return level(on) * random.Random(f"{c}{instance}{seed}").gauss(1, 0.005)

    with opened(folder, cost) as (experiments, _):
        return study(experiments, 260)[1]


def test_the_simplest_configuration_has_the_two_changes_of_nine_that_gain(tmp_path):
    found = ablation_of(tmp_path, lambda on: 10 - 3 * on["f"] - 2 * on["b"] - 0.02 * on["a"])
    simplest = found.ablations["1"].simplest
    assert simplest.configuration == DEFAULT | {"f": "on", "b": "on"} != ANSWER
    assert simplest.low < 5 / 5.02 < simplest.high
    assert about_the_simplest(found.ablations["1"], "the default").endswith(
        "make only 2 of the 9 changes to the default: f = on, b = on."
    )
    assert found.tables["simplest.csv"][["f", "a", "changes"]].to_numpy().tolist() == [
        ["on", "off", 2]
    ]


def test_the_ablation_names_a_last_step_that_brings_most(tmp_path):
    def level(on):
        return 20 - 0.2 * sum(on.values()) - 6 * all(on[name] for name in "abcdefgh")

    ablation = ablation_of(tmp_path, level).ablations["1"]
    largest = ablation.table[ablation.table["step"] == ablation.main_steps[0]]
    assert largest["gain"].iloc[0] > 0.9 and ablation.main_steps[0] > 3
    said = about_the_ablation(ablation, "the default")
    assert f"In the largest step, {largest['parameter'].iloc[0]} = " in said


@pytest.fixture
def mended(tmp_path, monkeypatch, without_r):
    """A study whose search finds all but the right `cache`, which the neighbours must mend."""
    poor = {"x": "0.3", "n": "5", "cache": "False"}
    monkeypatch.setattr(
        ModelSearch, "ask", lambda search, history, *_: [Trial(poor, "1", 1)][len(history) :]
    )
    monkeypatch.setattr(ModelSearch, "candidates", lambda *_: [poor])

    def studied(runs, explain):
        result = Problem(tmp_path).study(runs=runs, explain=explain)
        assert result.best == {"x": 0.3, "n": 5, "cache": True} and len(result.history) <= runs
        assert result.validation["mean"][0] == pytest.approx(5 * 8 / 3, rel=0.02)
        return result

    return studied


def test_a_neighbour_shown_better_early_becomes_the_answer_and_has_the_verdicts(mended):
    effects = mended(runs=270, explain=0.6).effects
    assert set(effects.query("parameter == 'cache'")["value"]) == {"False", "None"}


def test_a_neighbour_shown_better_in_the_last_rounds_becomes_the_answer(mended):
    result = mended(runs=200, explain=0.4)
    assert result.effects.query("verdict == 'better'")["value"].tolist() == ["True"]
    assert "The answer therefore has cache = True" in result.report.read_text()
    steps = pd.read_csv(result.report.parent / "ablation.csv", dtype=str).set_index("parameter")
    assert steps["answer"]["cache"] == "True" and result.simplest["cache"] is True


@pytest.mark.usefixtures("without_r")
def test_a_study_too_small_for_verdicts_still_says_what_is_inactive(tmp_path):
    def cost(configuration, instance, seed):
        return instance + configuration.get("depth", 0)

    space = {"mode": ["plain", "deep"], "depth": vrptune.Parameter((1, 9), when={"mode": ["deep"]})}
    result = vrptune.study(tmp_path, space=space, target=cost, instances=[1, 2], runs=30, jobs=1)
    assert "inactive in the answer, which has mode = plain: depth." in result.report.read_text()
