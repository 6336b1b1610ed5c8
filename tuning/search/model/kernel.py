"""The prior over score surfaces, and the fit of its settings to the scores.

A surface is a sum of one curve a parameter, which all runs inform, and a Matérn 5/2 term for what
the parameters do together. Scores are scaled to unit variance here.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import cho_solve, lapack
from scipy.optimize import minimize

from .axes import Axes

_OFFSET_VARIANCE = 1.0
# Most parameters have one valley, so a curve is expected to bend upward, by so much of its size.
BEND = 0.6
_JITTER = 1e-6
# The last settings, after two for each axis: their prior means and deviations, as logarithms.
_SHARED = np.array(
    [
        (np.log(0.7), 0.8),  # joint
        (0.0, 1.0),  # a factor on all inverse lengths
        (0.0, 1.0),  # a factor on all curves
        (0.0, 0.5),  # noise, as a factor on the one that `scores` found
        (np.log(0.03), 1.0),  # nugget
        (np.log(0.25), 0.3),  # misfit
    ]
)
_RELEVANCE_DEVIATION, _CURVE_DEVIATION = 0.9, 0.6


@dataclass(frozen=True, eq=False)
class Kernel:
    """`settings` are logarithms, with the prior's mean taken out."""

    axes: Axes
    settings: np.ndarray

    @classmethod
    def prior(cls, axes: Axes) -> "Kernel":
        """The kernel before any run."""
        return cls(axes, np.zeros(2 * len(axes) + len(_SHARED)))

    @cached_property
    def _shared(self) -> np.ndarray:
        return np.exp(self.settings[-len(_SHARED) :] + _SHARED[:, 0])

    @cached_property
    def inverse_lengths(self) -> np.ndarray:
        """How fast the joint term changes along each axis."""
        size = len(self.axes)
        return np.exp(self.settings[:size]) * self._shared[1] * 1.5 / np.sqrt(size)

    @cached_property
    def curve_sizes(self) -> np.ndarray:
        """The standard deviation of each axis's own curve."""
        size = len(self.axes)
        logs = self.settings[:size] + self.settings[size : 2 * size]
        return np.exp(logs) * self._shared[2] * 0.6 / np.sqrt(size)

    def mean(self, points: np.ndarray) -> np.ndarray:
        """The prior mean at the points."""
        return BEND * self.axes.valleys(points) @ self.curve_sizes

    def features(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The points' scaled coordinates and scaled shapes, from which covariances follow."""
        axes = self.axes
        return (
            axes.coordinates(points) * self.inverse_lengths[axes.coordinate_axes],
            axes.shapes(points) * self.curve_sizes[axes.shape_axes],
        )

    def covariance(
        self, one: tuple[np.ndarray, np.ndarray], other: tuple[np.ndarray, np.ndarray]
    ) -> np.ndarray:
        """The prior covariance between two sets of `features`: (n, m)."""
        reach = _reach(one[0], other[0])
        joint = self._shared[0] ** 2 * (1 + reach * (1 + reach / 3)) * np.exp(-reach)
        # The nugget is what a point has of its own, so many runs of one point can outvote the rest.
        joint[reach < 1e-6] += self._shared[4] ** 2
        return joint + one[1] @ other[1].T + _OFFSET_VARIANCE

    def variance(self, features: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
        """The diagonal of `covariance`."""
        own = self._shared[0] ** 2 + self._shared[4] ** 2 + _OFFSET_VARIANCE
        return own + (features[1] ** 2).sum(axis=1)

    def noise(self, variances: np.ndarray, excess: np.ndarray) -> np.ndarray:
        """The variance of scores that lie `excess` above the good ones: poor ones count little."""
        return self._shared[3] ** 2 * variances + (self._shared[5] * excess) ** 2 + _JITTER


@dataclass(frozen=True)
class Evidence:
    """Scaled scores, with the `variances` that their runs give them and their `excess`."""

    points: np.ndarray
    values: np.ndarray
    variances: np.ndarray
    excess: np.ndarray

    def __getitem__(self, rows: np.ndarray) -> "Evidence":
        return Evidence(*(column[rows] for column in vars(self).values()))


def fit_kernel(start: Kernel, evidence: Evidence, steps: int) -> Kernel:
    """The most probable settings that `steps` steps of L-BFGS from `start` find."""
    deviations = _deviations(start.axes)
    likelihood = Likelihood(start.axes, evidence)

    def objective(standard: np.ndarray) -> tuple[float, np.ndarray]:
        value, slope = likelihood(standard * deviations)
        return value + standard @ standard / 2, slope * deviations + standard

    found = minimize(
        objective,
        start.settings / deviations,
        jac=True,
        method="L-BFGS-B",
        bounds=[(-4.5, 4.5)] * len(deviations),
        options={"maxiter": steps, "maxfun": 2 * steps, "ftol": 1e-4},
    )
    return Kernel(start.axes, found.x * deviations)


class Likelihood:
    """Minus the log marginal likelihood of the evidence, and its gradient, by settings."""

    def __init__(self, axes: Axes, evidence: Evidence) -> None:
        self._axes, self._evidence = axes, evidence
        self._coordinates = axes.coordinates(evidence.points)
        self._shapes, self._valleys = axes.shapes(evidence.points), axes.valleys(evidence.points)

    def __call__(self, settings: np.ndarray) -> tuple[float, np.ndarray]:
        axes, evidence, kernel = self._axes, self._evidence, Kernel(self._axes, settings)
        joint_size, _, _, noise, nugget, misfit = kernel._shared
        places = self._coordinates * kernel.inverse_lengths[axes.coordinate_axes]
        shapes = self._shapes * kernel.curve_sizes[axes.shape_axes]
        bends = BEND * self._valleys * kernel.curve_sizes
        reach = _reach(places, places)
        decay = joint_size**2 * np.exp(-reach)
        falling = (1 + reach) * decay
        joint = falling + reach * reach * decay / 3
        matrix = joint + shapes @ shapes.T + _OFFSET_VARIANCE
        matrix.flat[:: len(matrix) + 1] += (
            kernel.noise(evidence.variances, evidence.excess) + nugget**2
        )
        factor, _ = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
        residuals = evidence.values - bends.sum(axis=1)
        pull = cho_solve((factor, True), residuals, check_finite=False)
        value = residuals @ pull / 2 + np.log(factor.diagonal()).sum()
        half, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
        # The derivative of the value by the matrix is half of this.
        slope = half + half.T - np.outer(pull, pull)
        slope.flat[:: len(slope) + 1] -= half.diagonal()
        steep = slope * falling
        spans = steep.sum(axis=1) @ places**2 - (places * (steep @ places)).sum(axis=0)
        lengths = np.bincount(axes.coordinate_axes, -5 / 3 * spans)
        curves = (
            np.bincount(axes.shape_axes, (shapes * (slope @ shapes)).sum(axis=0)) - pull @ bends
        )
        own = slope.diagonal()
        shared = (
            np.vdot(slope, joint),
            lengths.sum(),
            curves.sum(),
            noise**2 * own @ evidence.variances,
            nugget**2 * own.sum(),
            misfit**2 * own @ evidence.excess**2,
        )
        return float(value), np.concatenate([lengths + curves, curves, shared])


def _deviations(axes: Axes) -> np.ndarray:
    own = np.repeat([_RELEVANCE_DEVIATION, _CURVE_DEVIATION], len(axes))
    return np.concatenate([own, _SHARED[:, 1]])


def _reach(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Distances, times the square root of 5."""
    squares = one @ (-10 * other.T)
    squares += 5 * (one**2).sum(axis=1)[:, None]
    squares += 5 * (other**2).sum(axis=1)
    return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)
