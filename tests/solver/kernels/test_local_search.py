import numpy as np
import pytest

from tests import naive
from tests.solver.kernels.harness import jit, loaded, random_case, routes_of
from vrptune.solver.components import PAPER_OPERATORS
from vrptune.solver.kernels.linking import call_at, count_at
from vrptune.solver.kernels.local_search import _make_move, descend, start_descent
from vrptune.solver.kernels.neighbours import make_neighbourhood, new_neighbours
from vrptune.solver.kernels.random_numbers import new_generator
from vrptune.solver.kernels.screening import note_route
from vrptune.solver.neighbourhood import descent_of


def new_descent(customers, first_best=False):
    return descent_of(customers, "first-best" if first_best else "best", PAPER_OPERATORS)


@jit
def make_best_move(plan, descent, operator, u, others, bits):
    move = descent.move[operator, u]
    call_at(descent.operator[operator].find, (plan, move, u, others, bits))
    if move.change < 0:
        _make_move(plan, descent, operator, u)


@jit
def run_descent(plan, near, descent, rng, starting):
    if starting:
        start_descent(plan, descent, np.int64(0), rng)
    return descend(plan, near, descent, rng)


@jit
def make_all(plan, near):
    for u in range(1, plan.tally.customers + 1):
        make_neighbourhood(plan, near, np.int64(0), u)


@jit
def screen_all(plan, descent, operator, u, bits, others):
    for route in range(plan.tally.span):
        note_route(plan, descent.screen, route)
    return count_at(descent.operator[operator].screen, (plan, descent.screen, u, bits, others))


def members(bits):
    return {v for v in range(1, 64 * len(bits)) if int(bits[v // 64]) >> (v % 64) & 1}


@pytest.mark.parametrize("operator", range(3))
def test_each_move_is_the_best_of_its_customer(operator):
    made = 0
    for seed in range(150):
        instance, routes, share, plan = random_case(seed, 9)
        u = 1 + seed % 9
        near = {v for v in range(1, 10) if v != u and (seed % 3 or v % 2)}
        descent, bits = new_descent(9), np.array([sum(1 << v for v in near)])
        make_best_move(plan, descent, operator, u, np.array(sorted(near), np.uint16), bits)
        before = naive.cost(instance, routes, share)
        best = min(naive.cost(instance, r, share) for r in naive.MOVES[operator](routes, u, near))
        assert naive.cost(instance, routes_of(instance, plan), share) == min(before, best)
        assert descent.move[operator, u]["change"] == min(0, best - before)
        made += best < before
    assert made > 30


@pytest.mark.parametrize("operator", range(3))
def test_screening_rules_out_many_neighbours_and_no_improving_one(operator):
    """Some instances span two words of bits."""
    improving = dropped = 0
    for seed in range(60):
        count = 70 if seed < 4 else 12
        instance, routes, share, plan = random_case(seed, count)
        u, others = 1 + seed % count, np.zeros(count + 1, np.uint16)
        near = {v for v in range(1, count + 1) if v != u and (v + seed) % 5}
        bits = np.packbits([v in near for v in range(128)], bitorder="little").view(np.int64)
        kept = screen_all(plan, new_descent(count), operator, u, bits[: count // 64 + 1], others)
        hopeful, before = set(others[:kept].tolist()), naive.cost(instance, routes, share)
        assert hopeful <= near
        for v in near:
            # All but a swap first offer u a new route, which needs no neighbour.
            made = list(naive.MOVES[operator](routes, u, {v}))[
                naive.MOVES[operator] is not naive.swaps :
            ]
            if any(naive.cost(instance, other, share) < before for other in made):
                assert v in hopeful
                improving += 1
        dropped += len(near - hopeful)
    assert improving > 20 and dropped > 100


@pytest.mark.parametrize("first_best", [True, False])
def test_the_descent_ends_at_a_local_optimum(first_best):
    for seed in range(24):
        instance, _, share, plan = random_case(seed, 14)
        near = new_neighbours(instance, np.array([share]), (30, 100)[seed % 4 // 2])
        assert run_descent(plan, near, new_descent(14, first_best), new_generator(seed), True)
        routes = routes_of(instance, plan)
        reached = naive.cost(instance, routes, share)
        for u in range(1, 15):
            for others in naive.MOVES:
                for other in others(routes, u, members(near.bits[0, u])):
                    assert naive.cost(instance, other, share) >= reached


def test_best_always_takes_the_best_move_of_all_customers():
    for seed in range(8):
        instance, routes, share, plan = random_case(seed, 10)
        near, descent = new_neighbours(instance, np.array([share]), 100), new_descent(10, False)
        rng, plan.meter["pause"], moved = new_generator(seed), 0, 0
        done = run_descent(plan, near, descent, rng, True)
        while not done:
            others = naive.MOVES[descent.turns[descent.state["stage"]]]
            plan.meter["pause"] = plan.meter["spent"] + 1
            done = run_descent(plan, near, descent, rng, False)
            if (now := routes_of(instance, plan)) != routes:
                everyone = set(range(1, 11))
                options = (r for u in everyone for r in others(routes, u, everyone - {u}))
                best = min(naive.cost(instance, option, share) for option in options)
                assert naive.cost(instance, now, share) == best
                routes, moved = now, moved + 1
        assert moved


@pytest.mark.parametrize("share", [0.0, 0.5, 0.8])
def test_neighbours_follow_equations_5_and_6(share):
    instance = naive.random_instance(3, 70)
    near = new_neighbours(instance, np.array([share]), 25)
    make_all(loaded(instance, [[c] for c in range(1, 71)], share), near)
    leave = (instance.ready + instance.service)[:, None] + instance.travel_time
    waits, pairs = np.maximum(0, instance.ready - leave)[1:, 1:], ~np.eye(70, dtype=bool)
    distances = instance.distance[1:, 1:]
    metric = (1 - share) * distances / np.ptp(distances[pairs]) + share * waits / np.ptp(
        waits[pairs]
    )
    for u in range(70):
        chosen = [v - 1 for v in members(near.bits[0, u + 1])]
        assert np.allclose(sorted(metric[u, chosen]), sorted(metric[u, pairs[u]])[:18])
