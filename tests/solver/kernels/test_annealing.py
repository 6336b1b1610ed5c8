from math import inf

import numpy as np
import pytest

from tests import naive
from tests.solver.kernels.harness import jit
from vrptune.solver import variants
from vrptune.solver.anneal_search import new_annealer
from vrptune.solver.kernels import annealing, recreate, ruin
from vrptune.solver.kernels.archive import members, new_archive
from vrptune.solver.kernels.compiler import call
from vrptune.solver.kernels.draft import load_draft, packing_change, remove, touch
from vrptune.solver.kernels.meter import new_meter
from vrptune.solver.kernels.plan import INFEASIBLE, set_weight
from vrptune.solver.kernels.proximity import rank_once
from vrptune.solver.kernels.random_numbers import new_generator
from vrptune.solver.loading import load_kernels

CUSTOMERS = 12


@jit
def load(draft, tour, share):
    set_weight(draft.tally, share)
    load_draft(draft, tour)


@jit
def gather_near(draft, near, ruins, builder, u):
    rank_once(draft, near, u)
    return recreate._gather_near(draft, near, ruins, builder, u)


@jit
def cross(draft, rng, left, other_route):
    touch(draft, np.int64(draft.stop[left].route))
    touch(draft, other_route)
    ruin._cross(draft, rng, left)


@jit
def reinsert(annealer, u):
    """Returns the change in packing, or None if u cannot leave its route."""
    draft, ruins = annealer.draft, annealer.ruins
    touch(draft, np.int64(draft.stop[u].route))
    if not remove(draft, np.int64(draft.stop[u].prev), np.int64(1), ruins.out, np.int64(0)):
        return None
    ruins.state.absent = 1
    recreate.recreate(
        draft, annealer.near, ruins, annealer.builder, annealer.rng, np.int64(INFEASIBLE)
    )
    return packing_change(draft)


def random_case(seed, vehicles=None, **given):
    """An instance, random feasible routes, a weight, and an annealer."""
    load_kernels()
    rng, instance = np.random.default_rng(seed), naive.random_instance(seed, CUSTOMERS)
    routes, share = naive.random_routes(instance, rng), float(rng.choice([0, 0.2, 0.5, 0.9, 1]))
    if vehicles == "no spare":
        instance = naive.random_instance(seed, CUSTOMERS, len(routes))
    parameters = variants.resolve("anneal", "R", given)
    archive = new_archive(CUSTOMERS)
    annealer = new_annealer(instance, parameters, new_meter(), archive, new_generator(seed))
    annealer.episode["waiting_share"] = share
    return instance, routes, share, annealer


def routes_of(instance, draft, objectives=2):
    """The draft's routes, once its links and totals are seen to agree with them."""
    routes = []
    for index, row in enumerate(draft.route):
        route, here = [], instance.customers + 1 + index
        while following := int(draft.stop["next"][here]):
            assert (draft.stop["prev"][following], draft.stop["route"][following]) == (here, index)
            route.append(here := following)
        assert (row["size"], row["load"]) == (len(route), instance.demand[route].sum())
        routes += [route] if route else []
    totals = draft.tally["distance"], draft.tally["waiting"]
    assert naive.objectives(instance, routes)[:objectives] == totals[:objectives]
    assert draft.tally["used"] == len(routes)
    return routes


def without(routes, u):
    return [rest for route in routes if (rest := [c for c in route if c != u])]


def test_a_customer_goes_to_the_cheapest_of_all_places():
    tried = 0
    for seed in range(150):
        instance, routes, share, annealer = random_case(seed)
        u, annealer.builder.state["blink"] = 1 + seed % CUSTOMERS, 0
        if naive.objectives(instance, rest := without(routes, u)):
            assert call(annealing.construct, annealer._replace(escorted=naive.to_tour(rest)), True)
            others = naive.relocations(routes, u, set(range(1, CUSTOMERS + 1)))
            best = min(naive.cost(instance, other, share) for other in others)
            assert naive.cost(instance, routes_of(instance, annealer.draft), share) == best
            tried += 1
    assert tried > 130


def test_under_packing_a_customer_goes_where_cost_less_squared_room_is_least():
    def room(instance, routes):
        """Less that of as many empty routes, so that their number does not matter."""
        loads = np.array([instance.demand[route].sum() for route in routes])
        return ((instance.capacity - loads) ** 2 - instance.capacity**2).sum()

    weight, swayed = 2**18, 0
    for seed in range(100):
        instance, routes, share, annealer = random_case(seed)
        u, annealer.builder.state["blink"] = 1 + seed % CUSTOMERS, 0
        load(annealer.draft, naive.to_tour(routes), share)
        annealer.draft.tally["per_room"] = weight
        if (change := reinsert(annealer, u)) is None:
            continue
        now, everyone = routes_of(instance, annealer.draft), set(range(1, CUSTOMERS + 1))
        assert change == weight * (room(instance, routes) - room(instance, now))
        prices = [
            (cost := naive.cost(instance, other, share), cost - weight * room(instance, other))
            for other in (now, *naive.relocations(routes, u, everyone))
        ]
        assert prices[0][1] == min(packed for _, packed in prices)
        swayed += prices[0][0] > min(prices)[0]
    assert swayed > 10


