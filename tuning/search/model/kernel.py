"""The prior over the instances' score surfaces, and the fit of its settings to the scores.

A surface is a sum of one curve a parameter and a Matérn 5/2 term for what the parameters do
together. An instance's score is its level, plus its shares of two surfaces that all instances have
in common, plus a surface of its own, plus noise. With runs from elsewhere, a surface also has a
multiple of their trend.
"""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, lapack
from scipy.optimize import minimize
from scipy.special import expit

from .axes import Axes

# An instance's level is all but free, since scores have about unit variance.
LEVEL_VARIANCE = 4.0
# Most parameters have one valley, so a curve is expected to bend upward, by so much of its size.
_BEND = 0.6
# The multiple of the trends that is expected, and its deviation. It may well be 0, or negative.
_TRUST, _TRUST_DEVIATION = 0.7, 0.7
# Keeps the matrix positive definite where there is no noise.
_JITTER, _LIFTS = 1e-6, (0, 1e-9, 1e-6, 1e-3, 1)
# Points that lie nearer than this, in lengths, are one point.
_SAME = 1e-5


class Shared(NamedTuple):
    """The settings that hold for all axes and instances."""

    joint: float  # the deviation of the Matérn term
    nugget: float  # of what a point has alone, so that its own runs can outvote its neighbours'
    inverse_length: float  # of all axes together
    curves: float  # the deviation of all curves together
    own: float  # of an instance's own surface
    noise: float
    seed_odds: float  # that part of the noise which a seed gives all points, against the rest


# Log-normal priors: the medians, and the deviations of the logarithms.
_MEDIANS = Shared(0.8, 0.1, 2.4, 0.5, 0.65, 0.6, 0.1)
_DEVIATIONS = Shared(0.8, 0.7, 1.0, 1.0, 0.7, 0.8, 2.0)
# Of an axis: its relevance to both terms, and its curve beyond that.
_AXIS_DEVIATIONS = (0.6, 0.6)
# Of an instance: its share of the first common surface, its own surface, its noise, and its share
# of the second, which is no logarithm and can have either sign.
_INSTANCE_DEVIATIONS = (0.3, 0.25, 0.25, 0.4)
# With no share at all in the second surface, the fit would sit on a saddle.
_FIRST_CONTRAST = 0.1
# Every run informs the shared settings, so the optimiser takes shorter steps in them.
_SHARED_STEP = 0.3
_MOST_DEVIATIONS = 4.5


class Features(NamedTuple):
    """Of some points. Covariances follow from the first two. `mean` is that of the prior."""

    places: np.ndarray
    shapes: np.ndarray
    mean: np.ndarray


@dataclass(frozen=True)
class Evidence:
    """A row is the mean of `counts` scores. Rows of one block had the same instance and seeds."""

    points: np.ndarray
    instances: np.ndarray
    blocks: np.ndarray
    scores: np.ndarray
    counts: np.ndarray

    def __len__(self) -> int:
        return len(self.scores)

    def __getitem__(self, rows: np.ndarray) -> "Evidence":
        return Evidence(*(getattr(self, column.name)[rows] for column in fields(self)))

    @cached_property
    def paired(self) -> tuple[np.ndarray, ...]:
        """The places in a matrix of the pairs of rows that are in one block."""
        return np.nonzero(self.blocks[:, None] == self.blocks)

    @cached_property
    def levels(self) -> np.ndarray:
        """The covariance of the levels of the rows' instances."""
        return LEVEL_VARIANCE * (self.instances[:, None] == self.instances)


