"""Who can be served at all, and with whom.

Road times need not obey the triangle inequality, so a customer whom no vehicle can serve alone may
still be served on the way to or from others. Such a customer is *dependent*.
"""

from collections.abc import Callable

import numpy as np

from ..common.errors import InputError
from .evaluation import is_on_time
from .instance import MAX_UNITS, Instance

_NEVER = 2**60


def dependents(instance: Instance) -> list[int]:
    """The customers who would be late, or back too late, on a route of their own."""
    arrival = instance.ready[0] + instance.travel_time[0]
    back = np.maximum(arrival, instance.ready) + instance.service + instance.travel_time[:, 0]
    return np.flatnonzero((arrival > instance.due) | (back > instance.due[0])).tolist()


def require_solvable(instance: Instance) -> None:
    """Raise `InputError` for a customer whom no route can serve, or a fleet that is too small."""
    for site in np.flatnonzero(instance.demand > instance.capacity).tolist():
        demand, capacity = (
            np.array([instance.demand[site], instance.capacity]) / instance.load_scale
        )
        raise _fault(
            instance, site, f"is too heavy: demand {demand:.12g} for capacity {capacity:.12g}"
        )
    if late := dependents(instance):
        _require_reachable(instance, late)
    least = -(-int(instance.demand.sum()) // instance.capacity)
    if instance.vehicles is not None and least > instance.vehicles:
        raise InputError(
            f"{instance.name}: the demand needs at least {least} vehicles and the fleet has "
            f"{instance.vehicles}; give --vehicles N or --vehicles unlimited"
        )


def _fault(instance: Instance, site: int, fault: str) -> InputError:
    return InputError(f"{instance.name}: customer {instance.ids[site]} {fault}")


def _require_reachable(instance: Instance, customers: list[int]) -> None:
    def refusal(site: int, fault: str, needed: int, allowed: int) -> InputError:
        if needed > MAX_UNITS:
            return _fault(instance, site, f"{fault.split(':')[0]}: there is no road")
        moments = (time / instance.scale for time in (needed, allowed))
        times = (instance.format_time(own) + instance._timeline.day_of(own) for own in moments)
        return _fault(instance, site, fault.format(*times) + instance._timeline.reminder)

    everyone = np.arange(len(instance.ids)) > 0
    arrival, _ = _earliest(instance, 0, instance.ready[0], everyone, lambda _: False)
    for site in customers:
        if arrival[site] > instance.due[site]:
            fault = "is out of reach: arrival at {}, due by {}"
            raise refusal(site, fault, arrival[site], instance.due[site])
    closing = instance.due[0]
    for site in customers:
        leaving = max(arrival[site], instance.ready[site]) + instance.service[site]
        back, _ = _earliest(instance, site, leaving, everyone, lambda at: at[0] <= closing)
        if back[0] > closing:
            fault = "cannot get back in time: return at {}, depot closes at {}"
            raise refusal(site, fault, back[0], closing)


def _earliest(
    instance: Instance,
    start: int,
    leaving: int,
    allowed: np.ndarray,
    enough: Callable[[np.ndarray], bool],
) -> tuple[np.ndarray, np.ndarray]:
    """Dijkstra: the earliest arrival at each site by way of `allowed` ones, and the stop before it.

    Ends early once the arrivals are `enough`.
    """
    arrival = np.full(len(allowed), _NEVER)
    before, unseen, here = np.full(len(allowed), start), allowed.copy(), start
    while leaving < _NEVER:
        unseen[here] = False
        offered = instance.travel_time[here] + np.int64(leaving)
        sooner = offered < arrival
        sooner[here] = False
        sooner &= unseen | ~allowed
        arrival[sooner], before[sooner] = offered[sooner], here
        if enough(arrival):
            break
        done = np.maximum(arrival, instance.ready) + instance.service
        done[~unseen | (arrival > instance.due)] = _NEVER
        here = int(done.argmin())
        leaving = done[here]
    return arrival, before


def escorted_routes(instance: Instance) -> list[list[int]]:
    """Feasible routes with no customer in common that serve as many dependents as greed can.

    Insertion alone could not start a route on which two customers need each other.
    """
    routes: list[list[int]] = []
    free = np.arange(len(instance.ids)) > 0
    for site in sorted(dependents(instance), key=lambda site: instance.due[site]):
        if free[site] and not _insert(instance, routes, site):
            route = _route_through(instance, site, free)
            if not _fits(instance, route):
                continue
            routes.append(route)
            free[route] = False
        free[site] = False
    return routes


def _fits(instance: Instance, route: list[int]) -> bool:
    return instance.demand[route].sum() <= instance.capacity and is_on_time(instance, route)


def _insert(instance: Instance, routes: list[list[int]], site: int) -> bool:
    for route in routes:
        for place in range(len(route) + 1):
            if _fits(instance, [*route[:place], site, *route[place:]]):
                route.insert(place, site)
                return True
    return False


def _route_through(instance: Instance, site: int, free: np.ndarray) -> list[int]:
    """The quickest way to `site` among the free customers, and a way home among the rest."""
    others = free & (instance.demand + instance.demand[site] <= instance.capacity)
    others[site] = False
    opening, closing = instance.ready[site], instance.due[0]
    arrival, before = _earliest(
        instance, 0, instance.ready[0], others, lambda at: at[site] <= opening
    )
    out = _path(before, 0, site)
    others[out] = False
    leaving = max(arrival[site], opening) + instance.service[site]
    _, before = _earliest(instance, site, leaving, others, lambda at: at[0] <= closing)
    return [*out, site, *_path(before, site, 0)]


def _path(before: np.ndarray, start: int, end: int) -> list[int]:
    """The stops between `start` and `end`."""
    stops: list[int] = []
    while (end := int(before[end])) != start:
        stops.insert(0, end)
    return stops
