"""Positions on a map of any size, and the search for those that resemble an instance's."""

import math
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from .random_numbers import RandomNumbers

Place = tuple[float, float]  # in the unit square
# Uniform points lie 0.52 apart on average. Below this, a few clusters leave the map mostly empty.
LEAST_SPREAD = 0.35
_REACH = 3  # a cluster ends at this many decays, so that clusters can be separate
_YIELD = 0.995  # a gap shrinks by this after each refused point, so that a crowd still fits
_CHOICES = {
    "clustered": (0.5, 1),
    "gap": (0, 0.15, 0.25, 0.4, 0.55, 0.7),
    "decay": (0.03, 0.04, 0.055, 0.07, 0.09, 0.12, 0.16, 0.2, 0.27, 0.35),
    "cluster_size": (5, 7, 10, 14, 20, 35, 60, 120, 400),
    "seed_gap": (0, 0.8),
}
_FIRST_GAPS = (0, 0), (0.25, 0.8)  # as Gehring and Homberger's clusters, and as Solomon's
_FIT_POINTS = 300  # a smaller map is drawn several times, to even out chance


@dataclass(frozen=True)
class Scatter:
    """Lengths are in sides of one customer's, or one cluster's, share of the map."""

    clustered: float = 0  # the share of the customers
    cluster_size: float = 10
    decay: float = 0.09  # Uchoa's: the density falls by a factor e over this distance from a seed
    gap: float = 0  # the least between two customers
    seed_gap: float = 0  # the least between two seeds

    def clusters(self, customers: int) -> int:
        members = round(self.clustered * customers)
        return min(members, max(1, round(members / self.cluster_size)))

    def place(self, rng: RandomNumbers, customers: int) -> list[Place]:
        """The clustered customers come first, and go to the clusters in turn."""
        members, clusters = round(self.clustered * customers), self.clusters(customers)
        seeds, places = _Crowd(self.seed_gap, clusters), _Crowd(self.gap, customers)
        centres = [seeds.add(rng) for _ in range(clusters)]
        decay = self.decay / math.sqrt(clusters or 1)
        near = [places.add(rng, centres[member % clusters], decay) for member in range(members)]
        return near + [places.add(rng) for _ in range(customers - members)]


class _Crowd:
    """Places that keep apart."""

    def __init__(self, gap: float, count: int) -> None:
        self._gap, self._places, self._size = gap / math.sqrt(count or 1), np.empty((count, 2)), 0

    def add(self, rng: RandomNumbers, seed: Place | None = None, decay: float = 0) -> Place:
        gap = self._gap
        while True:
            place = _near(rng, seed, decay) if seed else (rng.unit(), rng.unit())
            if not gap or (np.hypot(*(self._places[: self._size] - place).T) >= gap).all():
                self._places[self._size] = place
                self._size += 1
                return place
            gap *= _YIELD


def _near(rng: RandomNumbers, seed: Place, decay: float) -> Place:
    """Uchoa's acceptance rule, drawn directly: the radius is the sum of two exponentials."""
    while True:
        radius = -decay * math.log((1 - rng.unit()) * (1 - rng.unit()))
        angle = math.tau * rng.unit()
        x, y = seed[0] + radius * math.cos(angle), seed[1] + radius * math.sin(angle)
        if radius <= _REACH * decay and 0 <= x <= 1 and 0 <= y <= 1:
            return x, y


@cache
def fitted(customers: int, neighbours: tuple[tuple[int, float], ...]) -> Scatter:
    """The scatter with the most similar `neighbours`: ranks, and distances in mean distances."""
    ranks, wanted = zip(*neighbours, strict=True)

    @cache
    def misfit(scatter: Scatter) -> float:
        rng, found = RandomNumbers("fit"), []
        for _ in range(math.ceil(_FIT_POINTS / customers)):
            places = np.array(scatter.place(rng, customers))
            lengths, _ = KDTree(places).query(places, [rank + 1 for rank in ranks])
            found.append(lengths.mean(axis=0) / max(LEAST_SPREAD, pdist(places).mean()))
        return float(np.square(np.log(np.mean(found, axis=0) / wanted)).sum())

    # The size and the width of clusters make up for each other, so they start from a grid.
    sizes = {min(size, customers) for size in _CHOICES["cluster_size"]}
    grid = product(sorted(sizes), _CHOICES["decay"][1::2], _FIRST_GAPS)
    best = min((Scatter(1, size, decay, *gaps) for size, decay, gaps in grid), key=misfit)
    for name in _CHOICES:
        best = min((replace(best, **{name: value}) for value in _CHOICES[name]), key=misfit)
    return min(best, *(Scatter(gap=gap) for gap in _CHOICES["gap"]), key=misfit)
