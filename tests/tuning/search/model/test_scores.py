import numpy as np
import pytest

from vrptune.tuning.search.model.scores import Runs, Scale


def scale_of(costs, instances=None, capped=None):
    count = len(costs)
    instances = np.zeros(count, int) if instances is None else np.array(instances)
    capped = np.zeros(count, bool) if capped is None else np.array(capped, bool)
    runs = Runs(np.zeros((count, 1)), instances, np.arange(count), np.array(costs, float), capped)
    return Scale(runs, np.ones(instances.max() + 1))


def cost_at(scale, scores, noise=1e-3, instances=1):
    return scale.expectations(np.full(instances, noise))(np.tile(np.c_[scores], instances))


@pytest.mark.parametrize("draw", ["normal", "lognormal", "standard_cauchy"])
def test_scores_keep_the_order_have_light_tails_and_lead_back_to_the_costs(draw):
    costs = np.sort(getattr(np.random.default_rng(0), draw)(size=200))
    scale = scale_of(costs)
    assert (np.diff(scale.scores) > 0).all() and scale.scores.max() < 5
    assert cost_at(scale, scale.scores)[20:-20, 0] == pytest.approx(costs[20:-20], abs=0.15)


def test_instances_of_very_different_scale_get_the_same_scores():
    costs = np.random.default_rng(1).normal(size=100)
    small, large = scale_of([*costs, *1e6 * costs - 5], [0] * 100 + [1] * 100).scores.reshape(2, -1)
    assert small == pytest.approx(large, abs=0.01)


def test_the_expected_cost_counts_rare_disasters_in_full():
    costs = np.random.default_rng(2).lognormal(0, 0.1, 400) * np.where(np.arange(400) % 20, 1, 100)
    scale = scale_of(costs)
    expected = cost_at(scale, [scale.scores.mean()], scale.scores.std())
    assert expected == pytest.approx(costs.mean(), rel=0.35) and costs.mean() > 5


def test_no_gain_on_the_other_instances_pays_for_a_failure():
    scale = scale_of([1, 2, np.inf, 10, 30, 50], [0, 0, 0, 1, 1, 1])
    assert cost_at(scale, scale.scores[2:3] + 0.1, instances=2)[0, 0] >= 2 + 40


def test_a_capped_run_counts_as_those_that_passed_its_bound():
    scores = scale_of([1, 2, 2.5, 6, 7, 8, 9], capped=[0, 0, 1, 0, 0, 0, 1]).scores
    assert scores[2] == scores[4] and scores.argmax() == 6


def test_no_cost_is_predicted_under_a_floor_or_under_zero_where_all_are_positive():
    assert cost_at(scale_of([-8, -8, -8, -3, 1]), [-6]) == -8
    assert cost_at(scale_of([-8, -7, -6, -3, 1]), [-6]) < -8
    assert 0 < cost_at(scale_of([0.1, 5, 60, 70]), [-6]) < 0.1


@pytest.mark.parametrize("cost", [0, -3, 1e300])
def test_equal_costs_give_equal_finite_scores(cost):
    scale = scale_of([cost] * 5, [0, 0, 0, 1, 2])
    assert not scale.scores.any() and np.ptp(cost_at(scale, [-2, 2], 0.5, 3)) == 0
