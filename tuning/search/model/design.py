"""The points whose runs tell most about which rival is really the best.

Only the answer counts, so these need not be good points. A slope is measured best from afar, and one
run can measure the slopes of many parameters at once.
"""

import numpy as np

from .axes import distinct_rows
from .optimiser import Optimiser
from .process import Belief

# No model is right, so its deviations count as this many times larger.
_DOUBT = 2.0
_FAR_RIVALS, _CANDIDATES, _DRAWS = 40, 400, 400
# The weight of the contest among points anywhere, against that among one parameter's values.
_ANYWHERE = 2.0
# A candidate takes this share of the changes of two more rivals. Its steps are between these shares
# of the kernel's lengths, and no length counts as longer than this many ranges.
_MIXING, _STEPS, _LONGEST = 0.7, (0.05, 0.45), 2.5
# As a share of a variance, it keeps that positive after rounding.
_ROUNDING = 1e-9


def informative(search: Optimiser, count: int, rng: np.random.Generator) -> np.ndarray:
    """Each point in turn most lowers the variances of the rivals' differences from the best point.

    A variance weighs by what it adds to the expected regret. A point can come more than once.
    """
    rivals, chances = _contest(search, rng)
    points = np.vstack([rivals, _candidates(search, rivals, chances, rng)])
    belief = Belief(search.objective, points)
    covariance, noise = belief.covariance, search.objective.noise
    total = covariance.diagonal() + noise
    # Row k is how rival k's difference from the best point varies with each point's value.
    links = covariance[: len(rivals)] - covariance[0]
    gaps = (belief.mean[: len(rivals)] - belief.mean[0]) / _DOUBT
    first = variances = belief.deviation_from_first[: len(rivals)] ** 2 + _ROUNDING * total[0]
    learnt, chosen = np.zeros((count, len(points))), []
    for turn in range(count):
        weights = chances * np.exp(gaps**2 / 2 * (1 / first - 1 / variances)) / np.sqrt(variances)
        chosen.append(pick := int(np.argmax(weights @ links**2 / total)))
        root = np.sqrt(total[pick])
        learnt[turn] = (covariance[pick] - learnt[:turn, pick] @ learnt[:turn]) / root
        gained = links[:, pick] / root
        links -= np.outer(gained, learnt[turn])
        variances = np.maximum(variances - gained**2, _ROUNDING * first)
        total = np.maximum(total - learnt[turn] ** 2, noise)
    return points[chosen]


def _contest(search: Optimiser, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The best point and its rivals, with each one's chance of winning a contest.

    There is one among points anywhere, and one among the values of each parameter.
    """
    near = search.neighbours(search.seen[0])
    points = np.vstack([near, search.contenders(_FAR_RIVALS, rng, _DOUBT)[0]])
    points = points[distinct_rows(points)[0]]
    draws = Belief(search.objective, points).draws(_DRAWS, rng, _DOUBT)
    chances = _ANYWHERE * np.bincount(draws.argmin(axis=0), minlength=len(points))
    changed = (abs(near - near[0]) > 0).argmax(axis=1)
    for axis in np.unique(changed[1:]):
        own = np.union1d([0], np.flatnonzero(changed == axis))
        chances += np.bincount(own[draws[own].argmin(axis=0)], minlength=len(points))
    chances[0] = _ROUNDING
    return points[chances > 0], chances[chances > 0]


def _candidates(
    search: Optimiser, rivals: np.ndarray, chances: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Mixtures of the rivals' changes, with steps both ways along the ordered axes."""
    filled, process = search.filled(rivals), search.objective.process
    shape, odds = (_CANDIDATES, len(process.axes)), np.sqrt(chances) / np.sqrt(chances).sum()
    mixed, *others = filled[rng.choice(len(filled), (3, _CANDIDATES), p=odds)]
    for other in others:
        mixed = np.where((mixed == filled[0]) & (rng.random(shape) < _MIXING), other, mixed)
    lengths = np.minimum(1 / process.kernel.inverse_lengths, _LONGEST)
    steps = lengths * rng.uniform(*_STEPS, (_CANDIDATES, 1)) * rng.choice([-1, 1], shape)
    moved = (rng.random(shape) < rng.random((_CANDIDATES, 1))) & ~np.array(process.axes.unordered)
    return search.valid(mixed + moved * steps)
