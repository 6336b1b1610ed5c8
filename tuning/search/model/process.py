"""The Gaussian process, fitted to runs, and what it believes of the goal."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, lapack, solve_triangular

from .axes import Axes, distinct_rows, is_among
from .disasters import Disasters
from .kernel import LEVEL_VARIANCE, Evidence, Features, Kernel, fit_kernel
from .scores import Runs, Scale

# Time grows with the cube of the rows, and the settings need many factorisations.
MOST_ROWS, _MOST_ROWS_FOR_SETTINGS = 2200, 650
# A later fit starts from the one before it. A first one of many rows takes its first steps on a few.
FIRST_STEPS, _LATER_STEPS, _ROWS_FOR_FIRST_STEPS = 25, 8, 200
# Points are predicted so many at a time, to bound the memory.
_CHUNK = 1000
# The goal's slope by an instance's score is taken over this step, at the best share of the points.
_STEP, _BEST_SHARE = 0.3, 0.2
# As a share of the prior variance. It covers the rounding in a posterior covariance.
_JITTER = 1e-7
_TINY = 1e-100
_EARLY_POINTS = 200


class Posterior:
    """A kernel conditioned on evidence."""

    def __init__(self, kernel: Kernel, evidence: Evidence) -> None:
        self.kernel, self.instances = kernel, evidence.instances
        self.features = kernel.features(evidence.points)
        between = kernel.between_instances[self.instances]
        surfaces = kernel.covariance(self.features, self.features)
        surfaces *= between[:, self.instances]
        self.factor = kernel.factor(surfaces, evidence)
        expected = self.features.mean * kernel.loadings[self.instances]
        residuals = evidence.scores - expected
        solved = cho_solve((self.factor, True), residuals, check_finite=False)
        self.log_likelihood = -residuals @ solved / 2 - np.log(self.factor.diagonal()).sum()
        self._coefficients = solved[:, None] * between
        self._levels = LEVEL_VARIANCE * np.bincount(self.instances, solved, len(kernel.noise))

    def scores(self, points: np.ndarray) -> np.ndarray:
        """Each point's mean score on each instance."""
        if len(points) > _CHUNK:
            return np.vstack([self.scores(points[:_CHUNK]), self.scores(points[_CHUNK:])])
        features = self.kernel.features(points)
        return self.scores_from(features, self.kernel.covariance(features, self.features))

    def scores_from(self, features: Features, across: np.ndarray) -> np.ndarray:
        """`across` is the points' covariance with the evidence."""
        prior = np.outer(features.mean, self.kernel.loadings)
        return prior + self._levels + across @ self._coefficients


class Process:
    """`weights` are the instances' in the goal. A given `kernel` was fitted to the first runs.

    `points` are the distinct ones that were run, `rows` their first runs, and `failed` marks those
    of which any run failed.
    """

    def __init__(
        self, axes: Axes, runs: Runs, weights: np.ndarray, kernel: Kernel | None = None
    ) -> None:
        self.kernel = Kernel.start(axes, len(weights), kernel or fitted_kernel(axes, runs, weights))
        self.disasters = Disasters.among(axes, runs)
        runs = self.disasters.ordinary if self.disasters else runs
        self.axes, self.weights, self.scale = axes, weights, Scale(runs, weights)
        self.rows, point = distinct_rows(runs.points)
        self.points, self.failed = (
            runs.points[self.rows],
            np.bincount(point, np.isinf(runs.costs)) > 0,
        )
        whole = _evidence(runs, self.scale)
        self.sample = _at_most(whole, _MOST_ROWS_FOR_SETTINGS)
        held = whole if len(whole) <= MOST_ROWS else _at_most(_merged(whole, point), MOST_ROWS)
        self.posterior = Posterior(self.kernel, held)
        self.costs_at = self.scale.expectations(self.kernel.noise)
        self.seen_scores = self.posterior.scores(self.points)

    @cached_property
    def goal(self) -> "Objective":
        return self.under(self.weights)

    @cached_property
    def smoothness(self) -> float:
        """The mean correlation of the joint term among the first points, which lie all over the space."""
        places = self.kernel.features(self.points[:_EARLY_POINTS]).places
        return float(self.kernel.joint_term(places, places)[0].mean() / self.kernel.shared.joint**2)

    def under(self, weights: np.ndarray) -> "Objective":
        """The mean cost, with these weights on the instances."""

        def mean_cost(scores: np.ndarray) -> np.ndarray:
            return self.costs_at(scores) @ weights / len(weights)

        order = np.argsort(mean_cost(self.seen_scores), kind="stable")
        best = self.seen_scores[order[: 1 + int(_BEST_SHARE * len(order))]]
        rises = (self.costs_at(best + _STEP) - self.costs_at(best - _STEP)).mean(axis=0)
        slopes = np.maximum(rises / (2 * _STEP) * weights / len(weights), _TINY)
        if self.disasters:
            return Objective(self, mean_cost, slopes, self.disasters.risk(weights))
        return Objective(self, mean_cost, slopes)

    def has_failed(self, points: np.ndarray) -> np.ndarray:
        """Whether a run of each of these points failed."""
        return is_among(points, self.points[self.failed])


