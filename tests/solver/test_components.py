from types import SimpleNamespace

import numpy as np
import pytest

import vrptune
from tests import naive
from tests.solver.kernels.harness import random_case, routes_of
from tests.solver.kernels.test_local_search import members, run_descent
from tests.test_manual import blocks
from vrptune.solver import components
from vrptune.solver.kernels.neighbours import new_neighbours
from vrptune.solver.kernels.operators import swap
from vrptune.solver.kernels.random_numbers import new_generator
from vrptune.solver.neighbourhood import descent_of, neighbours_of

INSTANCE = naive.random_instance(1, 30)


@pytest.fixture(autouse=True)
def nothing_stays_registered():
    yield
    components.REGISTERED.clear()


def solved(**parameters):
    return vrptune.solve(INSTANCE, variant="hybrid", parameters=parameters, work=0.003).solutions


def test_neighbours_are_the_least_entries_of_a_row():
    instance, matrix = naive.random_instance(3, 70), np.random.default_rng(0).random((71, 71))
    vrptune.register("drawn", metric=lambda _: matrix)
    near = neighbours_of(instance, "drawn", np.zeros(1), 10)
    for u in range(1, 71):
        others = sorted(set(range(1, 71)) - {u}, key=matrix[u].__getitem__)
        assert members(near.bits[0, u]) == set(others[:7])


def test_the_search_follows_the_metric_and_keeps_its_instance():
    def farthest(instance):
        instance.distance[:] *= -1
        return instance.distance

    vrptune.register("farthest", metric=farthest)
    front = solved(metric="farthest", granularity=10)
    assert front != solved(metric="d1", granularity=10)
    assert vrptune.evaluate(INSTANCE, front[0].routes).distance == front[0].distance > 0


@pytest.mark.parametrize(
    ("returned", "said"),
    [(np.zeros((30, 30)), "31 by 31"), (None, "NoneType"), (np.full((31, 31), np.nan), "NaN")],
)
def test_a_wrong_matrix_is_refused(returned, said):
    vrptune.register("wrong", metric=lambda _: returned)
    with pytest.raises(vrptune.InputError, match=f"the metric wrong .*{said}"):
        solved(metric="wrong")


@pytest.mark.parametrize("name", ["metric", "strategy", "operators"])
def test_an_unknown_name_is_refused(name):
    with pytest.raises(vrptune.InputError, match=r"must be one of .* not 'mine'"):
        solved(**{name: "mine"})


@pytest.mark.parametrize(
    ("name", "given"),
    [("d1", {"metric": len}), ("a+b", {"metric": len}), ("a", {}), ("a", {"operator": len})],
)
def test_what_cannot_be_registered(name, given):
    with pytest.raises(vrptune.InputError):
        vrptune.register(name, **given)


def test_the_choice_of_operators_counts_and_their_order_does_not():
    assert solved() == solved(operators="two-opt-star+relocate+swap") != solved(operators="swap")


def test_a_third_strategy_is_the_one_that_runs():
    vrptune.register("never", strategy=lambda order, seen, change, rng: 0)
    instance, routes, share, plan = random_case(0, 14)
    near = new_neighbours(instance, np.array([share]), 100)
    for strategy, moves in (("never", False), ("best", True)):
        assert run_descent(plan, near, descent_of(14, strategy, "relocate"), new_generator(0), True)
        assert (routes_of(instance, plan) != routes) == moves


def pair_moves(routes):
    for own in routes:
        for other in (route for route in routes if route is not own):
            rest = [route for route in routes if route is not own and route is not other]
            for k, place in np.ndindex(len(own) - 1, len(other)):
                longer = other[: place + 1] + own[k : k + 2] + other[place + 1 :]
                yield [*rest, own[:k] + own[k + 2 :], longer]


def test_the_manuals_operator_reaches_its_local_optimum():
    exec(blocks("docs/extending.md", "python")[0], scope := {})
    vrptune.register("or-opt", operator=SimpleNamespace(**scope))
    moved = 0
    for seed in range(24):
        instance, routes, share, plan = random_case(seed, 14)
        near = new_neighbours(instance, np.array([share]), 100)
        assert run_descent(plan, near, descent_of(14, "best", "or-opt"), new_generator(0), True)
        now = routes_of(instance, plan)
        reached = naive.cost(instance, now, share)
        assert all(naive.cost(instance, other, share) >= reached for other in pair_moves(now))
        moved += now != routes
    assert moved > 5


def test_an_operator_that_does_not_do_what_it_priced_is_named():
    idle = SimpleNamespace(find=swap.find, make=lambda plan, move, u, own, other: None)
    vrptune.register("idle", operator=idle)
    with pytest.raises(vrptune.InputError, match="the operator idle made a move"):
        solved(operators="relocate+idle", p_local_search=1)
