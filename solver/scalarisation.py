"""Where on the front the next annealing episode goes, judged from the archive's shape."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

Draw = Callable[[], float]
_P_SHORTEST, _P_LEAST_WAITING, _P_HOLLOW = 0.33, 0.15, 0.5
_SURCHARGE = 3


class Scalarisation(NamedTuple):
    """Minimise distance + `rate` x waiting + `surcharge` x the waiting over `allowed_waiting`."""

    rate: float
    allowed_waiting: int = 0
    surcharge: float = 0

    def best(self, front: np.ndarray) -> int:
        excess = np.maximum(0, front["waiting"] - self.allowed_waiting)
        return int(
            np.argmin(front["distance"] + self.rate * front["waiting"] + self.surcharge * excess)
        )


SHORTEST = Scalarisation(rate=0)


def to_explore(front: np.ndarray, draw: Draw) -> tuple[Scalarisation, int]:
    """A scalarisation, and the member to start from. The ends get extra turns: they span the front."""
    choice = draw()
    if choice < _P_SHORTEST:
        return Scalarisation(10 ** (1.5 * draw() - 3)), 0
    if choice < _P_SHORTEST + _P_LEAST_WAITING:
        last = len(front) - 1
        return Scalarisation(_slope(front, last, 2, draw) * 10 ** draw()), last
    member = _some_member(front, draw)
    rate = _slope(front, member, 1 + len(front) // 8, draw) * 2 ** (2 * draw() - 1)
    if draw() < _P_HOLLOW:
        allowed = int(front["waiting"][member]) - (draw() < 0.5)
        return Scalarisation(rate / 2, allowed, _SURCHARGE * rate), member
    return Scalarisation(rate), member


def to_polish(front: np.ndarray, draw: Draw) -> tuple[Scalarisation, int]:
    member = _some_member(front, draw)
    rate = _slope(front, member, 2, draw) * 10 ** (2 * draw() - 1)
    if draw() < _P_HOLLOW:
        return Scalarisation(rate, int(front["waiting"][member]) - 1, _SURCHARGE * rate), member
    return Scalarisation(rate), member


def _some_member(front: np.ndarray, draw: Draw) -> int:
    """Uniform over the members or along either objective, which favours those beside a gap."""
    choice = draw()
    if choice < 1 / 3 or len(front) < 3:
        return int(draw() * len(front))
    by_distance = choice < 2 / 3
    axis = front["distance"] if by_distance else -front["waiting"]
    place = axis[0] + draw() * (axis[-1] - axis[0])
    return int(np.searchsorted(axis, place, side="right" if by_distance else "left")) - by_distance


def _slope(front: np.ndarray, member: int, reach: int, draw: Draw) -> float:
    """Distance given for a unit of waiting around a member. One point has no slope, so guess."""
    left, right = front[max(0, member - reach)], front[min(len(front) - 1, member + reach)]
    if len(front) == 1:
        return 10 ** (3 * draw() - 2)
    slope = (right["distance"] - left["distance"]) / (left["waiting"] - right["waiting"])
    return min(max(float(slope), 1e-4), 100)
