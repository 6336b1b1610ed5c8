"""The choice of the answer, on runs made in this process."""

import math
import random

import pytest

import vrptune
from tests.tuning.in_process import experiments_in, history_of
from vrptune.tuning.analysis.validate.matches import Validation
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.history.folder import read_folder
from vrptune.tuning.history.measure import COST
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.validation import ValidationRecord
from vrptune.tuning.search.model.surrogate import Guide
from vrptune.tuning.study.answering import surely_better
from vrptune.tuning.study.final_race import FINAL_RACE, final_race

RIVAL = {"x": "0.5", "mode": "b"}


def raced(path, surprise, runs=90):
    """The model has seen instances 1 to 4, where mode a is best. On 12 it costs `surprise` more."""

    def cost(configuration, instance, seed):
        risky, luck = configuration["mode"] == "a", random.Random(f"{configuration}{seed}").random()
        own = 9 + 9 * (configuration["x"] - 0.3) ** 2 - risky + 0.3 * luck
        return own + (surprise if risky and instance == "12" else 0)

    fields = {"instances": [str(k + 1) for k in range(12)], "stated_goal": "mean"}
    with experiments_in(path, cost, **fields) as (experiments, _):
        known = [{"x": str(k / 40), "mode": "ab"[k % 3 == 0]} for k in range(1, 40)]
        experiments.run(
            "rounds", [Request(c, experiments.instances[k % 4], k) for k, c in enumerate(known)]
        )
        experiments.ledger.open(runs)
        winner = final_race(experiments, Guide.of(experiments), [RIVAL])
        made = experiments.tuning_runs
        return winner, made.where(row.stage == FINAL_RACE for row in made)


def test_the_winner_has_met_every_instance_and_its_rival_on_the_same_seeds(tmp_path):
    winner, runs = raced(tmp_path, 0)
    assert winner["mode"] == "a" and abs(float(winner["x"]) - 0.3) < 0.1
    assert len(runs.of(winner).instances) == 12 and len(runs) <= 90
    assert set() < set(runs.of(RIVAL).seed) <= set(runs.of(winner).seed)


@pytest.mark.parametrize("surprise", [100, 1e20, math.inf])
def test_a_favourite_with_a_disaster_or_a_failure_on_one_instance_loses(tmp_path, surprise):
    winner, runs = raced(tmp_path, surprise)
    assert winner["mode"] == "b" and len(runs.of(winner).instances) == 12


def test_without_runs_the_winner_is_one_that_ran(tmp_path):
    winner, runs = raced(tmp_path, 0, runs=0)
    assert not runs and float(winner["x"]) * 40 % 1 == 0 and winner["mode"] == "a"


def test_only_a_sound_rival_that_is_surely_better_overturns_the_answer():
    def overturned(levels, failed=()):
        entrants, rng = {key: {"name": key} for key in levels}, random.Random(0)
        runs = {
            key: history_of((entrants[key], k, 1, level + rng.random()) for k in range(20))
            for key, level in levels.items()
        }
        validation = Validation(ValidationRecord(COST, entrants, "", runs, "mean"))
        return surely_better(validation, [entrants[key] for key in failed])

    assert overturned({"default": 5, "elite": 4, "answer": 6}) == "elite"
    assert overturned({"default": 5, "elite": 4, "answer": 6}, ["elite"]) == "default"
    assert overturned({"default": 7, "elite": 5.97, "answer": 6}) == ""


@pytest.mark.usefixtures("without_r")
def test_a_default_that_wins_the_validation_is_the_answer_and_has_the_verdicts(tmp_path):
    def cost(configuration, instance, seed):
        best = 0.9 if instance > 5 else 0.1
        return 1 + abs(configuration["x"] - best) + random.Random(seed).random() / 10

    result = vrptune.study(
        tmp_path, space={"x": (0.0, 1.0)}, target=cost, instances=[1, 2, 3], default={"x": 0.9},
        scenario={"testInstances": [6, 7]}, runs=100, jobs=1,
    )  # fmt: skip
    assert result.best == {"x": 0.9}
    with read_folder(tmp_path / "cost") as folder:
        assert folder.read(InfluenceRecord).elites == {"1": {"x": "0.9"}}
        assert float(folder.read(ValidationRecord).entrants["choice"]["x"]) < 0.2
    assert "so the default is the answer. As those runs chose it" in result.report.read_text()
