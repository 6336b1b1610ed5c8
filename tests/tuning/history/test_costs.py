"""The one reading of costs."""

import math

import numpy as np
import pytest

from tests.tuning.in_process import SPACE, history_of
from vrptune.tuning.history.costs import Timing
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.targets.function import FunctionTarget

PENALISED = Timing(capping=True, longest=10, penalty=10)


@pytest.mark.parametrize(
    ("timing", "run", "read"),
    [
        (PENALISED, (10, 9.98, 10), (100, "capped")),
        (PENALISED, (9.9, 10, 10), (9.9, "measured")),
        (PENALISED, (4.2, 4, 4), (4.2, "capped")),
        (Timing(capping=True, longest=10), (10.3, 10, 10), (10.3, "capped")),
        (Timing(longest=10, penalty=10), (10, 10, 10), (10, "capped")),
        (Timing(longest=10), (500, 10, 10), (500, "measured")),
        (Timing(), (math.inf, None, math.inf), (math.inf, "failed")),
        (Timing(), (-math.inf, None, math.inf), (math.inf, "failed")),
    ],
)
def test_a_run_is_capped_and_penalised_by_its_cost_as_in_irace(timing, run, read):
    assert timing.read(*run) == read


def test_measured_seconds_count_only_where_time_is_budgeted_and_none_is_reported():
    assert [Timing().time(None, 5), Timing().time(2, 5), Timing().time(0, 5)] == [None, 2, 0.01]
    assert Timing(budgeted=True).time(None, 5) == PENALISED.time(None, 5) == 5


@pytest.mark.parametrize(
    ("costs", "failed"),
    [
        ([[10, 1e20], [9, 9]], [0, 1, 0, 0]),
        ([[1e20, 1e20], [9, 8]], [1, 1, 0, 0]),
        ([[1e12, 3e12], [9, 8]], [0, 0, 0, 0]),
        ([[1e-6, 1e8], [0, math.inf]], [0, 0, 0, 1]),
        ([[1e15, 1e15], [1e15, 1e15]], [0, 0, 0, 0]),
    ],
)
def test_a_huge_penalty_is_a_failure_also_in_a_view_of_it_alone(costs, failed):
    runs = history_of(({"x": str(k)}, i, 1, costs[i][k]) for i in (0, 1) for k in (0, 1))
    assert runs.failed.tolist() == failed
    assert runs.where(runs.failed).failed.all()


@pytest.mark.parametrize("sign", [1, -1])
def test_balanced_weights_undo_the_instances_scales_whoever_met_them(sign):
    # Only the good configurations meet the last instance, as in a race.
    scales, quality = [1, 10, 100], [1, 1.2, 30, 40]
    runs = history_of(
        ({"x": str(q)}, scale, 1, math.inf if q == 40 else sign * scale * q)
        for scale in scales
        for q in quality[: 2 if scale == 100 else 4]
    )
    assert runs.weights("balanced") * scales == pytest.approx([3 / 1.11] * 3, rel=1e-3)
    assert runs.weights("mean").tolist() == [1, 1, 1]


def test_costs_around_zero_are_sized_by_their_scatter():
    costs = {"a": [-2, 0, 4], "b": [-2, 1, 4], "far": [-102, -100, -96], "flat": [0, 0, 0]}
    runs = history_of(({"x": str(k)}, i, 1, own[k]) for i, own in costs.items() for k in range(3))
    assert runs.sizes([*costs, "unmet"]).tolist() == [20, 20, 100, 20, 20]


def test_equal_noise_near_zero_gives_equal_weights_and_a_finer_scale_keeps_its_own():
    rng, kinds = np.random.default_rng(0), [(0.5, 2), (2, 2), (6, 2), (12, 2), (0.001, 0.002)]
    runs = history_of(
        ({"x": str(k)}, i, 1, rng.normal(*own)) for i, own in enumerate(kinds) for k in range(40)
    )
    *alike, fine = runs.weights("balanced")
    assert max(alike) < 1.5 * min(alike) and 300 < fine / alike[0] < 1500


def test_costs_that_reach_zero_and_scatter_with_their_scale_still_count_alike():
    rng, scales = np.random.default_rng(0), np.geomspace(1, 1000, 10)
    runs = history_of(
        ({"x": str(k)}, i, 1, scale * rng.normal(1, 0.7))
        for i, scale in enumerate(scales)
        for k in range(40)
    )
    shares = runs.weights("balanced") * scales
    assert shares.max() < 2 * shares.min()


def test_a_finished_run_takes_the_place_of_a_capped_one_and_not_the_other_way():
    made = ((1, "capped"), (5, "measured"), (2, "capped"), (np.nan, "measured"))
    runs = history_of([*(({"x": "1"}, 0, 7, *own) for own in made), ({"x": "1"}, 0, 8, 6)])
    assert (runs.distinct().cost.tolist(), runs.distinct(True).cost.tolist()) == ([5, 6], [5])


@pytest.mark.parametrize(
    ("options", "stated", "goal"),
    [
        ({}, None, "balanced"),
        ({"testType": "F-test"}, "mean", "mean"),
        ({"testType": "t-test-holm"}, None, "mean"),
        ({"maxTime": "50"}, None, "mean"),
        ({"capping": "1"}, "balanced", "balanced"),
    ],
)
def test_the_goal_follows_the_scenario_unless_it_is_stated(options, stated, goal):
    assert Scenario("own", SPACE, FunctionTarget(), [], options, stated_goal=stated).goal == goal