def test_a_blind_episode_stays_feasible_and_archives_the_true_waiting():
    waits = 0
    for seed in range(16):
        instance, routes, _, annealer = random_case(seed, removals=4, p_tails=0.5)
        episode, meter = annealer.episode, annealer.draft.meter
        episode["hot"] = episode["cold"] = 300
        episode["blind"], episode["packing"], episode["end"] = 1, 900, 10**6
        annealer.best[:] = naive.to_tour(routes)
        for _ in range(60):
            meter["pause"] = meter["spent"] + 1
            call(annealing.anneal, annealer)
            routes_of(instance, annealer.draft, objectives=1)
        front = members(annealer.archive).tolist()
        for distance, waiting, slot in front:
            stored = naive.to_routes(annealer.archive.tours[slot])
            assert naive.objectives(instance, stored) == (distance, waiting)
            waits += waiting > 0
        assert front[0][:2] == naive.objectives(instance, naive.to_routes(annealer.best))
    assert waits > 10


def test_partners_are_the_closest_and_no_place_beside_one_is_missed():
    fitting = 0
    for seed in range(100):
        instance, routes, share, annealer = random_case(seed, partners=4)
        u, draft, near = 1 + seed % CUSTOMERS, annealer.draft, annealer.near
        if not naive.objectives(instance, rest := without(routes, u)):
            continue
        load(draft, naive.to_tour(rest), share)
        count = gather_near(draft, near, annealer.ruins, annealer.builder, u)
        places = annealer.builder.places[:count].tolist()
        assert len(set(places)) == count

        adjacent, before, after = naive.closest(instance, u, 4)
        assert near.adjacent[u].tolist() == adjacent
        assert near.before["customer"][u].tolist() == before
        assert near.after["customer"][u].tolist() == after
        for index, route in enumerate(rest):
            for k, left in enumerate([CUSTOMERS + 1 + index, *route]):
                beside = left in before or set(route[k : k + 1]) & set(after)
                if beside and naive.route_objectives(instance, [*route[:k], u, *route[k:]]):
                    assert left in places
                    fitting += 1
    assert fitting > 150


def test_two_routes_trade_the_tails_that_cost_least():
    traded = 0
    for seed in range(150):
        instance, routes, share, annealer = random_case(seed, "no spare")
        if len(routes) < 2:
            continue
        (own, other, *rest), cut = routes, 1 + seed % len(routes[0])
        load(annealer.draft, naive.to_tour(routes), share)
        cross(annealer.draft, annealer.rng, own[cut - 1], 1)
        trades = [
            [own[:cut] + other[k:], other[:k] + own[cut:], *rest]
            for k in range(len(other) + (cut < len(own)))
        ]
        best = min(naive.cost(instance, trade, share) for trade in trades)
        expected = best if best < inf else naive.cost(instance, routes, share)
        assert naive.cost(instance, routes_of(instance, annealer.draft), share) == expected
        traded += best < inf
    assert traded > 40


@pytest.mark.parametrize("vehicles", [None, "no spare"])
def test_every_trial_leaves_a_true_draft_and_a_cold_one_never_a_worse(vehicles):
    changes = 0
    for seed in range(16):
        instance, routes, share, annealer = random_case(seed, vehicles, removals=4, p_tails=0.5)
        episode, meter, cold = annealer.episode, annealer.draft.meter, seed % 4 < 2
        episode["hot"] = episode["cold"] = 1e-9 if cold else 300
        annealer.best[:], least = naive.to_tour(routes), naive.cost(instance, routes, share)
        for _ in range(60):
            meter["pause"] = meter["spent"] + 1
            call(annealing.anneal, annealer)
            now = routes_of(instance, annealer.draft)
            assert sorted(c for route in now for c in route) == list(range(1, CUSTOMERS + 1))
            least = min(least, naive.cost(instance, now, share))
            assert not cold or naive.cost(instance, now, share) == least
            changes, routes = changes + (now != routes), now
        assert naive.cost(instance, naive.to_routes(annealer.best), share) == least
        for distance, waiting, slot in members(annealer.archive).tolist():
            stored = naive.to_routes(annealer.archive.tours[slot])
            assert naive.objectives(instance, stored) == (distance, waiting)
    assert changes > 200
