"""Other branches of a conditional space. One that looks poor may only lack its own parameters' tuning."""

from dataclasses import replace

import numpy as np

from ...history.table import History
from .optimiser import Optimiser
from .surrogate import GaussianProcess

# Other branches get runs once the search has made so many for each of the incumbent's parameters.
_RUNS_A_PARAMETER = 12


def other_branch(
    surrogate: GaussianProcess, history: History, rng: np.random.Generator
) -> Optimiser | None:
    """An optimiser within one, by preference a good one that has many parameters of its own.

    Its model has that branch's runs alone: among all runs they rank last, and nearly alike.
    """
    ranked, children = surrogate.optimiser(history).sound_points, surrogate.encoding.children
    asleep = np.isnan(ranked[0])
    if len(history) < _RUNS_A_PARAMETER * np.count_nonzero(~asleep):
        return None
    woken = (~np.isnan(ranked) & asleep).astype(int) @ children.T * ~asleep
    branches: dict[tuple[int, float], int] = {}
    for row, axis in np.argwhere(woken * (abs(ranked - ranked[0]) > 0)):
        branches.setdefault((axis, ranked[row, axis]), woken[row, axis])
    if not branches:
        return None
    odds = np.array(list(branches.values())) / np.arange(1, len(branches) + 1)
    axis, share = list(branches)[rng.choice(len(odds), p=odds / odds.sum())]
    inside = surrogate.encoding.encode(history.configurations)[:, axis] == share
    optimiser = surrogate.optimiser(history.where(inside[history.configuration_numbers]))
    return replace(optimiser, free=np.arange(len(asleep)) != axis)
