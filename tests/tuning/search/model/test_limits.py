import random

import pytest

from tests.tuning.search.loop import problem_with, searched
from vrptune.tuning.history.limits import Limit
from vrptune.tuning.search.final_race import FinalRace
from vrptune.tuning.search.model.policy import ModelSearch


def answer(target, limits, runs=80, instances=1, seed=0):
    problem = problem_with(instances, x=(0, 1), y=(0, 1), limits=limits, seed=seed)
    return searched(ModelSearch(problem), target, runs)[0]


def noise(*run, size):
    return random.Random(repr(run)).gauss(0, size)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_optimum_on_a_curved_limit_is_found(sign):
    def target(c, instance, seed):
        return {"cost": 3 - c["x"] - c["y"], "area": sign * (c["x"] ** 2 + c["y"] ** 2)}

    best = answer(target, [Limit("area", sign * 0.5, at_most=sign > 0)])
    assert best["x"] ** 2 + best["y"] ** 2 <= 0.5 and best["x"] + best["y"] > 0.97


def test_a_noisy_measure_is_kept_within_its_limit_over_all_instances():
    def target(c, instance, seed):
        size = int(instance) ** 2 * c["x"] * (1 + noise(c, instance, seed, size=0.1))
        return {"cost": 2 - c["x"] + (c["y"] - 0.5) ** 2 + noise(seed, c, size=0.01), "size": size}

    mean_square = sum(k**2 for k in range(1, 13)) / 12
    limits = [Limit("size", 0.6 * mean_square)]
    found = [answer(target, limits, runs=120, instances=12, seed=seed)["x"] for seed in range(3)]
    assert min(found) > 0.45 and max(found) <= 0.6, found


def test_where_nothing_meets_the_limit_the_nearest_is_the_answer():
    best = answer(lambda c, *_: {"cost": 1 - c["x"], "size": 5 + c["x"]}, [Limit("size", 1)], 40)
    assert best["x"] < 0.02


def test_the_final_race_is_won_by_the_best_within_the_limit():
    problem = problem_with(3, x=(0, 1), limits=[Limit("size", 0.5)])
    race = FinalRace(problem, [{"x": x} for x in ("0.9", "0.2", "0.7", "0.5", "0.4")], 40, "race")
    best, _ = searched(race, lambda c, _, seed: {"cost": seed % 3 - c["x"], "size": c["x"]}, 40)
    assert best == {"x": 0.5}
