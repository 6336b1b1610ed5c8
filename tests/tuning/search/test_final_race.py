"""The choice among the last candidates."""

import math
import random

import pytest

from tests.tuning.search.loop import problem_with, searched
from vrptune.tuning.history.leaders import leaders
from vrptune.tuning.history.measure import COST
from vrptune.tuning.history.table import History, Row
from vrptune.tuning.search.final_race import FinalRace

FAVOURITES, RIVAL = [{"k": name} for name in "abcd"], {"k": "rival"}
NAMES = {"a", "b", "c", "d", "rival"}


def raced(cost, instances=12, runs=90, history=None, **fields):
    def noisy(c, instance, seed):
        return cost(c["k"], instance) * (1 + random.Random(f"{c}{seed}").random() / 50)

    problem = problem_with(instances, k=NAMES, **fields)
    race = FinalRace(problem, [RIVAL, *FAVOURITES], runs, "final race", [RIVAL])
    best, history = searched(race, noisy, runs, history)
    return best["k"], history


def level(name):
    return {"a": 8.5, "b": 8, "c": 8.6, "d": 8.7, "rival": 9}[name]


def test_the_winner_has_met_every_instance_and_its_rival_on_the_same_seeds():
    winner, runs = raced(lambda name, instance: level(name))
    assert winner == "b" and len(runs.of({"k": "b"}).instances) == 12 and len(runs) <= 90
    assert len(runs.of({"k": "d"})) < len(runs.of(RIVAL))
    assert set(runs.of(RIVAL).seed) <= set(runs.of({"k": "b"}).seed)


@pytest.mark.parametrize("surprise", [100, 1e20, math.inf])
@pytest.mark.parametrize("where", ["1", "6", "12"])
def test_favourites_with_a_disaster_or_a_failure_on_one_instance_lose(surprise, where):
    def cost(name, instance):
        return surprise if name != "rival" and instance == where else level(name)

    assert raced(cost)[0] == "rival"


@pytest.mark.parametrize(("goal", "winner"), [("mean", "a"), ("balanced", "b")])
def test_instances_weigh_as_in_the_goal(goal, winner):
    def cost(name, instance):
        return (1000 if instance == "1" else 1) * (1 + (name != ("a" if instance == "1" else "b")))

    assert raced(cost, instances=4, goal=goal)[0] == winner


def test_a_capped_run_of_a_deterministic_target_is_not_taken_for_its_cost():
    def cost(name, instance):
        return 50 if name == "d" else level(name)

    capped = [Row({"k": "d"}, str(k), 0, 1.0, "capped", 1.0, 1.0) for k in (1, 2, 3)]
    given = {"instances": 3, "deterministic": True, "longest": 100}
    winner, runs = raced(cost, history=History(tuple(capped)), **given)
    assert winner == "b"
    without_its_costs = runs.where(row.cost < 20 for row in runs)
    assert leaders(without_its_costs, "mean", COST)[0].configuration == {"k": "b"}
