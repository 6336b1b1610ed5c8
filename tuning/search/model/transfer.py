"""Runs from elsewhere. A model of them gives a trend, and the study's own runs tell how far that holds.

So they may be on any scale, or of another version of the program, and none is taken for a measurement.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...history.table import History
from .axes import Axes, Settle
from .encoding import Encoding
from .kernel import Kernel
from .optimiser import Optimiser
from .process import Posterior, Process

# The search begins with so many of a source's favourites. If it misleads, more would be wasted, and if it
# does not, its trend leads there anyway.
_FAVOURITES = 2


class Transfer:
    """Some of the `known` runs must have a cost. They may lie somewhat outside the space."""

    def __init__(self, encoding: Encoding, settle: Settle, known: History, goal: str) -> None:
        self._settle = settle
        runs = encoding.runs(known, deterministic=False, clipped=False)
        self._process = Process(encoding.axes, runs, known.weights(goal))
        slopes = self._process.goal.slopes
        self._weights = slopes / slopes.sum()
        self._level = (self._process.seen_scores @ self._weights).mean()

    def trend(self, points: np.ndarray) -> np.ndarray:
        """Their goal as a score: about 0 for a usual run of theirs, with a deviation of about 1."""
        return self._process.posterior.scores(points) @ self._weights - self._level

    @cached_property
    def favourites(self) -> np.ndarray:
        """Valid points that are best by these runs."""
        optimiser = Optimiser(self._process.goal, self._settle)
        points = optimiser.favourites(_FAVOURITES, np.random.default_rng(0))
        return optimiser.valid(optimiser.filled(points))


def trusted(process: Process) -> Axes:
    """The process's axes, with only the trends that make its runs likelier.

    A multiple near 0 would still draw the search to the extremes of a trend that says nothing.
    """

    def likelihood(axes: Axes) -> float:
        return Posterior(Kernel(axes, process.kernel.settings), process.sample).log_likelihood

    axes = process.axes
    for trend in axes.trends:
        without = replace(axes, trends=tuple(other for other in axes.trends if other != trend))
        if likelihood(without) > likelihood(axes):
            axes = without
    return axes
