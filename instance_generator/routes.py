"""Quick routes, which place the windows of class C and prove that the fleet is large enough."""

from itertools import pairwise

import numpy as np

from ..solver.instance import Instance

_MERGE_CANDIDATES = 40


def savings_routes(instance: Instance) -> list[list[int]]:
    """Clarke and Wright's routes, then 2-opt, within the capacity and the depot's hours."""
    distance = instance.distance
    route_of = {customer: [customer] for customer in range(1, instance.customers + 1)}
    pairs = {
        (min(u, v), max(u, v))
        for u in route_of
        for v in (np.argsort(distance[u, 1:], kind="stable")[:_MERGE_CANDIDATES] + 1).tolist()
    }
    for u, v in sorted(pairs, key=lambda p: (distance[p] - distance[0, list(p)].sum(), p)):
        first, second = route_of[u], route_of[v]
        if first is second or u not in (first[0], first[-1]) or v not in (second[0], second[-1]):
            continue
        merged = first[:: 1 if first[-1] == u else -1] + second[:: 1 if second[0] == v else -1]
        duration = distance[[0, *merged], [*merged, 0]].sum() + instance.service[merged].sum()
        if instance.demand[merged].sum() <= instance.capacity and duration <= instance.due[0]:
            route_of.update(dict.fromkeys(merged, merged))
    routes = [route for customer, route in route_of.items() if route[0] == customer]
    return [_two_opt(distance, route) for route in routes]


def _two_opt(distance: np.ndarray, route: list[int]) -> list[int]:
    stops, improved = np.array([0, *route, 0]), True
    while improved:
        improved = False
        for start in range(1, len(stops) - 2):
            before, first = stops[start - 1 : start + 1]
            lasts, afters = stops[start:-1], stops[start + 1 :]
            change = distance[before, lasts] + distance[first, afters] - distance[lasts, afters]
            if change.min() < distance[before, first]:
                end = start + int(change.argmin()) + 1
                stops[start:end] = stops[start:end][::-1]
                improved = True
    return stops[1:-1].tolist()


def arrivals(instance: Instance, routes: list[list[int]]) -> dict[int, int]:
    """When each customer is reached if no vehicle waits."""
    times = {}
    for route in routes:
        clock = 0
        for here, customer in pairwise([0, *route]):
            clock += int(instance.service[here] + instance.travel_time[here, customer])
            times[customer] = clock
    return times


def greedy_routes(instance: Instance) -> list[list[int]]:
    """Feasible routes: each goes on to the customer whose service can start soonest."""
    unserved = np.arange(instance.customers + 1) > 0
    routes: list[list[int]] = []
    while unserved.any():
        route: list[int] = []
        here, clock, room = 0, int(instance.ready[0]), instance.capacity
        while True:
            start = np.maximum(clock + instance.travel_time[here], instance.ready)
            back = start + instance.service + instance.travel_time[:, 0]
            fits = (start <= instance.due) & (back <= instance.due[0]) & (instance.demand <= room)
            options = np.flatnonzero(unserved & fits)
            if not len(options):
                break
            # The due date breaks near ties in favour of the urgent.
            here = int(options[np.argmin(4 * start[options] + instance.due[options])])
            clock, room = start[here] + instance.service[here], room - instance.demand[here]
            unserved[here] = False
            route.append(here)
        assert route, "every customer can be served alone"
        routes.append(route)
    return routes
