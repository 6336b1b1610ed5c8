"""The points of a round: those whose runs tell most about which rival is really the best.

Only the final answer counts, so a round need not run good points. A slope is measured best from
afar, and one run can measure the slopes of many parameters at once.
"""

import numpy as np

from .axes import distinct_rows
from .search import DOUBT, Search

_RIVALS = 150
_CANDIDATES = 600
_DRAWS = 400
# The weight of the contest among points anywhere, against that of one parameter's.
_GLOBAL = 2.0


def next_points(search: Search, count: int, runs: float, rng: np.random.Generator) -> np.ndarray:
    """Choose `count` valid points, each to be run `runs` times. A point can come more than once.

    Each in turn is the one that most lowers the variances of the rivals' differences from the best
    point, where a variance weighs by what it adds to the expected regret.
    """
    rivals, chances = contest(search, rng)
    points = np.vstack([rivals, _candidates(search, rivals, chances, rng)])
    belief = search.process.belief(points)
    covariance = belief.covariance(slice(None))
    total = covariance.diagonal() + search.process.noise(belief.mean, runs)
    # Row k is how rival k's difference from the best point varies with each candidate's score.
    links = covariance[: len(rivals)] - covariance[0]
    gaps = (belief.mean[: len(rivals)] - belief.mean[0]) / DOUBT
    first = variances = belief.deviation_from_first[: len(rivals)] ** 2
    learnt, chosen = np.zeros((count, len(points))), []
    for turn in range(count):
        weights = chances * np.exp(gaps**2 / 2 * (1 / first - 1 / variances)) / np.sqrt(variances)
        pick = int(np.argmax(weights @ (links * links) / total))
        chosen.append(pick)
        root = np.sqrt(total[pick])
        learnt[turn] = (covariance[pick] - learnt[:turn, pick] @ learnt[:turn]) / root
        told = links[:, pick] / root
        links -= np.outer(told, learnt[turn])
        variances = np.maximum(variances - told**2, 1e-13)
        total = np.maximum(total - learnt[turn] ** 2, 1e-9)
    return points[chosen]


def contest(search: Search, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The best point and its rivals, with each one's chance of being best.

    There is a contest among the values of each parameter, and one among points anywhere.
    """
    far = search.rivals(search.peaks(), _RIVALS, rng)
    changed, values = search.single_changes(far[0])
    near = search.settle(search.process.axes.snap(search.changed(far[0], changed, values)))
    allowed = ~np.isnan(near).all(axis=1)
    points = np.vstack([far, near[allowed]])
    rows, place = distinct_rows(points)
    belief = search.process.belief(points[rows])
    covariance = belief.covariance(slice(None))
    covariance.flat[:: len(rows) + 1] += 1e-7 * search.process.unit**2
    spread = np.linalg.cholesky(covariance) @ rng.normal(size=(len(rows), _DRAWS))
    draws = belief.mean[:, None] + DOUBT * spread
    chances = _GLOBAL * np.bincount(draws.argmin(axis=0), minlength=len(rows))
    for axis in np.unique(changed[allowed]):
        own = np.append(0, place[len(far) :][changed[allowed] == axis])
        chances += np.bincount(own[draws[own].argmin(axis=0)], minlength=len(rows))
    chances = np.where(search.process.scores.is_rejected(points[rows]), 0, chances)
    chances[0] = 1e-9
    return points[rows][chances > 0], chances[chances > 0] / _DRAWS


def _candidates(
    search: Search, rivals: np.ndarray, chances: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Mixtures of the rivals' changes, with steps both ways along the ordered axes."""
    filled, axes = search.filled(rivals), search.process.axes
    shape, odds = (_CANDIDATES, len(axes)), np.sqrt(chances) / np.sqrt(chances).sum()
    mixed = filled[rng.choice(len(filled), _CANDIDATES, p=odds)]
    for _ in range(2):
        other = filled[rng.choice(len(filled), _CANDIDATES, p=odds)]
        mixed = np.where((mixed == filled[0]) & (rng.random(shape) < 0.7), other, mixed)
    lengths = np.minimum(1 / search.process.kernel.inverse_lengths, 2.5)
    sizes = lengths * rng.uniform(0.05, 0.45, (_CANDIDATES, 1)) * rng.uniform(0.6, 1.4, shape)
    moved = (rng.random(shape) < rng.random((_CANDIDATES, 1))) & ~np.array(axes.unordered)
    return search.valid(mixed + moved * sizes * rng.choice([-1, 1], shape))