class Kernel:
    """`settings` are the shared ones, two for each axis and four for each instance; 0 is the prior."""

    def __init__(self, axes: Axes, settings: np.ndarray) -> None:
        self.axes, self.settings = axes, settings
        shared, by_axis, by_instance = np.split(settings, np.cumsum([len(_MEDIANS), 2 * len(axes)]))
        self.shared = Shared(*np.exp(shared) * _MEDIANS)
        relevance, curves = np.exp(by_axis.reshape(-1, 2).T)
        self.inverse_lengths = self.shared.inverse_length * relevance / np.sqrt(len(axes))
        self.curve_sizes = self.shared.curves * relevance * curves / np.sqrt(len(axes))
        loadings, own, noise, self.contrasts = by_instance.reshape(-1, 4).T
        self.loadings, self.own = np.exp(loadings), self.shared.own * np.exp(own)
        self.noise = self.shared.noise * np.exp(noise)
        self.seed_share = expit(np.log(self.shared.seed_odds))

    @classmethod
    def start(cls, axes: Axes, instances: int, earlier: "Kernel | None" = None) -> "Kernel":
        """The prior, with what an `earlier` kernel has learnt of the first instances."""
        by_instance = np.zeros((instances, 4))
        by_instance[:, -1] = np.random.default_rng(0).normal(0, _FIRST_CONTRAST, instances)
        settings = np.append(np.zeros(len(_MEDIANS) + 2 * len(axes)), by_instance)
        if earlier:
            settings[: len(earlier.settings)] = earlier.settings
        return cls(axes, settings)

    @cached_property
    def between_instances(self) -> np.ndarray:
        """The covariance of their surfaces at one point, as a factor on `covariance`: (m, m)."""
        common = np.array([self.loadings, self.contrasts])
        return common.T @ common + np.diag(self.own**2)

    def features(self, points: np.ndarray) -> Features:
        axes, trends = self.axes, self.axes.trend_scores(points)
        curves = axes.shapes(points) * self.curve_sizes[axes.shape_axes]
        return Features(
            axes.coordinates(points) * self.inverse_lengths[axes.coordinate_axes],
            np.hstack([curves, _TRUST_DEVIATION * trends]),
            _BEND * axes.valleys(points) @ self.curve_sizes + _expected(trends),
        )

    def covariance(self, one: Features, other: Features) -> np.ndarray:
        """Of a surface, between two sets of points."""
        matrix, _, same = self.joint_term(one.places, other.places)
        matrix[same] += self.shared.nugget**2
        matrix += one.shapes @ other.shapes.T
        return matrix

    def variance(self, features: Features) -> np.ndarray:
        """The diagonal of `covariance`."""
        return self.shared.joint**2 + self.shared.nugget**2 + (features.shapes**2).sum(axis=1)

    def joint_term(self, one: np.ndarray, other: np.ndarray) -> tuple[np.ndarray, ...]:
        """The Matérn term, -6/5 of its slope by the squared distance, and where points are equal."""
        reach = one @ (-10 * other.T)
        reach += 5 * (one**2).sum(axis=1)[:, None]
        reach += 5 * (other**2).sum(axis=1)
        np.sqrt(np.maximum(reach, 0, out=reach), out=reach)
        same, decay = reach < _SAME, np.exp(2 * np.log(self.shared.joint) - reach)
        slope = (1 + reach) * decay
        reach *= reach
        reach *= decay
        reach /= 3
        reach += slope
        return reach, slope, same

    def factor(self, surfaces: np.ndarray, evidence: Evidence) -> np.ndarray:
        """The Cholesky factor of the covariance of the rows' `surfaces`, with levels and noise."""
        noise = self.noise[evidence.instances] ** 2 / evidence.counts
        surfaces += evidence.levels
        rows, columns = evidence.paired
        surfaces[rows, columns] += self.seed_share * np.sqrt(noise[rows] * noise[columns])
        surfaces.flat[:: len(surfaces) + 1] += (1 - self.seed_share) * noise + _JITTER
        # A fit may try settings so extreme that rounding leaves the matrix indefinite.
        for lift in _LIFTS:
            surfaces.flat[:: len(surfaces) + 1] *= 1 + lift
            factor, failed = lapack.dpotrf(surfaces.T, lower=True)
            if not failed:
                break
        return factor


def _expected(trends: np.ndarray) -> np.ndarray:
    return _TRUST * trends.sum(axis=1) / max(1, trends.shape[1])


