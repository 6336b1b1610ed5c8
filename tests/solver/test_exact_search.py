"""The exact method that `anneal` tries first on a small instance."""

import dataclasses

import numpy as np
import pytest

import vrptune
from tests import naive
from tests.solver.test_reachability import with_shortcuts
from tests.solver.test_solving import EDGES, assert_sound
from vrptune.solver import budget, exact_search, variants
from vrptune.solver.budget import Budget
from vrptune.solver.search import Search
from vrptune.tuning.routing.tracing import Tracer


def new_search(instance, work=0.02, variant="anneal", unit="work", jobs=1):
    return Search(
        instance, variant, variants.resolve(variant, "R", {}), Budget(unit, work), 0, jobs
    )


def searched(*arguments, **options):
    search = new_search(*arguments, **options)
    search.run()
    search.finish()
    return search


def points_of(search, instance):
    return list(map(tuple, np.rint(search.points() * instance.scale).tolist()))


def assert_exact(instance):
    search = searched(instance)
    assert search.proved
    assert points_of(search, instance) == naive.pareto_front(instance)
    for solution in search.solutions():
        result = vrptune.evaluate(instance, solution.routes)
        assert (result.distance, result.waiting, result.faults) == (
            solution.distance,
            solution.waiting,
            (),
        )


@pytest.mark.parametrize("oddity", range(len(naive.ODDITIES)), ids=naive.ODDITIES)
def test_odd_instances_get_the_front_of_brute_force(oddity):
    for turn, customers in enumerate((1, 2, 3, 4, 4, *[5] * 12, *[6] * 4)):
        assert_exact(naive.odd_instance(oddity + len(naive.ODDITIES) * turn, customers))


@pytest.mark.parametrize("seed", range(6))
def test_so_do_the_other_kinds_of_instance(seed):
    assert_exact(naive.random_instance(seed, 7, vehicles=(None, 2, 3)[seed % 3]))
    assert_exact(with_shortcuts(seed, 6, 0.4))
    assert_exact(naive.all_orders_trade_off(seed, 6))


@pytest.mark.parametrize("seed", range(20))
def test_a_longer_but_quicker_path_is_kept_for_a_later_deadline(seed):
    rng = np.random.default_rng(seed)
    distance, time = rng.integers(1, 40, (2, 7, 7))
    instance = vrptune.instance_from_arrays(
        distance=distance, travel_time=time, demand=[0] * 7, ready=[0] * 7,
        due=[999, *rng.integers(60, 110, 6)], service=0, capacity=1, vehicles=1,
    )  # fmt: skip
    assert_exact(instance)


def test_the_tours_of_the_largest_size_are_spelled_rightly():
    one_route, many = (naive.odd_instance(seed, exact_search.MOST_CUSTOMERS) for seed in (0, 16))
    assert_exact(one_route)
    assert searched(many).proved
    assert_sound(many, vrptune.solve(many, work=0.02))


@pytest.mark.parametrize("name", EDGES)
def test_edge_instances(name):
    *arrays, expected = EDGES[name]
    given = dict(zip(("coordinates", "demand", "ready", "due", "service"), arrays, strict=True))
    front = vrptune.solve(vrptune.instance_from_arrays(capacity=5, **given), work=0.01)
    assert list(map(tuple, front.points.tolist())) == expected


def test_eight_customers_are_proved_within_a_fiftieth_of_a_unit():
    hard = [naive.all_orders_trade_off(seed, 8) for seed in range(9)]
    for instance in (*hard, *(naive.odd_instance(seed, 8) for seed in range(80))):
        search = searched(instance, 0.02)
        assert search.proved and search.islands[0].meter["spent"] > 0


@pytest.mark.parametrize(("unit", "jobs"), [("work", 1), ("work", 2), ("time", 1), ("time", 2)])
def test_a_proof_ends_the_run(unit, jobs):
    def report(share):
        shares.append(share)
        assert len(shares) < 10

    shares, instance = [], naive.odd_instance(1, 5)
    front = vrptune.solve(instance, **{unit: 10**4}, jobs=jobs, on_progress=report)
    assert shares and front.solutions == searched(instance).solutions()


def test_a_trace_dates_the_points_at_the_proof():
    search = new_search(naive.odd_instance(1, 5), 100)
    tracer = Tracer(search, 100)
    search.run(tracer.watch)
    assert 0 < tracer.finish()[:, 0].max() < 0.01


def test_a_fleet_that_is_proved_too_small_is_not_told_to_search_longer():
    instance = vrptune.instance_from_arrays(
        coordinates=[(0, 0), (0, 9), (9, 0)], demand=[0, 1, 1], service=0, ready=[0, 9, 9],
        due=[99, 9, 9], capacity=9, vehicles=1,
    )  # fmt: skip
    with pytest.raises(vrptune.FleetError, match=r"with 1 vehicles exists; .* unlimited$"):
        vrptune.solve(instance)


def test_only_anneal_has_it_and_only_up_to_its_size():
    assert not searched(naive.random_instance(0, 5), 0.002, "fbd2").proved
    assert not searched(naive.random_instance(0, exact_search.MOST_CUSTOMERS + 1)).proved


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("lack", ["_PATHS", "_POINTS", "_LONGEST_FRONT", "_MOST_TICKS", "budget"])
def test_annealing_takes_over_where_it_lacks_room_or_time(lack, jobs, monkeypatch):
    instance = naive.all_orders_trade_off(0, 10 if lack == "budget" else 6)
    if lack != "budget":
        monkeypatch.setattr(exact_search, lack, 5)
    search = searched(instance, 0.004, jobs=jobs)
    assert not search.proved and len(search.solutions()) > 1
    assert 1 <= search.islands[0].meter["spent"] / search.clock.total < 1.2
    assert_sound(instance, vrptune.solve(instance, work=0.004, jobs=jobs))


@pytest.mark.parametrize(("customers", "work"), [(7, 0.02), (10, 0.004)])
def test_the_length_of_slices_does_not_matter(customers, work, monkeypatch):
    instance = naive.all_orders_trade_off(0, customers)
    expected = vrptune.solve(instance, work=work).solutions
    monkeypatch.setattr(budget, "_SLICE", 7_000)
    assert vrptune.solve(instance, work=work).solutions == expected


def test_a_warm_start_is_completed_and_survives_ctrl_c(monkeypatch):
    def interrupt(share):
        raise KeyboardInterrupt

    instance = naive.all_orders_trade_off(0, 7)
    whole = vrptune.solve(instance, work=0.02)
    part = dataclasses.replace(whole, solutions=whole.solutions[1::2])
    assert (vrptune.solve(instance, work=0.02, warm_start=part).points == whole.points).all()
    monkeypatch.setattr(budget, "_SLICE", 7_000)
    with pytest.raises(vrptune.SolveInterrupted) as stopped:
        vrptune.solve(instance, work=0.02, warm_start=part, on_progress=interrupt)
    assert stopped.value.front.solutions == part.solutions
