import math

import numpy as np
import pytest

from vrptune.tuning.history.leaders import course, leaders
from vrptune.tuning.history.limits import Limit, is_surely_past, measure_means, violations
from vrptune.tuning.history.measure import COST
from vrptune.tuning.history.table import History, Row

SMALL = [Limit("size", 50)]
SIZES = {"noisy": [45, 57, 51], "far": [65, 77, 71], "exact": [50.1, 50.1]}


def runs_of(*runs):
    """Each is (x, instance, cost, size)."""
    return History(
        tuple(
            Row(
                {"x": x},
                instance,
                seed,
                cost,
                "failed" if cost == math.inf else "measured",
                measures={} if size is None else {"size": size},
            )
            for seed, (x, instance, cost, size) in enumerate(runs)
        )
    )


def test_instances_weigh_alike_in_a_mean_and_failures_not_at_all():
    runs = runs_of(("a", "i", 1, 10), ("a", "i", 1, 20), ("a", "j", 1, 45), ("a", "j", math.inf, 0))
    assert measure_means(runs, "size") == [30]


@pytest.mark.parametrize(("sizes", "mean"), [((1, 100, 2), 101), ((-10, 90, -9), 41)])
def test_one_that_met_only_a_small_instance_is_not_taken_for_small(sizes, mean):
    cells = ("a", "small"), ("a", "large"), ("b", "small")
    runs = runs_of(*((*cell, 1, size) for cell, size in zip(cells, sizes, strict=True)))
    assert measure_means(runs, "size")[1] == pytest.approx(mean, rel=0.01)


@pytest.mark.parametrize("size", [lambda x, i: x * i, lambda x, i: x + i])
def test_an_instance_scales_a_measure_or_shifts_it_as_the_runs_show(size):
    cells = [(0, 1), (0, 9), (4, 1), (4, 9), (7, 1), (7, 9), (5, 1)]
    runs = runs_of(*((str(x), str(i), 1, size(x, i)) for x, i in cells))
    assert measure_means(runs, "size")[-1] == pytest.approx(size(5, 5))


def test_a_mean_is_surely_past_a_limit_only_beyond_its_noise():
    runs = runs_of(*((x, "i", 1, size) for x, sizes in SIZES.items() for size in sizes))
    assert [is_surely_past(runs, SMALL, {"x": x}) for x in SIZES] == [False, True, True]


def test_a_mean_on_the_limit_meets_it_from_either_side():
    runs = runs_of(*[("a", "i", 1, 0.1)] * 3, ("b", "i", 1, 0.1001))
    assert list(violations(runs, [Limit("size", 0.1), Limit("size", 0.1, False)]) > 0) == [0, 1]


def test_a_configuration_without_the_measure_does_not_meet_its_limit():
    runs = runs_of(("a", "i", 1, 10), ("b", "i", 1, None))
    asked = [{"x": "never run"}, {"x": "b"}, {"x": "a"}]
    assert list(violations(runs, SMALL, asked)) == [np.inf, np.inf, 0]
    assert not violations(runs, [], asked).any()


def test_leaders_past_a_limit_come_last_and_the_nearest_first():
    runs = runs_of(
        ("far", "i", 1, 90), ("near", "i", 2, 60), ("poor", "i", 4, 1), ("a", "i", 3, 50)
    )
    found = leaders(runs, "mean", COST, SMALL)
    assert [leader.configuration["x"] for leader in found] == ["a", "poor", "near", "far"]
    assert [leader.meets_limits for leader in found] == [True, True, False, False]
    assert list(course(runs, "mean", COST, SMALL)["runs"]) == [3, 4]