def fit_kernel(start: Kernel, evidence: Evidence, steps: int) -> Kernel:
    """The most probable settings that `steps` steps of L-BFGS from `start` find."""
    axes, instances = start.axes, len(start.noise)
    deviations = np.array(
        _DEVIATIONS + _AXIS_DEVIATIONS * len(axes) + _INSTANCE_DEVIATIONS * instances
    )
    units = deviations * np.where(np.arange(len(deviations)) < len(_MEDIANS), _SHARED_STEP, 1)
    likelihood = Likelihood(axes, evidence)

    def objective(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        value, slope = likelihood(scaled * units)
        standard = scaled * units / deviations
        return value + standard @ standard / 2, (slope + standard / deviations) * units

    found = minimize(
        objective,
        start.settings / units,
        jac=True,
        method="L-BFGS-B",
        bounds=np.outer(_MOST_DEVIATIONS * deviations / units, [-1, 1]),
        options={"maxiter": steps, "maxfun": 2 * steps},
    )
    return Kernel(axes, found.x * units)


class Likelihood:
    """Minus the log marginal likelihood of single runs, and its gradient, by settings."""

    def __init__(self, axes: Axes, evidence: Evidence) -> None:
        self._axes, self._evidence = axes, evidence
        self._coordinates = axes.coordinates(evidence.points)
        self._shapes, self._valleys = axes.shapes(evidence.points), axes.valleys(evidence.points)
        self._trends = axes.trend_scores(evidence.points)
        self._paired = evidence.paired

    def __call__(self, settings: np.ndarray) -> tuple[float, np.ndarray]:
        axes, kernel = self._axes, Kernel(self._axes, settings)
        instance, count = self._evidence.instances, len(kernel.noise)
        places = self._coordinates * kernel.inverse_lengths[axes.coordinate_axes]
        shapes = self._shapes * kernel.curve_sizes[axes.shape_axes]
        bends = _BEND * self._valleys * kernel.curve_sizes * kernel.loadings[instance, None]
        joint, steepness, same = kernel.joint_term(places, places)
        linear = np.hstack([shapes, _TRUST_DEVIATION * self._trends])
        surface = linear @ linear.T
        surface += joint
        surface[same] += kernel.shared.nugget**2
        members = np.eye(count)[instance]
        between = kernel.between_instances[instance] @ members.T
        factor = kernel.factor(between * surface, self._evidence)
        expected = bends.sum(axis=1) + _expected(self._trends) * kernel.loadings[instance]
        residuals = self._evidence.scores - expected
        solved = cho_solve((factor, True), residuals, check_finite=False)
        value = residuals @ solved / 2 + np.log(factor.diagonal()).sum()

        half, _ = lapack.dpotri(factor, lower=True, overwrite_c=True)
        # The derivative of the value by the whole matrix is half of this.
        slope = half + half.T
        slope -= np.outer(solved, solved)
        slope.flat[:: len(slope) + 1] -= half.diagonal()
        surface *= slope
        by_between = members.T @ surface @ members
        by_surface = np.multiply(between, slope, out=between)
        steepness *= by_surface
        spans = steepness.sum(axis=1) @ places**2 - (places * (steepness @ places)).sum(axis=0)
        lengths = np.bincount(axes.coordinate_axes, -5 / 3 * spans)
        curves = np.bincount(axes.shape_axes, (shapes * (by_surface @ shapes)).sum(axis=0))
        curves -= solved @ bends
        loadings = kernel.loadings * (by_between @ kernel.loadings)
        loadings -= np.bincount(instance, solved * expected, count)
        own, share = by_between.diagonal() * kernel.own**2, kernel.seed_share
        alone = kernel.noise**2 * np.bincount(instance, slope.diagonal(), count)
        paired = kernel.noise**2 * np.bincount(
            instance[self._paired[0]], slope[self._paired], count
        )
        noise = (1 - share) * alone + share * paired
        shared = Shared(
            joint=np.vdot(by_surface, joint),
            nugget=kernel.shared.nugget**2 * by_surface[same].sum(),
            inverse_length=lengths.sum(),
            curves=curves.sum(),
            own=own.sum(),
            noise=noise.sum(),
            seed_odds=share * (1 - share) * (paired - alone).sum() / 2,
        )
        by_axis = np.column_stack([lengths + curves, curves])
        by_instance = np.column_stack([loadings, own, noise, by_between @ kernel.contrasts])
        return float(value), np.concatenate([shared, by_axis.ravel(), by_instance.ravel()])
