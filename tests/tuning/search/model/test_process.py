from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy.stats import multivariate_normal

from tests.tuning.search.model.surfaces import AXES, SCALES, fitted, loss, runs_of, settle
from vrptune.tuning.search.model import process as process_module
from vrptune.tuning.search.model.checking import cross_validate
from vrptune.tuning.search.model.kernel import LEVEL_VARIANCE, Kernel, Likelihood
from vrptune.tuning.search.model.process import Belief


def textbook(kernel, points, instances, blocks):
    """The prior mean and covariance of single runs, without their own noise, and that noise."""
    features, noise = kernel.features(points), kernel.noise[instances]
    matrix = (
        kernel.covariance(features, features)
        * kernel.between_instances[np.ix_(instances, instances)]
    )
    matrix += LEVEL_VARIANCE * np.equal.outer(instances, instances)
    alike = kernel.seed_share * np.equal.outer(blocks, blocks) + (1 - kernel.seed_share) * np.eye(
        len(noise)
    )
    return features.mean * kernel.loadings[instances], matrix, alike * np.outer(noise, noise)


@pytest.mark.parametrize("trends", [(), (loss, lambda points: points[:, 1])])
def test_the_likelihood_is_a_normal_density_and_its_gradient_is_true(trends):
    rng, axes = np.random.default_rng(len(trends)), replace(AXES, trends=trends)
    runs = fitted(runs_of(rng, count=30)).sample
    runs.points[:3] = runs.points[3]
    settings = rng.normal(0, 0.5, len(Kernel.start(AXES, len(SCALES)).settings))
    value, gradient = (likelihood := Likelihood(axes, runs))(settings)
    mean, matrix, noise = textbook(Kernel(axes, settings), runs.points, runs.instances, runs.blocks)
    density = multivariate_normal(mean, matrix + noise).logpdf(runs.scores)
    assert value == pytest.approx(-density - 15 * np.log(2 * np.pi), abs=1e-3)
    steps = 1e-5 * np.eye(len(settings))
    slopes = [
        (likelihood(settings + step)[0] - likelihood(settings - step)[0]) / 2e-5 for step in steps
    ]
    assert gradient == pytest.approx(slopes, abs=1e-3)


def test_a_matrix_that_rounding_left_indefinite_still_has_a_true_factor():
    runs = fitted(runs_of(np.random.default_rng(0), count=30)).sample
    matrix = np.full((len(runs), len(runs)), 1e12) - 1e4 * np.eye(len(runs))
    factor = Kernel.start(AXES, len(SCALES)).factor(matrix.copy(), runs)
    assert factor.diagonal().min() > 0 and factor @ factor.T == pytest.approx(matrix, rel=1e-5)


def test_a_belief_is_the_textbook_posterior():
    rng = np.random.default_rng(0)
    process, points = fitted(runs_of(rng, count=40, noise=0.5)), settle(AXES.sample(4, rng))
    runs, count = process.sample, len(SCALES)
    mean, matrix, noise = textbook(
        process.kernel,
        np.vstack([runs.points, points.repeat(count, axis=0)]),
        np.append(runs.instances, np.tile(range(count), 4)),
        np.append(runs.blocks, [-1] * 4 * count),
    )
    gain = np.linalg.solve((matrix + noise)[:40, :40], matrix[:40, 40:]).T
    sums = np.kron(np.eye(4), process.goal.slopes)
    covariance = sums @ (matrix[40:, 40:] - gain @ matrix[:40, 40:]) @ sums.T
    belief, changes = Belief(process.goal, points), np.eye(4) - np.eye(4)[0]
    assert belief.scores.ravel() == pytest.approx(
        mean[40:] + gain @ (runs.scores - mean[:40]), abs=1e-3
    )
    assert belief.deviation**2 == pytest.approx(covariance.diagonal(), rel=1e-3)
    expected = changes @ covariance @ changes.T
    assert changes @ belief.covariance @ changes.T == pytest.approx(expected, abs=1e-4)
    assert belief.deviation_from_first**2 == pytest.approx(expected.diagonal(), abs=1e-4)


def test_cross_validation_passes_a_real_surface():
    check = cross_validate(fitted(runs_of(np.random.default_rng(0), count=100)))
    assert check.predicts and check.correlation > 0.8


def test_cross_validation_seldom_passes_noise():
    noisy = (runs_of(np.random.default_rng(seed), lambda p: 0, 60) for seed in range(20))
    assert sum(cross_validate(fitted(runs)).predicts for runs in noisy) <= 2


def test_seeds_that_met_different_regions_do_not_pass_for_an_effect():
    runs = runs_of(rng := np.random.default_rng(0), count=120)
    seeds = (5 * runs.points[:, 1]).astype(int)
    costs = SCALES[runs.instances] * rng.normal(size=5)[seeds]
    assert not cross_validate(fitted(replace(runs, seeds=seeds, costs=costs))).predicts


def test_a_process_that_cannot_hold_all_runs_merges_those_of_one_point(monkeypatch):
    monkeypatch.setattr(process_module, "MOST_ROWS", 100)
    rng = np.random.default_rng(0)
    runs = runs_of(rng, count=120, noise=0)
    runs = type(runs)(*(column.repeat(3, axis=0) for column in astuple(runs)[:5]))
    runs.costs[:] += SCALES[runs.instances] * rng.normal(0, 0.1, 360)
    process, points = fitted(replace(runs, seeds=np.arange(360))), settle(AXES.sample(50, rng))
    assert len(process.posterior.instances) == 100
    assert np.median(abs(process.goal.mean(points) - loss(points) + 9)) < 0.1
