"""Widens a reduced space until it holds what the model thinks may be the optimum.

Neighbours show what one change does to one configuration. The optimum can differ in several
parameters at once, and then needs values that were worse alone.
"""

from dataclasses import replace

import numpy as np

from ...space import Parameter, Space
from .design import contest
from .encoding import Encoding
from .search import Search, expected_gain
from .views import curve

_LEAST_CHANCE = 0.04
# Of an axis, on each side of a rival, since the optimum lies between the values tried.
_MARGIN = 0.05
# A parameter stays fixed if freeing it promises less than this share of what tuning has gained.
_NEGLIGIBLE = 0.003


def widened(reduced: Space, encoding: Encoding, search: Search, rng: np.random.Generator) -> Space:
    """`reduced` has the parameters of the encoding's space, with some of their values."""
    rivals, chances = contest(search, rng)
    best, process = rivals[0], search.process
    likely = np.vstack([best, rivals[chances >= _LEAST_CHANCE]])
    anywhere = search.valid(process.axes.sample(200, rng))
    gained = np.median(process.mean(np.vstack([best, anywhere]))) - process.mean(best[None])[0]
    changed = {}
    for axis, whole in enumerate(encoding.parameters):
        now, shares = reduced[whole.name], likely[~np.isnan(likely[:, axis]), axis]
        if now.domain == whole.domain or whole.dependent or not len(shares):
            continue
        if now.fixed and not np.isnan(best[axis]):
            moved = search.changed(best, np.array([axis]), encoding.shares(whole, now.domain))
            if _promise(search, moved, axis) <= _NEGLIGIBLE * gained:
                continue
        changed[whole.name] = _joined(whole, now, shares, encoding)
    return replace(reduced, parameters=tuple(changed.get(p.name, p) for p in reduced.parameters))


def _promise(search: Search, point: np.ndarray, axis: int) -> float:
    """What the best other value of the axis is expected to gain over the point's."""
    if not len(settled := search.valid(point)):
        return np.inf
    own = curve(search, settled[0], axis)
    gains = search.process.mean(settled)[0] - own.scores
    return float(expected_gain(gains, own.deviations).max(initial=0))


def _joined(whole: Parameter, now: Parameter, shares: np.ndarray, encoding: Encoding) -> Parameter:
    if not whole.numeric:
        kept = {*now.domain, *(encoding.value(whole, share) for share in shares)}
        return replace(whole, domain=tuple(value for value in whole.domain if value in kept))
    ends = max(0, shares.min() - _MARGIN), min(1, shares.max() + _MARGIN)
    values = sorted({*now.domain, *(encoding.value(whole, end) for end in ends)}, key=float)
    same = float(values[0]) == float(values[-1])
    return now if same else replace(whole, domain=(values[0], values[-1]))
