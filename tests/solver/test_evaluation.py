import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import vrptune
from tests import naive
from tests.support import SOLOMON, write
from vrptune.solver.evaluation import is_on_time


def test_all_published_solutions(data):
    files = {
        p.stem: p
        for name in ("solomon", "homberger200")
        for p in (data / "instances" / name).iterdir()
    }
    read = cache(lambda name: vrptune.read_instance(files[name]))
    solutions = list(map(json.loads, (data / "published/solutions.jsonl").read_text().splitlines()))
    assert len(solutions) == 2179
    for stated in solutions:
        result = vrptune.evaluate(read(stated["instance"]), stated["routes"])
        assert (result.faults, result.distance, result.waiting) == (
            (),
            stated["distance"],
            stated["waiting"],
        )
    assert all(read(name).category == name[0] for name in files)


def test_agrees_with_the_slow_twin():
    for seed in range(40):
        instance = naive.random_instance(seed, 8)
        routes = naive.random_routes(instance, np.random.default_rng(seed))
        result = vrptune.evaluate(instance, routes)
        scaled = round(result.distance * instance.scale), round(result.waiting * instance.scale)
        assert scaled == naive.objectives(instance, routes)


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([[1, 2]], "customer 3 is served 0 times"),
        ([[2, 1], [3]], "route 1 is late at customer 1"),
        ([[1, 2, 3]], "route 1 is over capacity"),
        ([[1], [2], [3], [3]], "4 routes for 3 vehicles"),
        ([[1, 2], [4]], "no customer 4"),
    ],
)
def test_faults_are_named(tmp_path, routes, fault):
    result = vrptune.evaluate(vrptune.read_instance(write(tmp_path / "tiny", SOLOMON)), routes)
    assert not result.feasible
    assert fault in " ".join(result.faults)


@pytest.mark.parametrize(("due", "on_time"), [("5", True), ("4.9", False)])
def test_a_window_closes_on_the_tick(tmp_path, due, on_time):
    text = SOLOMON.replace("1 3 4 10 10 20 2", "1 3 4 10 0 5 2")
    instance = vrptune.read_instance(write(tmp_path / "tiny", text))
    closing = instance.due.copy()
    closing[1] = round(float(due) * instance.scale)
    assert closing[1] == instance.distance[0, 1] - (not on_time)
    instance = replace(instance, due=closing)
    assert vrptune.evaluate(instance, [[1, 2], [3]]).feasible == on_time
    assert is_on_time(instance, [1, 2]) == on_time
