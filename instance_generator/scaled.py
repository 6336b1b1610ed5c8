"""The layout `scaled`: builds an instance to a blueprint, on a map that has the blueprint's size."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import cdist, pdist

from ..solver.instance import Instance
from . import uchoa
from .random_numbers import RandomNumbers
from .recipe import LEAST_ROUND_TRIPS, SCALE, Made, Recipe, timeless
from .routes import arrivals, greedy_routes, savings_routes
from .scatter import LEAST_SPREAD, Place, Scatter

SPACED = 0.68  # Solomon's R customers keep this far apart
_DEPOT_STEPS = np.linspace(0, 3, 121)  # from the customers' centre, in steps to a corner


class Order(NamedTuple):
    """What one customer wants."""

    load: int
    service: int
    width: float = math.inf  # of the window
    centre: float | None = None  # by default, any time at which the customer can be served


@dataclass(frozen=True)
class Blueprint:
    name: str
    orders: list[Order]
    scatter: Scatter
    mean_distance: float
    horizon: float
    route_length: float
    routed: float  # the share of windows that are centred on the arrivals of good routes
    notes: dict[str, str]
    from_depot: float | None = None  # in mean distances; by default the depot is central


def build(blueprint: Blueprint, recipe: Recipe, rng: RandomNumbers) -> Made:
    """What the recipe states goes before the blueprint."""
    scatter = _scatter(blueprint.scatter, recipe)
    places, orders = scatter.place(rng, recipe.customers), blueprint.orders
    clusters = scatter.clusters(recipe.customers)
    if recipe.demands:
        on_grid = [(round(x * uchoa.GRID), round(y * uchoa.GRID)) for x, y in places]
        loads = uchoa.draw_demands(rng, on_grid, recipe.demands)
        orders = [order._replace(load=load) for order, load in zip(orders, loads, strict=True)]
    if clusters and recipe.demands != "quadrant":
        members = round(scatter.clustered * recipe.customers)
        orders = _dealt(orders[:members], clusters) + orders[members:]
    stops = rng.shuffled(list(zip(places, orders, strict=True)))
    points = _on_map(
        [_depot(rng, recipe.depot, blueprint.from_depot, places), *(place for place, _ in stops)],
        blueprint.mean_distance,
    )
    orders, route_length = [o for _, o in stops], recipe.route_length or blueprint.route_length
    instance = timeless(blueprint.name, points, [order.load for order in orders], route_length)
    instance = _with_windows(
        _with_hours(instance, orders, blueprint.horizon), orders, blueprint.routed, rng
    )
    notes = {
        "Depot": recipe.depot or ("as far as the example's" if blueprint.from_depot else "central"),
        "Positions": _described(scatter, clusters),
        "Demands": recipe.demands or "the example's",
        "Route length": f"{route_length:.3g}",
    }
    return Made(instance, len(greedy_routes(instance)), notes | blueprint.notes)


def _scatter(own: Scatter, recipe: Recipe) -> Scatter:
    if recipe.positions in ("random", "spaced"):
        return Scatter(gap=SPACED * (recipe.positions == "spaced"))
    if recipe.positions:
        share = 1 if recipe.positions == "clustered" else 0.5
        own = replace(own if own.clustered else Scatter(), clustered=share)
    if recipe.clusters and (members := round(own.clustered * recipe.customers)):
        return replace(own, cluster_size=members / recipe.clusters)
    return own


def _depot(
    rng: RandomNumbers, named: str | None, distance: float | None, places: list[Place]
) -> Place:
    if named or not distance:
        x, y = uchoa.place_depot(rng, named or "central")
        return x / uchoa.GRID, y / uchoa.GRID
    sites = np.outer(1 - _DEPOT_STEPS, np.mean(places, axis=0))
    misses = abs(cdist(sites, places).mean(axis=1) - distance * _spread(places))
    return tuple(sites[misses.argmin()].tolist())


def _spread(places: list[Place]) -> float:
    return max(LEAST_SPREAD, pdist(places).mean() if len(places) > 1 else 0)


def _described(scatter: Scatter, clusters: int) -> str:
    if not scatter.clustered:
        return "spaced" if scatter.gap else "random"
    positions = "clustered" if scatter.clustered == 1 else "mixed"
    return f"{positions}, {clusters} cluster{'s' * (clusters > 1)}"


def _dealt(orders: list[Order], clusters: int) -> list[Order]:
    """Dealt back and forth by load, so that the clusters weigh the same, as Solomon's do."""
    ranked = sorted(orders, key=lambda order: -order.load)
    rounds = (ranked[start : start + clusters] for start in range(0, len(ranked), clusters))
    return [order for turn, hand in enumerate(rounds) for order in hand[:: (-1) ** turn]]


def _on_map(places: list[Place], mean_distance: float) -> list[uchoa.Point]:
    """Distinct whole coordinates. The first place is the depot's."""
    side = mean_distance / _spread(places[1:])
    points: dict[uchoa.Point, None] = {}
    for x, y in places:
        point = round(x * side), round(y * side)
        while point in points:
            point = point[0] + len(points) % 2, point[1] + 1 - len(points) % 2
        points[point] = None
    return list(points)


def _with_hours(bare: Instance, orders: list[Order], horizon: float) -> Instance:
    service = np.array([0, *(order.service for order in orders)])
    round_trip = (2 * np.ceil(bare.distance[0] / SCALE) + service).max()
    closing = max(round(horizon), math.ceil(LEAST_ROUND_TRIPS * round_trip))
    return replace(bare, due=bare.due + closing * SCALE, service=service * SCALE)


def _with_windows(
    instance: Instance, orders: list[Order], routed: float, rng: RandomNumbers
) -> Instance:
    routes = [route[:: rng.pick((1, -1))] for route in savings_routes(instance)] if routed else []
    reached = arrivals(instance, routes)
    ready, due = instance.ready.copy(), instance.due.copy()
    for customer, order in enumerate(orders, 1):
        first = int(instance.travel_time[0, customer]) / SCALE
        last = int(instance.due[0]) / SCALE - first - order.service
        opens, closes = 0, math.ceil(last)
        if order.width < last - first:
            centre = rng.between(first, last) if order.centre is None else order.centre
            centre = reached[customer] / SCALE if rng.unit() < routed else centre
            width = round(order.width)
            opens = min(max(math.ceil(first), round(centre - width / 2)), math.floor(last) - width)
            closes = max(opens + width, math.ceil(first))
        ready[customer], due[customer] = SCALE * opens, SCALE * closes
    return replace(instance, ready=ready, due=due)
