"""Depot, customers and demands, after Uchoa et al. (2017)."""

import math

from .random_numbers import RandomNumbers

GRID = 1000
DEPOTS = ("central", "corner", "random")
POSITIONS = ("random", "spaced", "clustered", "mixed")
DEMANDS = ("unit", "1-10", "5-10", "1-100", "50-100", "quadrant", "few-large")
# Solomon's R customers keep apart: their nearest neighbour is half again as far as among uniform
# points. `spaced` refuses a point nearer than this share of the side of one customer's area.
_SPACING = 0.6

Point = tuple[int, int]


def place_depot(rng: RandomNumbers, depot: str) -> Point:
    if depot == "random":
        return _any_point(rng)
    return (GRID // 2, GRID // 2) if depot == "central" else (0, 0)


def place_customers(
    rng: RandomNumbers, count: int, depot: Point, positions: str, clusters: int, decay: float
) -> list[Point]:
    """Distinct points. A clustered one is kept with a probability that decays around each seed."""
    taken = {depot: None}
    if positions == "spaced":
        gap = _SPACING * GRID / math.sqrt(count + 1)
        while len(taken) <= count:
            point = _any_point(rng)
            if all(math.dist(point, other) >= gap for other in taken):
                taken[point] = None
    scattered = {"clustered": 0, "mixed": count // 2}.get(positions, count)
    while len(taken) <= min(count, scattered + clusters):
        taken[_any_point(rng)] = None
    seeds = list(taken)[1 + scattered :]
    while len(taken) <= count:
        point = _any_point(rng)
        if rng.unit() < sum(math.exp(-math.dist(point, seed) / decay) for seed in seeds):
            taken[point] = None
    return rng.shuffled(list(taken)[1:])


def draw_demands(rng: RandomNumbers, points: list[Point], demands: str) -> list[int]:
    if demands == "unit":
        return [1] * len(points)
    if demands == "quadrant":
        even = [(x < GRID // 2) == (y < GRID // 2) for x, y in points]
        return [rng.whole(51, 100) if large else rng.whole(1, 50) for large in even]
    if demands == "few-large":
        small = round(rng.between(0.70, 0.95) * len(points))
        ranges = [(1, 10)] * small + [(50, 100)] * (len(points) - small)
        return [rng.whole(*limits) for limits in rng.shuffled(ranges)]
    low, high = map(int, demands.split("-"))
    return [rng.whole(low, high) for _ in points]


def _any_point(rng: RandomNumbers) -> Point:
    return rng.whole(0, GRID), rng.whole(0, GRID)
