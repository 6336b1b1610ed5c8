"""What both layouts start from, and what they return."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..solver.instance import Instance
from .uchoa import Point

SCALE = 10  # distances have one decimal, as in the benchmark sets
# These two vary about as much as the benchmarks' demands do.
USUAL_DEMANDS = ("1-10", "1-100")
# The least horizon: a far depot or a tight cluster must still leave time to serve anyone.
LEAST_ROUND_TRIPS = 1.25
WIDTH_SCATTER = (0.75, 1.25)  # of one window, around the instance's mean
# The share of customers with a window, and where its width lies from the class's narrowest (0) to
# its widest (1), on a log scale. As with Solomon, either few have windows or all have wide ones.
# The order makes a small set span the range too.
_WINDOW_PROFILES = (
    (1, 0), (0.5, 0), (1, 0.7), (0.25, 0), (0.75, 0), (1, 1), (1, 0.4), (0.5, 0.4), (1, 0.85),
    (0.25, 0.4),
)  # fmt: skip


@dataclass(frozen=True)
class Recipe:
    """What the user chose; None is left to the class or to chance."""

    customers: int
    seed: int
    depot: str | None
    positions: str | None
    clusters: int | None
    demands: str | None
    route_length: float | None


class Made(NamedTuple):
    instance: Instance
    routes: int  # of a known solution
    notes: dict[str, str]


def window_profile(number: int, narrowest: float, widest: float) -> tuple[float, float]:
    """The share of customers with a window, and its mean width, for a class's instance."""
    share, breadth = _WINDOW_PROFILES[number % len(_WINDOW_PROFILES)]
    return share, narrowest * (widest / narrowest) ** breadth


def timeless(name: str, points: list[Point], loads: list[int], route_length: float) -> Instance:
    """`points` start with the depot. The capacity follows Uchoa's rule."""
    capacity = max(1, *loads, math.ceil(route_length * sum(loads) / len(loads)))
    ids, zeros = tuple(map(str, range(len(points)))), np.zeros(len(points), np.int64)
    coordinates, demand = np.array(points, float), np.array([0, *loads])
    return Instance(name, ids, coordinates, demand, zeros, zeros, zeros, capacity, None, SCALE)
