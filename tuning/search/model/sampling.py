"""The configurations that a search runs before its model knows anything."""

import numpy as np

from ..base import Problem
from .surrogate import GaussianProcess

# A default is mostly good, so a sample keeps up to this share of its values, but changes about so many.
_MOST_KEPT, _FEWEST_CHANGED = 0.4, 5
# Uniform samples are drawn so many times over, since rules may forbid most.
_SPARE_SAMPLES, _FEWEST_SAMPLES = 20, 1000


def hypercube_rows(
    problem: Problem, surrogate: GaussianProcess, rows: int, first: int, count: int
) -> np.ndarray:
    """So many rows of the problem's Latin hypercube, less those that are forbidden.

    The favourites of runs from elsewhere come first.
    """
    encoding, rng = surrogate.encoding, problem.generator("hypercube")
    strata = rng.permuted(np.tile(np.arange(rows), (len(encoding.axes), 1)), axis=1).T
    points = encoding.axes.at((strata + rng.random(strata.shape)) / rows)
    if problem.starts:
        default = encoding.encode(problem.starts[:1])
        kept = rng.random(points.shape) < min(_MOST_KEPT, 1 - _FEWEST_CHANGED / len(encoding.axes))
        # Every branch of a condition needs its samples.
        kept &= ~np.isnan(default) & ~encoding.children.any(axis=1)
        points = np.where(kept, default, points)
    points = np.vstack([*(known.favourites for known in surrogate.transfers), points])
    return _allowed(surrogate, points[first : first + count])


def uniform_points(surrogate: GaussianProcess, count: int, rng: np.random.Generator) -> np.ndarray:
    """Mostly far more than `count`: enough to meet every configuration of a small space."""
    drawn = max(_FEWEST_SAMPLES, _SPARE_SAMPLES * count)
    return _allowed(surrogate, surrogate.encoding.axes.sample(drawn, rng))


def _allowed(surrogate: GaussianProcess, points: np.ndarray) -> np.ndarray:
    settled = surrogate.settle(points)
    return settled[~np.isnan(settled).all(axis=1)]
