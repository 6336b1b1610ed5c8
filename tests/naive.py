"""Slow, obvious twins of the kernels, and small random instances to try them on."""

from functools import cache
from itertools import pairwise, permutations, product
from math import inf

import numpy as np

import vrptune
from vrptune.solver.kernels.plan import WEIGHT_SUM


def random_instance(seed, customers, vehicles=None):
    """Odd seeds give asymmetric matrices that differ and break the triangle inequality."""
    rng, sites = np.random.default_rng(seed), customers + 1
    ready = np.append(5, rng.integers(0, 160, customers))
    due = np.append(
        400, np.maximum(ready[1:], 50) + rng.integers(0, rng.choice([30, 150]), customers)
    )
    places = {"coordinates": rng.integers(0, 30, (sites, 2))}
    if seed % 2:
        places = {name: rng.integers(1, 40, (sites, sites)) for name in ("distance", "travel_time")}
    return vrptune.instance_from_arrays(
        demand=[0, *rng.integers(0, 10, customers)],
        ready=ready,
        due=due,
        service=[0, *rng.integers(0, 6, customers)],
        capacity=rng.choice([18, 60]),
        vehicles=vehicles,
        **places,
    )


ODDITIES = (
    "zero-width windows", "wide windows", "zero demands", "one vehicle", "tight fleet",
    "equal positions", "asymmetric times", "missing roads",
)  # fmt: skip


