"""What holds for every kind of search."""

import random
from statistics import mean

import pytest

from tests.tuning.search.loop import problem_with, searched
from vrptune.tuning.history.table import History
from vrptune.tuning.search.model.policy import ModelSearch
from vrptune.tuning.search.random import RandomSearch

KINDS = [ModelSearch, RandomSearch]


def loss(c):
    return 9 * (c["x"] - 0.3) ** 2 + 4 * (c["y"] - 0.8) ** 2 + (c["mode"] != "b")


def cost(c, instance, seed):
    return int(instance) * (1 + loss(c)) * random.Random(f"{c}{seed}").lognormvariate(0, 0.05)


def problem(seed=0):
    return problem_with(3, x=(0, 1), y=(0, 1), mode={"a", "b", "c"}, seed=seed)


def test_the_model_beats_random_search():
    by_model, at_random = (
        mean(loss(searched(kind(problem(seed)), cost, 60)[0]) for seed in range(4))
        for kind in KINDS
    )
    assert by_model < 0.05 and 4 * by_model < at_random < 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_search_keeps_to_its_runs_and_can_be_asked_before_it_is_told(kind):
    search = kind(problem())
    first = search.ask(History(), [], 100)
    second = search.ask(History(), first, 100)
    assert first and second and not {repr(t) for t in first} & {repr(t) for t in second}
    assert not search.candidates(History()) and len(searched(search, cost, 17)[1]) == 17


@pytest.mark.parametrize("kind", KINDS)
def test_no_question_changes_a_later_answer(kind):
    asked = kind(problem())
    history = searched(asked, cost, 40)[1]
    asked.candidates(History(history.rows[:23]))
    assert asked.ask(history, [], 50) == kind(problem()).ask(history, [], 50)
    assert asked.candidates(history) == kind(problem()).candidates(history)
