"""More instances of the kind of one that the user has."""

import math
import re

import numpy as np

from ..common.errors import InputError
from ..solver.instance import Instance
from .features import measure
from .random_numbers import RandomNumbers
from .recipe import Made, Recipe
from .scaled import Blueprint, Order, build
from .scatter import fitted

_FEWEST_CUSTOMERS = 5
# Coordinates and times are whole numbers, so a smaller map is enlarged by powers of ten.
_LEAST_MEAN_DISTANCE = 30
_LEAST_NEIGHBOUR = 0.001  # in mean distances; customers may share an address
_ROUND_TRIP = 2.7  # from the centre of a square to a corner and back, in mean distances
_CHANCE_GAP = 2.5  # chance moves `window_gap` by up to this, over the root of the number of windows
_NAME_LENGTH = 40


class Example:
    """A copy has new positions, and draws its customers' orders from the example's."""

    def __init__(self, instance: Instance) -> None:
        self._name, self.customers = instance.name, instance.customers
        if self.customers < _FEWEST_CUSTOMERS or not (found := measure(instance)).mean_distance:
            raise InputError(
                f"{self._name}: --like needs {_FEWEST_CUSTOMERS} customers or more, at several places"
            )
        self._features, unit = found, found.mean_distance
        self._zoom = 10 ** max(0, math.ceil(math.log10(_LEAST_MEAN_DISTANCE / unit)))
        profile = ((rank, max(_LEAST_NEIGHBOUR, d / unit)) for rank, d in found.neighbours.items())
        self._scatter = fitted(self.customers, tuple(profile))
        self._orders = _orders(instance, found.horizon, self._zoom / instance.scale)

    def make(self, index: int, recipe: Recipe) -> Made:
        """With more customers the map grows at the same density, and the horizon by the longer trips."""
        found, rng = self._features, RandomNumbers(f"{recipe.seed} like {index}")
        growth = math.sqrt(recipe.customers / self.customers)
        longer = max(0, growth - 1) * found.mean_distance * _ROUND_TRIP
        decks = range(math.ceil(recipe.customers / self.customers))
        orders = [order for _ in decks for order in rng.shuffled(self._orders)][: recipe.customers]
        stretch = 1 + longer / max(1, found.horizon)
        follows = (1 - found.window_gap) * math.sqrt(found.windowed * self.customers) > _CHANCE_GAP
        notes = {
            "Like": _plain(self._name),
            "Times": f"travel is distance, in units of 1/{self._zoom}",
        }
        blueprint = Blueprint(
            name=f"like_{index + 1:03}",
            orders=[o._replace(centre=o.centre and o.centre * stretch) for o in orders],
            scatter=self._scatter,
            mean_distance=self._zoom * growth * found.mean_distance,
            horizon=self._zoom * (found.horizon + longer),
            route_length=found.route_length,
            routed=float(follows),
            notes=notes,
            from_depot=found.from_depot / found.mean_distance,
        )
        return build(blueprint, recipe, rng)


def _orders(instance: Instance, horizon: float, factor: float) -> list[Order]:
    """Times count from the depot's opening."""
    start, end = instance.ready[0], instance.ready[0] + horizon * instance.scale
    opens, closes = (
        factor * (np.clip(t, start, end) - start) for t in (instance.ready, instance.due)
    )
    service = np.rint(factor * instance.service).astype(int)
    columns = instance.demand, service, closes - opens, (opens + closes) / 2
    return list(map(Order, *(column[1:].tolist() for column in columns)))


def _plain(name: str) -> str:
    """A note must not read as a row or a heading."""
    return re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)[:_NAME_LENGTH]
