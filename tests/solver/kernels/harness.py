"""Ways into kernels that Python cannot call directly."""

import numba
import numpy as np

from tests import naive
from vrptune.solver.kernels import plan as plans

jit = numba.njit(_nrt=False)


@jit
def _load(plan, tour, share):
    plans.set_weight(plan.tally, share)
    plans.load_tour(plan, tour)


@jit
def _save(plan, tour):
    plans.save_tour(plan, tour)


def random_case(seed, customers):
    """An instance, random feasible routes, a weight, and a plan that holds them."""
    rng, instance = np.random.default_rng(seed), naive.random_instance(seed, customers)
    routes, share = naive.random_routes(instance, rng), float(rng.choice([0, 0.2, 0.5, 0.9, 1]))
    return instance, routes, share, loaded(instance, routes, share)


def loaded(instance, routes, share):
    plan = plans.new_plan(instance)
    plan.meter["pause"] = 2**60
    _load(plan, naive.to_tour(routes), share)
    return plan


def routes_of(instance, plan):
    """The plan's routes, once its totals are seen to agree with them."""
    tour = np.zeros(instance.customers, np.int16)
    _save(plan, tour)
    routes = naive.to_routes(tour)
    assert sorted(abs(tour)) == list(range(1, instance.customers + 1))
    assert naive.objectives(instance, routes) == (plan.tally["distance"], plan.tally["waiting"])
    assert plan.tally["used"] == len(routes)
    return routes
