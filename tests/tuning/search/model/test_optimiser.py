from dataclasses import replace

import numpy as np
import pytest

from tests.tuning.search.model.surfaces import SCALES, fitted, loss, runs_of, searched, settle
from vrptune.tuning.search.model.allocation import Allocation
from vrptune.tuning.search.model.design import informative
from vrptune.tuning.search.model.optimiser import Optimiser, winners
from vrptune.tuning.search.model.process import Belief
from vrptune.tuning.search.model.survey import Survey


@pytest.fixture(scope="module")
def search():
    return searched(0)


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def test_the_best_point_is_near_the_optimum_and_its_contenders_are_good(search, rng):
    assert loss(search.best(rng)[None]) < 0.05
    pool, draws = search.contenders(20, rng)
    chosen = winners(draws, 20)
    assert len(set(chosen)) == 20 and np.median(loss(pool[chosen])) < 0.15


def test_informative_points_settle_more_than_the_best_points_run_again(rng):
    search = searched(1, count=60, noise=0.3)
    rivals = search.neighbours(search.seen[0])

    def doubt_after(points):
        count = len(rivals)
        joint = Belief(search.objective, np.vstack([rivals, points])).covariance
        links = (joint[:count] - joint[0])[:, count:]
        measured = joint[count:, count:] + search.objective.noise * np.eye(len(points))
        return -np.trace(links @ np.linalg.solve(measured, links.T))

    chosen = informative(search, 20, rng)
    assert len(chosen) == 20 and np.array_equal(
        settle(np.nan_to_num(chosen)), chosen, equal_nan=True
    )
    assert doubt_after(chosen) < 1.5 * doubt_after(search.seen[:20]) < 0


def test_a_surface_with_ripples_is_less_smooth(rng):
    runs = runs_of(rng, count=200)
    ripples = np.sin(7 * runs.points[:, 1] + 7 * runs.points[:, 2]) * SCALES[runs.instances]
    rugged = fitted(replace(runs, costs=runs.costs + 20 * ripples))
    assert rugged.smoothness < 0.45 < fitted(runs).smoothness


def test_caution_keeps_the_best_point_nearer_to_the_runs():
    search = searched(1, count=24, noise=0.3)
    bold, usual = (search.best(np.random.default_rng(0), *own) for own in ([0], []))
    doubts = Belief(search.objective, np.array([search.seen[0], bold, usual])).deviation_from_first
    assert doubts[2] < doubts[1]


def test_no_forbidden_point_is_named_or_run(rng):
    runs = runs_of(rng)
    runs.points[:, 1] = runs.points[:, 1] / 2 + 0.5

    def forbidding(points):
        return np.where(points[:, [1]] < 0.5, np.nan, settle(points))

    search = Optimiser(fitted(runs).goal, forbidding)
    named = [
        search.favourites(3, rng),
        search.contenders(9, rng)[0],
        search.neighbours(search.seen[0]),
    ]
    assert (np.vstack(named)[:, 1] >= 0.5).all()


def test_a_point_that_failed_once_is_never_named_however_good_its_other_runs(rng):
    runs = runs_of(rng, count=60)
    runs.points[:24] = optimum = [1, 0.3, 0.75, 0.8, 0.5]
    runs.costs[:24] = [np.inf, *(-12 * SCALES[runs.instances[1:24]])]
    search = Optimiser(fitted(runs).goal, settle)
    assert search.seen[-1].tolist() == optimum
    assert (
        optimum not in np.vstack([search.favourites(9, rng), search.contenders(9, rng)[0]]).tolist()
    )


def test_axes_that_are_not_free_keep_values_that_ran(search, rng):
    best = replace(search, free=np.arange(5) != 1).best(rng)
    assert best[1] in search.seen[:, 1]


def test_neighbours_differ_in_one_active_parameter(search):
    point, *others = search.neighbours(np.array([0, 0.3, 0.75, np.nan, 0.5]))
    assert len(others) > 15 and ((abs(np.array(others) - point) > 0).sum(axis=1) == 1).all()


def test_the_pool_of_instances_is_small_and_grows(rng):
    def used(earlier):
        return set(Allocation(rng.permutation(1000), 300, np.array(earlier), rng).evenly(200))

    assert len(first := used([7, 7, 7])) == 6 and 7 in first
    assert len(used([7] * 299)) == 14


def test_importance_is_that_of_the_surface(search):
    survey = Survey(search)
    assert survey.total.argmax() == 1 and survey.total[4] < 0.01 < survey.total[0]


def test_the_pair_that_interacts_comes_first():
    def twisted(points):
        return 3 * (points[:, 1] - 0.5) * (points[:, 4] - 0.5) + 0.3 * points[:, 2]

    first, second = Survey(searched(3, surface=twisted)).pairs(2)
    assert first.axes == (1, 4) and first.strength > 0.5 > 5 * second.strength
