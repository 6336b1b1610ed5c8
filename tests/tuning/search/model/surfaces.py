"""A small space with a known optimum, and runs on it."""

import numpy as np

from vrptune.tuning.search.model.axes import Axes
from vrptune.tuning.search.model.optimiser import Optimiser
from vrptune.tuning.search.model.process import Process
from vrptune.tuning.search.model.scores import Runs

# A choice of three, a real, an ordinal, a real that only the last choice has, and an idle real.
AXES = Axes(
    (np.linspace(0, 1, 3), np.zeros(0), np.linspace(0, 1, 5), np.zeros(0), np.zeros(0)),
    (True, False, False, False, False),
)
SCALES = 10.0 ** np.linspace(0, 5, 6)


def settle(points):
    points = points.copy()
    points[points[:, 0] != 1, 3] = np.nan
    return points


def loss(points):
    """0 at (1, 0.3, 0.75, 0.8, anything)."""
    choice, real, ordinal, child, _ = points.T
    own = np.where(choice == 1, (child - 0.8) ** 2, 0.3 + 0.2 * choice)
    return own + 4 * (real - 0.3) ** 2 + (ordinal - 0.75) ** 2


def runs_of(rng, surface=loss, count=200, noise=0.05):
    """One run a point. The balanced goal is the surface, less 9."""
    points, instances = settle(AXES.sample(count, rng)), np.arange(count) % len(SCALES)
    costs = SCALES[instances] * (surface(points) - 9 + rng.normal(0, noise, count))
    return Runs(points, instances, rng.integers(3, size=count), costs, np.zeros(count, bool))


def fitted(runs):
    return Process(AXES, runs, 1 / SCALES)


def searched(seed, **options):
    return Optimiser(fitted(runs_of(np.random.default_rng(seed), **options)).goal, settle)
