from itertools import chain, combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from tests import naive
from tests.solver.kernels.harness import jit
from vrptune.solver.kernels.archive import members, new_archive
from vrptune.solver.kernels.compiler import call
from vrptune.solver.kernels.draft import load_draft, new_draft
from vrptune.solver.kernels.meter import new_meter
from vrptune.solver.kernels.partitioning import exchange_routes, new_chains
from vrptune.solver.kernels.route_pool import make_room, new_pool, remember
from vrptune.solver.kernels.route_prices import new_market, open_market, settle_prices
from vrptune.solver.loading import load_kernels

CUSTOMERS = 9
EVERYONE = list(range(1, CUSTOMERS + 1))


@jit
def pool_tour(pool, draft, tour):
    load_draft(draft, tour)
    make_room(pool, draft)
    for route in range(draft.tally.span):
        remember(pool, draft, route)


def filled(seed, solutions, size=1024):
    """An instance, random solutions, and a market whose pool has met them."""
    load_kernels()
    rng, instance = np.random.default_rng(seed), naive.random_instance(seed, CUSTOMERS)
    market = new_market(new_draft(instance, new_meter()), new_pool(CUSTOMERS, size))
    met = [naive.random_routes(instance, rng) for _ in range(solutions)]
    for routes in met:
        pool_tour(market.pool, market.draft, naive.to_tour(routes))
    market.state["rate"] = seed % 3 / 2
    return instance, met, market


def pooled(instance, pool):
    """The pool's routes, once their stated values are seen to be true."""
    rows = pool.route[: pool.state["routes"]]
    routes = [pool.stops[row["start"] :][: row["size"]].tolist() for row in rows]
    values = [naive.route_objectives(instance, route) for route in routes]
    assert values == rows[["distance", "waiting"]].tolist()
    return routes


def cost(instance, routes, market):
    distance, waiting = naive.objectives(instance, routes)
    return distance + market.state["rate"] * waiting


def partitions(routes, left):
    if not left:
        yield []
    for route in routes:
        if left and min(left) in route and left >= set(route):
            yield from ([route, *rest] for rest in partitions(routes, left - set(route)))


def test_the_pool_holds_each_route_met_or_a_better_order_of_it():
    reordered = 0
    for seed in range(20):
        instance, met, market = filled(seed, 60)
        held = pooled(instance, market.pool)
        assert not any(a == b for a, b in combinations(held, 2))
        for route in (route for routes in met for route in routes):
            distance, waiting = naive.route_objectives(instance, route)
            rivals = [naive.route_objectives(instance, r) for r in held if set(r) == set(route)]
            assert any(d <= distance and w <= waiting for d, w in rivals)
            reordered += route not in held
    assert reordered > 100


def test_a_full_pool_keeps_its_promising_routes_and_takes_new_ones():
    for seed in range(10):
        instance, met, market = filled(seed, 1, size=32)
        pool, rng, clearings = market.pool, np.random.default_rng(seed), 0
        for _ in range(60):
            pool.route["promising"][0], before = 1, pool.state["routes"]
            routes = naive.random_routes(instance, rng)
            pool_tour(pool, market.draft, naive.to_tour(routes))
            held = [set(route) for route in pooled(instance, pool)]
            assert all(set(route) in held for route in (met[0][0], *routes))
            clearings += pool.state["routes"] < before
        assert clearings


def test_prices_approach_the_value_of_the_linear_relaxation():
    for seed in range(12):
        instance, met, market = filled(seed, 30)
        call(open_market, market, naive.to_tour(met[0]))
        for temperature in np.geomspace(20, 0.05, 30):
            call(settle_prices, market, temperature, 200)
        routes = pooled(instance, market.pool)
        costs = [cost(instance, [route], market) for route in routes]
        serves = np.array([[customer in route for route in routes] for customer in EVERYONE])
        least = linprog(costs, A_eq=serves, b_eq=np.ones(CUSTOMERS)).fun
        assert market.price.sum() == pytest.approx(least, abs=1)
        assert (costs - market.price[1:] @ serves).min() > -0.1


@pytest.mark.parametrize("tight_fleet", [False, True])
def test_unbounded_chains_find_the_best_partition_of_the_pool(tight_fleet):
    gains = 0
    for seed in range(30):
        instance, met, market = filled(seed, 8)
        start = min(met, key=len)
        fleet = market.draft.tally["vehicles"] = len(start) if tight_fleet else CUSTOMERS
        call(open_market, market, naive.to_tour(start))
        routes, chains = pooled(instance, market.pool), new_chains(market, new_archive(CUSTOMERS))
        chains.candidate[: len(routes)] = range(len(routes))
        chains.state["candidates"] = len(routes)
        chains.state["floor"], market.draft.meter["pause"] = -np.inf, 2**60
        call(exchange_routes, chains, 10**6)

        found = [routes[number] for number in set(market.owner[1:].tolist())]
        assert sorted(chain(*found)) == EVERYONE
        assert len(found) <= fleet
        allowed = [p for p in partitions(routes, set(EVERYONE)) if len(p) <= fleet]
        least = min(cost(instance, partition, market) for partition in allowed)
        # Under a tight fleet, an exchange that needs a vehicle may wait on another that frees one.
        assert tight_fleet or cost(instance, found, market) == least
        gains += cost(instance, found, market) < cost(instance, start, market)
        for distance, waiting, slot in members(chains.archive).tolist():
            stored = naive.to_routes(chains.archive.tours[slot])
            assert sorted(chain(*stored)) == EVERYONE
            assert len(stored) <= fleet
            assert naive.objectives(instance, stored) == (distance, waiting)
    assert gains > 10
