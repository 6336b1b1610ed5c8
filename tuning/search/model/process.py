"""The Gaussian process, fitted to scores."""

from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, cholesky, solve_triangular

from .axes import Axes
from .kernel import Evidence, Kernel, fit_kernel
from .scores import Scores

# Time grows with the cube of the points, so the process holds the most telling ones.
MOST_POINTS, MOST_POINTS_FOR_SETTINGS = 1500, 450
_FIRST_STEPS, _LATER_STEPS = 30, 12
_CHUNK = 1000


class Process:
    """Predicts scores. `earlier` is a process of fewer runs, whose kernel starts the fit."""

    def __init__(self, axes: Axes, scores: Scores, earlier: "Process | None" = None) -> None:
        self.axes, self.scores = axes, scores
        values, weights = scores.values, scores.weights
        self.centre, self.unit = float(np.quantile(values, 0.7)), max(float(values.std()), 0.3)
        self._good = float(np.quantile(values, 0.15))
        excess = np.maximum(0, values - self._good - 2.5 * weights**-0.5) / self.unit
        scaled = (values - self.centre) / self.unit
        whole = Evidence(scores.points, scaled, 1 / (weights * self.unit**2), excess)
        self.sample = whole[_telling(whole, MOST_POINTS_FOR_SETTINGS)]
        start = earlier.kernel if earlier else Kernel.prior(axes)
        steps = _LATER_STEPS if earlier else _FIRST_STEPS
        self.kernel: Kernel = fit_kernel(start, self.sample, steps)
        self._posterior = Posterior(self.kernel, whole[_telling(whole, MOST_POINTS)])

    def mean(self, points: np.ndarray) -> np.ndarray:
        """The predicted score of each point."""
        chunks = np.array_split(points, len(points) // _CHUNK + 1)
        return self.centre + self.unit * np.concatenate([self._posterior.mean(c) for c in chunks])

    def belief(self, points: np.ndarray) -> "Belief":
        """The joint prediction at these points."""
        return Belief(self._posterior, points, self.centre, self.unit)

    def noise(self, means: np.ndarray, runs: float) -> np.ndarray:
        """The variance of the score that so many runs would give points with these means."""
        excess = np.maximum(0, means - self._good - 2.5 * runs**-0.5) / self.unit
        return self.unit**2 * self.kernel.noise(np.array(1 / (runs * self.unit**2)), excess)


class Posterior:
    """A kernel conditioned on evidence, in scaled scores."""

    def __init__(self, kernel: Kernel, evidence: Evidence) -> None:
        self.kernel, self.features = kernel, kernel.features(evidence.points)
        matrix = kernel.covariance(self.features, self.features)
        matrix.flat[:: len(matrix) + 1] += kernel.noise(evidence.variances, evidence.excess)
        self.factor = cholesky(matrix, lower=True, check_finite=False)
        self.pull = cho_solve((self.factor, True), evidence.values - kernel.mean(evidence.points))

    def mean(self, points: np.ndarray) -> np.ndarray:
        """The posterior mean at the points."""
        across = self.kernel.covariance(self.kernel.features(points), self.features)
        return self.kernel.mean(points) + across @ self.pull


class Belief:
    """The `mean`, `variance` and covariances of the scores at some points."""

    def __init__(
        self, posterior: Posterior, points: np.ndarray, centre: float, unit: float
    ) -> None:
        self._kernel, self._unit = posterior.kernel, unit
        self._features = self._kernel.features(points)
        across = self._kernel.covariance(self._features, posterior.features)
        self.mean = centre + unit * (self._kernel.mean(points) + across @ posterior.pull)
        self._known = solve_triangular(posterior.factor, across.T, lower=True, check_finite=False).T

    @cached_property
    def variance(self) -> np.ndarray:
        """Of each point's score."""
        left = self._kernel.variance(self._features) - (self._known**2).sum(axis=1)
        return self._unit**2 * np.maximum(left, 1e-12)

    def covariance(self, rows: np.ndarray | slice) -> np.ndarray:
        """Between these of the points and all of them."""
        own = (self._features[0][rows], self._features[1][rows])
        prior = self._kernel.covariance(own, self._features)
        return self._unit**2 * (prior - self._known[rows] @ self._known.T)

    @cached_property
    def deviation_from_first(self) -> np.ndarray:
        """The standard deviation of each point's score minus the first point's."""
        variance = self.variance + self.variance[0] - 2 * self.covariance(slice(1))[0]
        return np.sqrt(np.maximum(variance, 1e-12))


def _telling(evidence: Evidence, most: int) -> np.ndarray:
    """At most so many rows: a fixed draw that favours precise scores and spares no region."""
    if len(evidence.values) <= most:
        return np.arange(len(evidence.values))
    waits = np.random.default_rng(0).exponential(size=len(evidence.values))
    return np.sort(
        np.argsort(waits * (evidence.variances + 0.01 * evidence.excess), kind="stable")[:most]
    )
