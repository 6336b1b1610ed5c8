import math
import random
from statistics import median

import numpy as np
import pytest

from tests.tuning.search.loop import problem_with, searched
from vrptune.tuning.history.table import History, Row
from vrptune.tuning.search.model.policy import ModelSearch

NAMES = "abcdefg"


def bowl(c, instance="", seed=0, centre=0.25):
    noise = random.Random(f"{c} {seed}").gauss(0, 0.003) if seed else 0
    return sum((float(value) - centre) ** 2 for value in c.values()) + noise


def known(cost, low=0, high=1):
    draw = random.Random(1)
    points = [{name: str(draw.uniform(low, high)) for name in NAMES} for _ in range(200)]
    return History(tuple(Row(point, "elsewhere", 0, cost(point)) for point in points))


def regret(runs, *sources):
    space = dict.fromkeys(NAMES, (0, 1))
    problems = (problem_with(seed=seed, known=list(sources), **space) for seed in range(3))
    return median(bowl(searched(ModelSearch(problem), bowl, runs)[0]) for problem in problems)


@pytest.fixture(scope="module")
def cold():
    return regret(16)


def test_runs_on_another_scale_and_partly_outside_the_space_save_runs(cold):
    assert regret(16, known(lambda c: 1000 * bowl(c) - 5000, -0.5, 1)) < cold / 4


def test_misleading_runs_are_overruled():
    misleading = known(lambda c: bowl(c, centre=0.9))
    assert regret(60, misleading) < 0.05 < bowl(dict.fromkeys(NAMES, 0.9))


def test_a_good_source_is_told_from_a_bad_one(cold):
    assert regret(16, known(lambda c: -bowl(c)), known(bowl)) < cold / 2


def test_runs_from_elsewhere_set_no_level():
    search = ModelSearch(problem_with(known=[known(bowl)], **dict.fromkeys(NAMES, (0, 1))))
    history = searched(search, lambda *run: 50 + bowl(*run), 30)[1]
    predicted = search.surrogate.predict(history, search.candidates(history)).mean
    assert len(history) == 30 and np.all(predicted > 49)


def test_a_source_that_says_nothing_of_the_runs_is_dropped():
    def unrelated(c):
        return math.cos(9 * float(c["a"]))

    space = dict.fromkeys(NAMES, (0, 1))
    search = ModelSearch(problem_with(known=[known(unrelated), known(bowl)], **space))
    history = searched(search, bowl, 30)[1]
    assert search.surrogate.fit(history).axes.trends == (search.surrogate.transfers[1].trend,)
