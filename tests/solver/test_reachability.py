"""Travel times that break the triangle inequality."""

import numpy as np
import pytest

import vrptune
from tests import naive
from tests.solver.test_solving import assert_sound
from vrptune.solver import variants
from vrptune.solver.reachability import dependents, escorted_routes, require_solvable

pytestmark = pytest.mark.usefixtures("without_exact_method")


def with_shortcuts(seed, customers, share=0.3):
    """Some roads to and from the depot are too slow to use."""
    rng, sites = np.random.default_rng(seed), customers + 1
    time = rng.integers(1, 25, (sites, sites))
    time[0, rng.random(sites) < share] = 300
    time[rng.random(sites) < share, 0] = 300
    ready = np.append(0, rng.integers(0, 100, customers))
    return vrptune.instance_from_arrays(
        distance=rng.integers(1, 40, (sites, sites)), travel_time=time, capacity=25, service=2,
        demand=[0, *rng.integers(1, 8, customers)], ready=ready,
        due=np.append(250, ready[1:] + rng.integers(30, 90, customers)),
    )  # fmt: skip


def by_times(time, due):
    zeros = [0] * len(time)
    return vrptune.instance_from_arrays(
        distance=time, demand=zeros, ready=zeros, due=due, service=0, capacity=1
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_exact_front_is_found_or_there_is_none(seed):
    instance = with_shortcuts(seed, 6, 0.4)
    if exact := naive.pareto_front(instance):
        assert vrptune.solve(instance, work=0.1).points.tolist() == list(map(list, exact))
    else:
        with pytest.raises(vrptune.VrptuneError, match="customer"):
            vrptune.solve(instance, work=0.02)


@pytest.mark.parametrize("variant", variants.VARIANTS)
def test_every_variant_returns_only_feasible_routes(variant):
    for seed in range(3):
        instance = with_shortcuts(seed, 40)
        assert len(dependents(instance)) > 10
        assert_sound(instance, vrptune.solve(instance, variant=variant, work=0.02, seed=seed))


@pytest.mark.parametrize("seed", range(10))
def test_escorted_routes_are_feasible_and_apart(seed):
    instance = with_shortcuts(seed, 30)
    routes = escorted_routes(instance)
    served = [customer for route in routes for customer in route]
    assert routes and len(served) == len(set(served))
    assert naive.objectives(instance, routes) is not None


@pytest.mark.parametrize("variant", ["anneal", "fbd2"])
def test_customers_who_need_each_other(variant):
    """The only way round is 1, 2, 3, and no part of it is a route."""
    time = np.full((4, 4), 99)
    time[[0, 1, 2, 3], [1, 2, 3, 0]] = 5
    front = vrptune.solve(by_times(time, [50] * 4), variant=variant, work=0.01)
    assert [s.routes for s in front.solutions] == [((1, 2, 3),)]


@pytest.mark.parametrize("variant", ["anneal", "fbd2"])
def test_two_who_need_the_same_escort_are_named(variant):
    time = np.full((4, 4), 99)
    time[:, 0] = time[0, 1] = time[1, 2] = time[1, 3] = 5
    with pytest.raises(vrptune.FleetError, match=r"only by way of others \(2, 3\)"):
        vrptune.solve(by_times(time, [50] * 4), variant=variant, work=0.01)


def test_a_refusal_gives_the_earliest_arrival_by_any_way():
    instance = by_times([[0, 5, 30], [5, 0, 5], [30, 5, 0]], [100, 100, 9])
    with pytest.raises(vrptune.InputError, match="2 is out of reach: arrival at 10, due by 9"):
        require_solvable(instance)
