"""The model's search with few runs, exact costs and hostile spaces."""

import math
import random
from statistics import median

import numpy as np
import pytest

from tests.tuning.search.loop import problem_with, searched
from vrptune.tuning.history.table import History, Row
from vrptune.tuning.search.model.policy import ModelSearch
from vrptune.tuning.search.model.process import Belief


def answers(cost, runs, seeds=3, default=None, **fields):
    found = []
    for seed in range(seeds):
        problem = problem_with(seed=seed, **fields)
        problem.starts.extend(problem.rules.complete([default or {}]))
        found.append(searched(ModelSearch(problem), cost, runs))
    return zip(*found, strict=True)


def luck(*run):
    return random.Random(repr(run))


def test_exact_costs_are_noticed_and_the_answer_is_the_best_run():
    def valley(c, *_):
        return (c["x"] - 1.3) ** 2 + 3 * (c["y"] + c["x"] / 2) ** 2 + (c["z"] - 2) ** 2

    best, runs = answers(valley, 60, x=(-5, 5), y=(-5, 5), z=(-5, 5))
    assert median(map(valley, best)) < 0.02
    for answer, history in zip(best, runs, strict=True):
        assert valley(answer) == history.cost.min() and 0 < history.equal_repeats <= 3


def test_a_small_space_is_tried_whole_and_once():
    def needle(c, *_):
        return 0 if (c["a"], c["b"]) == ("1", "z") else 10 - int(c["a"]) + (c["b"] == "z")

    space = {"a": set("12345678"), "b": set("xyz"), "deterministic": True}
    (best,), (runs,) = answers(needle, 100, seeds=1, **space)
    assert best == {"a": "1", "b": "z"} and len(runs) == len(runs.configurations) == 24


def test_rare_noise_is_not_taken_for_exact_costs():
    def cost(c, instance, seed):
        return 3.0 if c["x"] < 0.4 else 21.0 if luck(c, seed).random() < 0.2 else 1.0

    best, runs = answers(cost, 200, default={"x": "0.2"}, x=(0, 1))
    assert max(c["x"] for c in best) < 0.4 and not any(history.equal_repeats for history in runs)


def test_disasters_are_seen_though_the_instances_met_other_configurations():
    def run(k):
        instance = k % 2
        kind = "steady" if k % 10 < (6 if instance else 4) else "quick"
        level = 10 if kind == "steady" else 200 if k % 14 < 2 else 4
        configuration = {"x": f"{k // 20 / 10}", "k": kind}
        return Row(configuration, str(instance + 1), k, level * luck(k).lognormvariate(0, 0.05))

    history = History(tuple(map(run, range(200))))
    search = ModelSearch(problem_with(2, x=(0, 1), k={"quick", "steady"}))
    found = search.surrogate.fit(history).disasters
    assert set(found.rows[found.excess > 0]) == set(np.flatnonzero(history.cost > 100))


def test_rare_disasters_outweigh_a_good_median():
    def cost(c, instance, seed):
        draw = luck(c, instance, seed)
        level = 10 if c["k"] == "steady" else 200 if draw.random() < 0.1 else 4
        return level * (1 + (c["x"] - 0.2) ** 2) * draw.lognormvariate(0, 0.05)

    best, _ = answers(cost, 300, instances=6, x=(0, 1), k={"quick", "steady"})
    assert [c["k"] for c in best] == ["steady"] * 3


def test_a_flat_branch_does_not_hide_a_better_one():
    def cost(c, instance, seed):
        return (1 if c["k"] == "a" else 6 * (c["x"] + 3) ** 2) + luck(c, seed).gauss(0, 0.01)

    conditions = {"u": 'k == "a"', "x": 'k == "b"'}
    space = {"k": {"a", "b"}, "u": (0, 1), "x": (-5, 5), "conditions": conditions}
    best, _ = answers(cost, 130, seeds=4, instances=2, **space)
    assert [c["k"] for c in best] == ["b"] * 4


@pytest.mark.parametrize("scale", [1, 1e200])
def test_the_optimum_is_found_where_most_is_rejected_whatever_the_costs_size(scale):
    def cost(c, instance, seed):
        level = 1 + (c["x"] - 0.2) ** 2 + (c["k"] == "a") + luck(c, seed).random() / 1000
        return math.inf if c["x"] > 0.3 else scale * level

    (best,), _ = answers(cost, 100, seeds=1, instances=2, x=(0, 1), k={"a", "b"})
    assert best["k"] == "b" and abs(best["x"] - 0.2) < 0.05


def test_slow_runs_are_capped_and_the_answer_is_not_among_them():
    def seconds(c, instance, seed):
        return int(instance) * 100 ** abs(c["x"] - 0.7) * luck(c, seed).lognormvariate(0, 0.1)

    given = {"seeds": 1, "instances": 3, "x": (0, 1), "longest": 1000}
    (best,), (runs,) = answers(seconds, 80, may_cap=True, **given)
    assert abs(best["x"] - 0.7) < 0.05 and runs.capped.any()
    _, (uncapped,) = answers(seconds, 80, **given)
    assert runs.cost[runs.capped].max() < uncapped.cost.max() and not uncapped.capped.any()


def test_draws_survive_a_covariance_that_is_not_positive():
    search = ModelSearch(problem_with(x=(0, 1)))
    history = searched(search, lambda c, *_: c["x"], 12)[1]
    belief = Belief(search.surrogate.fit(history).goal, np.array([[0.1], [0.2], [0.3]]))
    belief.covariance = np.array([[1, 1, 0], [1, 1 - 1e-9, 0], [0, 0, 4]])
    draws = belief.draws(4000, np.random.default_rng(0))
    assert np.cov(draws) == pytest.approx(belief.covariance, abs=0.3)


def test_the_first_candidate_has_run_and_is_near_the_optimum():
    def cost(c, instance, seed):
        return 1 + (c["x"] - 0.3) ** 2 + luck(c, seed).gauss(0, 0.01)

    for best, runs in zip(*answers(cost, 30, instances=2, x=(0, 1)), strict=True):
        assert abs(best["x"] - 0.3) < 0.1 and best["x"] in {
            float(c["x"]) for c in runs.configurations
        }
