"""The layout `fixed`: Uchoa's grid and 6 to 8 clusters, with the proportions of 100 customers."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..solver.instance import Instance
from . import uchoa
from .random_numbers import RandomNumbers
from .recipe import (
    LEAST_ROUND_TRIPS,
    SCALE,
    USUAL_DEMANDS,
    WIDTH_SCATTER,
    Made,
    Recipe,
    timeless,
    window_profile,
)
from .routes import arrivals, greedy_routes, savings_routes

_DEFAULT_CLUSTERS = (6, 8)


@dataclass(frozen=True)
class _Class:
    """As measured on Solomon's files. Lengths are in mean distances between customers."""

    positions: str
    horizon: float
    service: float
    route_length: float  # capacity over mean demand
    narrowest: float  # mean window over the horizon
    widest: float
    decay: float = 40  # of a cluster, on Uchoa's grid


_CLASSES = {
    "R1": _Class("spaced", 6.8, 0.29, 14, 0.043, 0.51),
    "R2": _Class("spaced", 29, 0.29, 69, 0.11, 0.47),
    "C1": _Class("clustered", 31, 2.3, 11, 0.05, 0.29),
    "C2": _Class("clustered", 84, 2.2, 39, 0.05, 0.19, decay=60),
    "RC1": _Class("mixed", 5.3, 0.22, 12, 0.12, 0.46),
    "RC2": _Class("mixed", 21, 0.22, 58, 0.12, 0.49),
}


def make(class_name: str, number: int, recipe: Recipe) -> Made:
    kind, rng = _CLASSES[class_name], RandomNumbers(f"{recipe.seed} {class_name} {number}")
    positions = recipe.positions or kind.positions
    clusters = recipe.clusters or rng.whole(*_DEFAULT_CLUSTERS)
    demands = recipe.demands or rng.pick(USUAL_DEMANDS)
    route_length = recipe.route_length or kind.route_length
    share, width = window_profile(number, kind.narrowest, kind.widest)

    depot = uchoa.place_depot(rng, recipe.depot or "central")
    points = uchoa.place_customers(rng, recipe.customers, depot, positions, clusters, kind.decay)
    loads = uchoa.draw_demands(rng, points, demands)
    name = f"{class_name}_{number + 1:03}"
    instance = _without_windows(timeless(name, [depot, *points], loads, route_length), kind)
    routes = savings_routes(instance) if class_name.startswith("C") else []
    routes = [route[:: rng.pick((1, -1))] for route in routes]
    instance = _with_windows(instance, rng, share, width, arrivals(instance, routes))
    notes = {
        "Depot": recipe.depot or "central",
        "Positions": positions
        + ("" if positions in ("random", "spaced") else f", {clusters} clusters"),
        "Demands": demands,
        "Route length": f"{route_length:g}",
        "Windows": f"{share:.0%} of the customers, {width:.3f} of the horizon wide",
    }
    return Made(instance, len(routes or greedy_routes(instance)), notes)


def _without_windows(bare: Instance, kind: _Class) -> Instance:
    zeros = np.zeros(bare.customers + 1, np.int64)
    between = bare.distance[1:, 1:] if bare.customers > 1 else bare.distance
    unit = int(between.sum(dtype=np.int64)) / (between.size - len(between)) / SCALE
    service = round(kind.service * unit)
    round_trip = 2 * math.ceil(bare.distance[0].max() / SCALE) + service
    horizon = max(round(kind.horizon * unit), math.ceil(LEAST_ROUND_TRIPS * round_trip))
    services = np.append(0, zeros[1:] + service * SCALE)
    return replace(bare, due=zeros + horizon * SCALE, service=services)


def _with_windows(
    instance: Instance, rng: RandomNumbers, share: float, width: float, centres: dict[int, int]
) -> Instance:
    """Centre windows on `centres`, or uniformly in the span in which the customer can be served."""
    horizon = int(instance.due[0]) / SCALE
    ready, due = instance.ready.copy(), instance.due.copy()
    customers = rng.shuffled(range(1, instance.customers + 1))
    for rank, customer in enumerate(customers):
        trip = int(instance.travel_time[0, customer]) / SCALE
        first, last = trip, horizon - trip - int(instance.service[customer]) / SCALE
        opens, closes = 0.0, last
        if rank < share * len(customers):
            centre = centres[customer] / SCALE if centres else rng.between(first, last)
            length = min(last - first, width * horizon * rng.between(*WIDTH_SCATTER))
            opens = min(max(first, centre - length / 2), last - length)
            closes = opens + length
        ready[customer], due[customer] = SCALE * math.floor(opens), SCALE * math.ceil(closes)
    return replace(instance, ready=ready, due=due)
