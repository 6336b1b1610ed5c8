import json
from functools import cache

import numpy as np
import pytest

import vrptune
from tests import naive
from tests.support import SOLOMON, write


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
