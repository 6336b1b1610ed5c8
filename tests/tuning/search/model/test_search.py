import numpy as np
import pytest

from tests.tuning.search.model.surfaces import AXES, loss, runs_of, searched, settle
from vrptune.tuning.search.model.allocation import allocate
from vrptune.tuning.search.model.design import contest, next_points
from vrptune.tuning.search.model.process import Process
from vrptune.tuning.search.model.scores import score
from vrptune.tuning.search.model.search import Search
from vrptune.tuning.search.model.views import Survey, curve


@pytest.fixture(scope="module")
def search():
    return searched(0)


def test_the_best_point_is_better_than_any_that_ran(search):
    best = search.best()
    assert loss(best[None])[0] < min(0.02, loss(search.process.scores.points).min())
    assert (best[0], best[2]) == (1, 0.75)


def test_no_forbidden_point_is_named_or_run(search):
    def forbidding(points):
        return np.where(points[:, [1]] < 0.5, np.nan, settle(points))

    seen = search.process.scores.points
    rng = np.random.default_rng(0)
    fitted = Process(AXES, score(runs_of(seen[seen[:, 1] >= 0.5], rng)))
    limited = Search(fitted, forbidding)
    points = np.vstack([limited.best(), next_points(limited, 30, 4, rng)])
    assert (points[:, 1] >= 0.5).all() and points[0, 1] < 0.55
    assert (np.isnan(points[:, 3]) == (points[:, 0] != 1)).all()
    assert np.isin(points[:, 2], AXES.values[2]).all()


def test_axes_that_are_not_free_keep_values_that_ran(search):
    best = Search(search.process, settle, np.arange(5) != 1).best()
    assert best[1] in search.process.scores.points[:, 1]


def test_a_round_settles_the_open_questions_better_than_good_or_random_points():
    search, rng = searched(2, count=30, noise=0.2), np.random.default_rng(0)
    rivals, chances = contest(search, rng)

    def doubt(points):
        belief = search.process.belief(np.vstack([rivals, points]))
        whole, count = belief.covariance(slice(None)), len(rivals)
        links = whole[:count, count:] - whole[0, count:]
        told = whole[count:, count:] + np.diag(search.process.noise(belief.mean[count:], 4))
        explained = (links * np.linalg.solve(told, links.T).T).sum(axis=1)
        return chances @ np.sqrt(abs(belief.deviation_from_first[:count] ** 2 - explained))

    chosen = doubt(next_points(search, 30, 4, rng))
    assert chosen < 0.8 * doubt(settle(AXES.sample(30, rng)))
    assert chosen < 0.95 * doubt(rivals[rng.choice(len(rivals), 30, p=chances / chances.sum())])


def test_each_instance_gets_as_many_runs_from_all_over_the_round(search):
    points = np.tile([1, 0.1, 0.75, 0.8, 0.5], (16, 1))
    points[1::2, 1] = 0.9
    barred = np.zeros((16, 8), bool)
    chosen = allocate(search.process, points, 4, barred)
    for side in (chosen[::2], chosen[1::2]):
        assert np.bincount(np.concatenate(side)).tolist() == [4] * 8
    barred[0, 2:] = True
    assert allocate(search.process, points, 4, barred)[0].tolist() == [0, 1]


def test_importance_and_curves_are_those_of_the_surface(search):
    survey = Survey(search)
    assert survey.total.argmax() == 1 and survey.total[4] < 0.01 < survey.total[2]
    own = curve(search, search.best(), 1)
    assert own.shares[own.scores.argmin()] == pytest.approx(0.3, abs=0.07)
    assert own.deviations.min() < 1e-4 < own.deviations.max()


def test_the_pair_that_interacts_comes_first():
    def twisted(points):
        return 2 * (points[:, 1] - 0.5) * (points[:, 4] - 0.5) + 0.3 * points[:, 2]

    first, second = Survey(searched(1, twisted)).pairs(2)
    assert first.axes == (1, 4)
    assert first.strength > 0.3 > 10 * second.strength
