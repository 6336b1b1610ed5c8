from dataclasses import replace

import numpy as np
import pytest

from tests.tuning.search.model.surfaces import AXES, SCALES, loss, runs_of, settle
from vrptune.tuning.search.model.scores import Runs, score


def sampled(seed, count=60, **options):
    rng = np.random.default_rng(seed)
    return runs_of(settle(AXES.sample(count, rng)), rng, **options)


def agreement(scores):
    return np.corrcoef(scores.values, loss(scores.points))[0, 1]


def test_instances_of_very_different_scale_count_alike():
    scores = score(sampled(0))
    assert agreement(scores) > 0.95
    assert np.ptp(np.log(scores.scale.spreads / SCALES)) < 1


def test_hard_instances_that_only_the_good_met_do_not_make_those_look_bad():
    rng = np.random.default_rng(1)
    quality = np.linspace(0, 3, 30)
    rows = [(k, i) for k in range(30) for i in range(12 if k < 6 else 4)]
    point, instance = np.array(rows).T
    costs = quality[point] + 50 * instance - 900 + rng.normal(0, 0.2, len(rows))
    scores = score(Runs(quality[point, None] / 3, instance, 0 * instance, costs))
    assert np.corrcoef(scores.values, quality)[0, 1] > 0.95


def test_what_a_seed_does_to_all_is_taken_out():
    rng = np.random.default_rng(2)
    quality, luck = np.linspace(0, 1, 20), rng.normal(0, 1, 12)
    point, seed = np.array([(k, s) for k in range(20) for s in rng.permutation(12)[:5]]).T
    costs = quality[point] + luck[seed] + rng.normal(0, 0.05, len(seed)) - 9
    scores = score(Runs(quality[point, None], 0 * seed, seed, costs))
    assert np.corrcoef(scores.values, quality)[0, 1] > 0.9


def test_one_huge_penalty_leaves_the_other_scores_alone():
    runs = sampled(3)
    runs.costs[0] = 1e15
    scores = score(runs)
    assert np.corrcoef(scores.values[1:], loss(scores.points[1:]))[0, 1] > 0.93
    assert scores.values[0] > score(sampled(3)).values[0] + 2
    assert np.ptp(np.log(scores.scale.spreads / SCALES)) < 1


def test_an_instance_that_nearly_all_solve_alike_does_not_outweigh_the_others():
    rng = np.random.default_rng(9)
    point, instance = np.repeat(np.arange(30), 6), np.tile(np.arange(6), 30)
    quality, misses = np.linspace(0, 0.1, 30), 1e-3 * (np.arange(30) % 3 == 0)
    hard = quality[point] + rng.normal(0, 0.02, 180)
    costs = np.where(instance < 2, misses[point] + rng.normal(0, 1e-6, 180), hard) - 1
    scores = score(Runs(10 * quality[point, None], instance, 0 * instance, costs))
    assert np.corrcoef(scores.values, quality)[0, 1] > 0.9


def test_a_point_with_a_rejected_run_is_worse_than_any_other():
    runs = sampled(4)
    best = loss(runs.points).argmin()
    runs.costs[best] = np.inf
    scores = score(runs)
    assert scores.rejected.sum() == 1
    assert scores.values[scores.rejected] > scores.values[~scores.rejected].max()
    assert scores.is_rejected(runs.points[[best, best + 4]]).tolist() == [True, False]


def test_a_capped_run_counts_as_more_than_its_bound():
    runs = sampled(5)
    capped = np.arange(len(runs.costs)) < 4
    plain, bounded = score(runs), score(replace(runs, capped=capped))
    assert (
        bounded.values[0] - bounded.values[1:].mean()
        > plain.values[0] - plain.values[1:].mean() + 0.5
    )


def test_costs_that_multiply_are_scored_by_their_logarithms_and_others_are_not():
    runs, rng = sampled(6), np.random.default_rng(6)
    times = np.exp(2 * loss(runs.points) + rng.normal(0, 0.6, len(runs.costs)))
    scores = score(replace(runs, costs=SCALES[runs.instances] * times))
    assert scores.scale.offset == 0
    good = loss(scores.points) < 1
    expected = SCALES.mean() * np.exp(2 * loss(scores.points[good]))
    assert np.median(scores.scale.cost(scores.values[good]) / expected) == pytest.approx(
        1, abs=0.15
    )
    errors = 0.3 + loss(runs.points) + rng.normal(0, 0.05, len(runs.costs))
    assert score(replace(runs, costs=errors)).scale.offset is None


def test_all_instances_of_a_deterministic_target_give_an_exact_score():
    runs = sampled(7, each=8)
    assert (score(replace(runs, exact_after=8)).weights > 100 * score(runs).weights).all()


@pytest.mark.parametrize("cost", [0.0, 5.0, -1e300])
@pytest.mark.parametrize("each", [1, 4])
def test_equal_costs_give_equal_finite_scores(cost, each):
    runs = sampled(8, each=each)
    scores = score(replace(runs, costs=np.full(len(runs.costs), cost)))
    assert np.ptp(scores.values) == 0
    assert np.isfinite(scores.weights).all() and (scores.weights > 0).all()
