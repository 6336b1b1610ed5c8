import math

import numpy as np
import pytest
from scipy import stats

from tests.tuning.search.model.surfaces import AXES, loss, searched, settle
from vrptune.tuning.search.model import process
from vrptune.tuning.search.model.checking import cross_validate
from vrptune.tuning.search.model.kernel import Evidence, Kernel, Likelihood


def small_case(seed):
    rng = np.random.default_rng(seed)
    points = settle(AXES.sample(12, rng))
    evidence = Evidence(points, rng.normal(size=12), rng.uniform(0.1, 1, 12), rng.random(12))
    return Kernel(AXES, rng.normal(0, 0.5, len(Kernel.prior(AXES).settings))), evidence, rng


def slow_covariance(kernel, one, other):
    joint, *_, nugget, _ = kernel._shared
    distance = 0.0
    for axis, (a, b) in enumerate(zip(one, other, strict=True)):
        a, b = (0.5 if math.isnan(value) else value for value in (a, b))
        square = 0.5 * (a != b) if AXES.unordered[axis] else (a - b) ** 2
        distance += square * kernel.inverse_lengths[axis] ** 2
    reach = math.sqrt(5 * distance)
    shapes = AXES.shapes(np.array([one, other])) * kernel.curve_sizes[AXES.shape_axes]
    matern = joint**2 * (1 + reach + reach**2 / 3) * math.exp(-reach)
    return matern + nugget**2 * (distance == 0) + shapes[0] @ shapes[1] + 1


def slow_matrix(kernel, ones, others):
    return np.array([[slow_covariance(kernel, a, b) for b in others] for a in ones])


@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood_is_a_normal_density_and_its_gradient_is_true(seed):
    kernel, evidence, _ = small_case(seed)
    likelihood = Likelihood(AXES, evidence)
    value, gradient = likelihood(kernel.settings)
    matrix = slow_matrix(kernel, evidence.points, evidence.points)
    matrix += np.diag(kernel.noise(evidence.variances, evidence.excess))
    density = stats.multivariate_normal(kernel.mean(evidence.points), matrix)
    assert value + 6 * math.log(2 * math.pi) == pytest.approx(-density.logpdf(evidence.values))
    steps = 1e-5 * np.eye(len(gradient))
    rises = [likelihood(kernel.settings + s)[0] - likelihood(kernel.settings - s)[0] for s in steps]
    assert gradient == pytest.approx(np.array(rises) / 2e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_a_belief_is_the_textbook_posterior(seed):
    kernel, evidence, rng = small_case(seed)
    points = np.vstack([settle(AXES.sample(4, rng)), evidence.points[:1]])
    belief = process.Belief(process.Posterior(kernel, evidence), points, 3, 2)
    known = slow_matrix(kernel, evidence.points, evidence.points)
    known += np.diag(kernel.noise(evidence.variances, evidence.excess))
    across = slow_matrix(kernel, points, evidence.points)
    pull = np.linalg.solve(known, evidence.values - kernel.mean(evidence.points))
    left = 4 * (slow_matrix(kernel, points, points) - across @ np.linalg.solve(known, across.T))
    assert belief.mean == pytest.approx(3 + 2 * (kernel.mean(points) + across @ pull))
    assert belief.covariance(slice(None)) == pytest.approx(left, abs=1e-8)
    assert belief.variance == pytest.approx(left.diagonal())
    assert belief.deviation_from_first[2] ** 2 == pytest.approx(
        left[0, 0] + left[2, 2] - 2 * left[0, 2]
    )


def test_cross_validation_passes_a_real_surface():
    check = cross_validate(searched(0, count=40).process)
    assert check.predicts and check.correlation > 0.8


def test_cross_validation_seldom_passes_noise():
    flat = [searched(seed, lambda points: 0 * points[:, 0], count=30) for seed in range(20)]
    assert sum(cross_validate(search.process).predicts for search in flat) <= 3


def test_a_process_that_cannot_hold_all_points_still_predicts(monkeypatch):
    monkeypatch.setattr(process, "MOST_POINTS", 60)
    monkeypatch.setattr(process, "MOST_POINTS_FOR_SETTINGS", 40)
    fitted = searched(1, count=200).process
    points = settle(AXES.sample(100, np.random.default_rng(9)))
    assert len(fitted.sample.values) == 40
    assert stats.spearmanr(fitted.mean(points), loss(points)).statistic > 0.9