def odd_instance(seed, customers):
    """Has the oddity at `seed`, in turn, and each other one by chance. Most can be solved.

    Asymmetric times are random, and so break the triangle inequality too.
    """
    rng, sites = np.random.default_rng(seed), customers + 1
    odd = {ODDITIES[seed % len(ODDITIES)], *(name for name in ODDITIES if rng.random() < 0.2)}
    points = rng.integers(0, 30, (sites, 2))
    if "equal positions" in odd:
        points = points[rng.integers(0, 3, sites)]
    distance = time = np.hypot(*(points[:, None] - points).T).round(1)
    if "asymmetric times" in odd:
        distance, time = rng.integers(0, 40, (2, sites, sites)).astype(float)
    # Windows lie around the times of one tour, with pauses, so that one vehicle can do it.
    tour, service = (
        [0, *rng.permutation(customers) + 1],
        np.append(0, rng.integers(0, 6, customers)),
    )
    served, legs = np.full(sites, 5.0), (tour, np.roll(tour, -1))
    for here, site in pairwise(tour):
        served[site] = served[here] + service[here] + time[here, site] + rng.integers(0, 25)
    width = rng.integers(0, 400 if "wide windows" in odd else 60, (2, sites))
    if "zero-width windows" in odd:
        width *= rng.random(sites) < rng.choice([0, 0.6])
    ready, due = np.maximum(0, served - width[0]).round(1), (served + width[1]).round(1)
    ready[0], due[0] = 5, served.max() + rng.choice([50, 500])
    if "missing roads" in odd:
        missing = rng.random((sites, sites)) < 0.4
        missing[legs] = False
        time = np.where(missing, inf, time)
    demand = np.append(0, rng.integers(0, 10, customers)) * ("zero demands" not in odd)
    vehicles = (
        1 if "one vehicle" in odd else int(rng.integers(2, 4)) if "tight fleet" in odd else None
    )
    capacity = max(9, -(-demand.sum() // (vehicles or rng.integers(1, 4))))
    return vrptune.instance_from_arrays(
        distance=distance, travel_time=time, demand=demand, ready=ready, due=due, service=service,
        capacity=capacity, vehicles=vehicles,
    )  # fmt: skip


def all_orders_trade_off(seed, customers):
    """One customer is early, one late and the others free, so that every detour saves waiting."""
    points, free = np.random.default_rng(seed).integers(0, 100, (customers + 1, 2)), customers - 2
    points[1] = points[0]
    return vrptune.instance_from_arrays(
        coordinates=points, demand=[0] * (customers + 1), ready=[0, 0, 5000] + [0] * free,
        due=[9999, 0] + [9000] * (free + 1), service=1, capacity=1, vehicles=(1, 2, None)[seed % 3],
    )  # fmt: skip


def route_objectives(instance, route):
    """Distance and waiting, or None. Leaves at the latest time that works, found by bisection."""

    def waiting(clock):
        total = 0
        for here, site in pairwise([0, *route, 0]):
            clock += int(instance.service[here] + instance.travel_time[here, site])
            total += max(0, int(instance.ready[site]) - clock)
            clock = max(clock, int(instance.ready[site]))
            if clock > instance.due[site]:
                return None
        return total

    early, late = int(instance.ready[0]), int(instance.due[0])
    if sum(instance.demand[c] for c in route) > instance.capacity or waiting(early) is None:
        return None
    while early < late:
        middle = (early + late + 1) // 2
        early, late = (early, middle - 1) if waiting(middle) is None else (middle, late)
    return sum(int(instance.distance[arc]) for arc in pairwise([0, *route, 0])), waiting(early)


def objectives(instance, routes):
    parts = [route_objectives(instance, route) for route in routes if route]
    return None if None in parts else tuple(map(sum, zip(*parts, strict=True)))


def cost(instance, routes, share):
    per_waiting = min(max(1, round(share * WEIGHT_SUM)), WEIGHT_SUM - 1)
    point = objectives(instance, routes)
    return inf if point is None else (WEIGHT_SUM - per_waiting) * point[0] + per_waiting * point[1]


def random_routes(instance, rng):
    routes = []
    for customer in rng.permutation(np.arange(1, instance.customers + 1)).tolist():
        places = [(route, k) for route in routes for k in range(len(route) + 1)]
        fitting = [
            (r, k) for r, k in places if route_objectives(instance, [*r[:k], customer, *r[k:]])
        ]
        if fitting and rng.random() < 0.85:
            route, k = fitting[rng.integers(len(fitting))]
            route.insert(k, customer)
        else:
            routes.append([customer])
    return routes


def to_tour(routes):
    return np.array([c for route in routes for c in (*route[:-1], -route[-1])], np.int16)


def to_routes(tour):
    return [abs(part).tolist() for part in np.split(tour, np.flatnonzero(tour < 0)[:-1] + 1)]


def splits(order):
    for cuts in product((1, -1), repeat=len(order) - 1):
        yield to_routes(np.array(order) * (*cuts, -1))


def relocations(routes, u, near):
    rest = [[c for c in route if c != u] for route in routes]
    yield [*rest, [u]]
    for index, route in enumerate(rest):
        for k in range(len(route) + 1):
            if set(route[max(0, k - 1) : k + 1]) & near:
                yield [*rest[:index], [*route[:k], u, *route[k:]], *rest[index + 1 :]]


def swaps(routes, u, near):
    for v in near:
        yield [[{u: v, v: u}.get(c, c) for c in route] for route in routes]


def tail_exchanges(routes, u, near):
    own = next(route for route in routes if u in route)
    head, tail = own[: own.index(u) + 1], own[own.index(u) + 1 :]
    others = [route for route in routes if route is not own]
    yield [*others, head, tail]
    for route in others:
        rest = [other for other in others if other is not route]
        for k in (k for k, v in enumerate(route) if v in near):
            yield [*rest, head + route[k:], route[:k] + tail]


MOVES = (relocations, swaps, tail_exchanges)


def closest(instance, u, partners):
    """u and all others by their distance both ways; its best predecessors; its best successors."""

    def separation(first, second):
        trip = int(instance.service[first] + instance.travel_time[first, second])
        if instance.ready[first] + trip > instance.due[second]:
            return inf
        forced = max(0, instance.ready[second] - instance.due[first] - trip)
        return instance.distance[first, second] + int(0.2 * forced)

    others = [v for v in range(1, instance.customers + 1) if v != u]
    return (
        [u, *sorted(others, key=lambda v: instance.distance[u, v] + instance.distance[v, u])],
        sorted(others, key=lambda v: separation(v, u))[:partners],
        sorted(others, key=lambda v: separation(u, v))[:partners],
    )


def reconnections(routes, pattern):
    kept, heads, tails, loose = [], [], [], [list(pattern)]
    for route in routes:
        cuts = [k for k, customer in enumerate(route) if customer in pattern]
        if not cuts:
            kept.append(route)
            continue
        heads.append(route[: cuts[0]])
        tails.append(route[cuts[-1] + 1 :])
        loose += [route[a + 1 : b] for a, b in pairwise(cuts) if b > a + 1]
    for order, ends in product(permutations(loose), permutations(tails)):
        for owners in product(range(len(heads)), repeat=len(loose)):
            made = [list(head) for head in heads]
            for piece, owner in zip(order, owners, strict=True):
                made[owner] += piece
            yield kept + [route + end for route, end in zip(made, ends, strict=True)]


def non_dominated(points):
    front = []
    for point in sorted(set(points)):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def pareto_front(instance):
    """Every route of every subset, then every partition into subsets."""
    everyone, best = range(1, instance.customers + 1), {}

    def grow(route, clock):
        if route and (point := route_objectives(instance, route)):
            best.setdefault(frozenset(route), []).append(point)
        for c in (c for c in everyone if c not in route):
            arrival = clock + instance.travel_time[route[-1] if route else 0, c]
            if arrival <= instance.due[c]:
                grow([*route, c], max(arrival, instance.ready[c]) + instance.service[c])

    @cache
    def fronts(left, vehicles):
        if not left or not vehicles:
            return [] if left else [(0, 0)]
        return non_dominated(
            (d + e, w + x)
            for subset, points in best.items()
            if min(left) in subset and subset <= left
            for e, x in fronts(left - subset, vehicles - 1)
            for d, w in non_dominated(points)
        )

    grow([], instance.ready[0])
    return fronts(frozenset(everyone), instance.vehicles or instance.customers)