@dataclass(frozen=True)
class Objective:
    """Something to minimise: the `value` of the instances' scores, and the `risk` of rare disasters.

    Its uncertainty is that of the linear function with its `slopes` among good points.
    """

    process: Process
    value: Callable[[np.ndarray], np.ndarray]
    slopes: np.ndarray
    risk: Callable[[np.ndarray], np.ndarray | float] = lambda _: 0.0

    def mean(self, points: np.ndarray) -> np.ndarray:
        return self.value(self.process.posterior.scores(points)) + self.risk(points)

    @cached_property
    def noise(self) -> float:
        """The variance of one run on any instance, as a measurement of the value."""
        return float(np.mean((self.slopes * len(self.slopes) * self.process.kernel.noise) ** 2))

    @cached_property
    def seen_values(self) -> np.ndarray:
        """The mean at the process's points."""
        return self.value(self.process.seen_scores) + self.risk(self.process.points)


class Belief:
    """The joint prediction of an objective at some points."""

    def __init__(self, objective: Objective, points: np.ndarray) -> None:
        posterior, self._objective = objective.process.posterior, objective
        self._kernel = kernel = posterior.kernel
        self._features = kernel.features(points)
        across = kernel.covariance(self._features, posterior.features)
        self.scores = posterior.scores_from(self._features, across)
        self._risk = objective.risk(points)
        self.mean = objective.value(self.scores) + self._risk
        self._links = kernel.between_instances @ objective.slopes
        self._size = objective.slopes @ self._links
        across *= self._links[posterior.instances]
        self._known = solve_triangular(posterior.factor, across.T, lower=True, check_finite=False)

    @cached_property
    def covariance(self) -> np.ndarray:
        """It leaves out the instances' levels, so it holds only for differences between points."""
        matrix = self._size * self._kernel.covariance(self._features, self._features)
        matrix.flat[:: len(matrix) + 1] *= 1 + _JITTER
        return matrix - self._known.T @ self._known

    @cached_property
    def deviation(self) -> np.ndarray:
        """Of each point's value, with the doubt about the instances' levels."""
        levels = LEVEL_VARIANCE * self._objective.slopes
        posterior = self._objective.process.posterior
        known = solve_triangular(posterior.factor, levels[posterior.instances], lower=True)
        prior = self._size * self._kernel.variance(self._features) + levels @ self._objective.slopes
        return np.sqrt(np.maximum(prior - ((self._known + known[:, None]) ** 2).sum(axis=0), 0))

    @cached_property
    def deviation_from_first(self) -> np.ndarray:
        """The standard deviation of each point's value minus the first point's."""
        first = Features(*(column[:1] for column in self._features))
        variances = self._kernel.variance(self._features)
        prior = variances + variances[0] - 2 * self._kernel.covariance(first, self._features)[0]
        known = ((self._known - self._known[:, :1]) ** 2).sum(axis=0)
        return np.sqrt(np.maximum(self._size * prior - known, 0))

    def shifted(self, amounts: np.ndarray) -> np.ndarray:
        """The values if each were off by about its amount. They stay within what costs can be."""
        scores = self.scores + np.outer(amounts, self._links / self._size)
        return self._objective.value(scores) + self._risk

    def draws(self, count: int, rng: np.random.Generator, doubt: float = 1.0) -> np.ndarray:
        """Columns of values that the points may have, with deviations `doubt` times as large."""
        # Rounding can leave the covariance indefinite, so the factor pivots and stops at its rank.
        pivoted, order, rank, _ = lapack.dpstrf(self.covariance, lower=True)
        factor = np.tril(pivoted)[np.argsort(order), :rank]
        return self.mean[:, None] + doubt * factor @ rng.normal(size=(rank, count))


def fitted_kernel(
    axes: Axes, runs: Runs, weights: np.ndarray, earlier: Kernel | None = None
) -> Kernel:
    """An `earlier` one, of the first of the same runs, needs fewer steps."""
    runs = found.ordinary if (found := Disasters.among(axes, runs)) else runs
    sample = _at_most(_evidence(runs, Scale(runs, weights)), _MOST_ROWS_FOR_SETTINGS)
    kernel = Kernel.start(axes, len(weights), earlier)
    if not earlier:
        kernel = fit_kernel(kernel, _at_most(sample, _ROWS_FOR_FIRST_STEPS), FIRST_STEPS)
    is_fitted = not earlier and len(sample) <= _ROWS_FOR_FIRST_STEPS
    return kernel if is_fitted else fit_kernel(kernel, sample, _LATER_STEPS)


def _evidence(runs: Runs, scale: Scale) -> Evidence:
    return Evidence(runs.points, runs.instances, runs.blocks, scale.scores, np.ones(len(runs)))


def _merged(evidence: Evidence, point: np.ndarray) -> Evidence:
    """A row for each point and instance."""
    rows, place = distinct_rows(np.column_stack([point, evidence.instances]))
    counts = np.bincount(place)
    seeds = np.column_stack([evidence.blocks[rows], np.bincount(place, evidence.blocks), counts])
    scores = np.bincount(place, evidence.scores) / counts
    first = evidence[rows]
    return Evidence(first.points, first.instances, distinct_rows(seeds)[1], scores, counts)


def _at_most(evidence: Evidence, most: int) -> Evidence:
    """At most so many rows, by a fixed draw that favours precise ones and spares no region."""
    waits = np.random.default_rng(0).exponential(size=len(evidence)) / evidence.counts
    return evidence[np.sort(np.argsort(waits, kind="stable")[:most])]
