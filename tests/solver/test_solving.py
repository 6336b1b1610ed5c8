import dataclasses
import hashlib
import itertools

import numpy as np
import pytest

import vrptune
from tests import naive
from vrptune.solver import budget, variants
from vrptune.solver.kernels import meter
from vrptune.solver.search import Search

pytestmark = pytest.mark.usefixtures("without_exact_method")


def assert_sound(instance, front):
    points = [(s.distance, s.waiting) for s in front.solutions]
    assert points == naive.non_dominated(points)
    for solution in front.solutions:
        result = vrptune.evaluate(instance, solution.routes)
        assert (result.faults, result.distance, result.waiting) == (
            (),
            solution.distance,
            solution.waiting,
        )


@pytest.fixture(scope="module")
def medium(tmp_path_factory):
    folder = tmp_path_factory.mktemp("r")
    (file,) = vrptune.generate(folder, category="R", count=1, customers=60, layout="fixed")
    return vrptune.read_instance(file)


@pytest.mark.parametrize("variant", variants.VARIANTS)
def test_every_variant_is_sound_and_repeats_exactly(variant, medium):
    for instance in (medium, naive.random_instance(1, 30)):
        first, again, other = (
            vrptune.solve(instance, variant=variant, work=0.02, seed=s) for s in (1, 1, 2)
        )
        assert_sound(instance, first)
        assert first.solutions == again.solutions
        assert instance is not medium or first.solutions != other.solutions


@pytest.mark.parametrize("variant", ["fbd2", "bd1", "anneal"])
def test_the_length_of_slices_does_not_matter(variant, medium, monkeypatch):
    expected = vrptune.solve(medium, variant=variant, work=0.02).solutions
    monkeypatch.setattr(budget, "_SLICE", 7_000)
    assert vrptune.solve(medium, variant=variant, work=0.02).solutions == expected


def searched(instance, variant, work):
    parameters = variants.for_run(variant, instance.category, {}, instance.customers)
    search = Search(instance, variant, parameters, budget.Budget("work", work), 0)
    search.run()
    search.finish()
    return search


def test_the_papers_variants_keep_their_fronts_when_a_tight_fleet_stops_a_descent(medium):
    """The search for a first solution then draws from the same generator as the strategy."""
    tight, fronts = dataclasses.replace(medium, vehicles=13), []
    options = {"work": 0.001, "parameters": {"subproblems": 2, "p_local_search": 1}}
    for variant, seed in itertools.product(variants.PAPER_VARIANTS, range(4)):
        try:
            fronts.append(
                vrptune.solve(tight, variant=variant, seed=seed, **options).points.tolist()
            )
        except vrptune.FleetError:
            fronts.append(None)
    assert hashlib.sha256(repr(fronts).encode()).hexdigest()[:12] == "b13f40f67e23"


def test_the_opening_empties_routes_where_each_cluster_nearly_fills_a_vehicle(data):
    """The best known solution has 72 routes, and annealing without packing keeps 76."""
    instance = vrptune.read_instance(data / "instances/homberger-large/C1_8_4.vrp")
    front = vrptune.solve(instance, work=1, parameters={"opening": 1})
    assert len(front.solutions[0].routes) <= 74


def test_seeded_results_change_only_with_the_revision(medium):
    """Stored runs are keyed on the revision. If this fails, raise it and record the new digest."""
    fronts = [searched(medium, v, 0.03).points().tolist() for v in variants.VARIANTS]
    digest = hashlib.sha256(repr(fronts).encode()).hexdigest()[:12]
    assert (variants.REVISION, digest) == (4, "91c1818b7172")


@pytest.mark.parametrize("variant", variants.VARIANTS)
@pytest.mark.parametrize("category", "RC")
def test_what_is_paid_once_is_at_most_a_fiftieth_of_a_short_run(variant, category, tmp_path):
    instance = vrptune.read_instance(vrptune.generate(tmp_path, category=category, count=1)[0])
    own = searched(instance, variant, 0.15).islands[0].meter
    once = [meter.RANKED_NEIGHBOUR, meter.SORTED_NEIGHBOUR]
    assert 0 < own["steps"][once] @ own["price"][once] <= own["spent"] / 50


@pytest.mark.parametrize("seed", range(24))
def test_anneal_finds_the_exact_front_of_a_small_instance(seed):
    instance = naive.random_instance(seed, 7 - seed % 8 // 3, vehicles=(None, None, 3)[seed % 3])
    exact = naive.pareto_front(instance)
    if exact:
        assert np.rint(vrptune.solve(instance, work=0.2).points * instance.scale).tolist() == list(
            map(list, exact)
        )
    else:
        with pytest.raises(vrptune.VrptuneError, match="--vehicles"):
            vrptune.solve(instance, work=0.2)


DAY = 86400
EDGES = {
    "one customer": ([(0, 0), (3, 4)], [0, 1], [0, 0], [99, 50], 1, [(10, 0)]),
    "same point": ([(0, 0), (3, 4), (3, 4), (3, 4)], [0, 1, 1, 1], [0] * 4, [99] * 4, 1, [(10, 0)]),
    "no demand, no service": ([(0, 0), (0, 1), (0, 2)], [0] * 3, [0] * 3, [9] * 3, 0, [(4, 0)]),
    "late depot": (
        [(0, 0), (0, 5), (0, 6)], [0, 1, 1], [100, 0, 120], [200, 105, 130], 0, [(12, 14), (22, 0)],
    ),
    "days in seconds": (
        [(0, 0), (0, 9000), (0, 9001)], [0, 1, 1], [0, DAY, 6 * DAY], [7 * DAY, DAY, 6 * DAY], 600,
        [(18002, 5 * DAY - 601), (36002, 0)],
    ),
}  # fmt: skip


@pytest.mark.parametrize("variant", ["anneal", "fbd2", "bd3", "reference"])
@pytest.mark.parametrize("name", EDGES)
def test_edge_instances(name, variant):
    *arrays, expected = EDGES[name]
    given = dict(zip(("coordinates", "demand", "ready", "due", "service"), arrays, strict=True))
    front = vrptune.solve(
        vrptune.instance_from_arrays(capacity=5, **given), variant=variant, work=0.01
    )
    assert list(map(tuple, front.points.tolist())) == expected


def test_values_at_the_limit_do_not_overflow():
    far = np.full((41, 41), 2 * 10**7)
    ready = [0, *range(10**8, 9 * 10**8, 2 * 10**7)]
    instance = vrptune.instance_from_arrays(
        distance=50 * far, travel_time=far // 2, demand=[0] + [10**8] * 40, capacity=10**9,
        ready=ready, due=[10**9, *ready[1:]], service=0,
    )  # fmt: skip
    for variant in ("anneal", "hybrid"):
        assert_sound(instance, vrptune.solve(instance, variant=variant, work=0.02))


@pytest.mark.parametrize("variant", ["anneal", "fbd1"])
def test_a_tight_fleet_is_met_or_named(variant):
    sites = {"coordinates": [(0, 0), (0, 9), (9, 0), (0, -9)], "demand": [0, 1, 1, 1], "service": 0}
    windows = {"ready": [0, 9, 9, 9], "due": [99, 9, 9, 9], "capacity": 9}
    fits = vrptune.instance_from_arrays(vehicles=3, **sites, **windows)
    assert_sound(fits, vrptune.solve(fits, variant=variant, work=0.01))
    with pytest.raises(vrptune.FleetError, match="--vehicles"):
        vrptune.solve(
            vrptune.instance_from_arrays(vehicles=2, **sites, **windows), variant=variant, work=0.01
        )


def test_a_configuration_that_cannot_search_still_gives_a_solution(medium):
    idle = {"p_crossover": 0, "p_local_search": 0, "p_injection": 0}
    assert_sound(medium, vrptune.solve(medium, variant="hybrid", parameters=idle, work=0.02))


@pytest.mark.parametrize("variant", ["anneal", "bd2"])
def test_the_least_budget_gives_a_greedy_solution(variant, medium):
    roomy = dataclasses.replace(medium, vehicles=20)
    assert_sound(roomy, vrptune.solve(roomy, variant=variant, work=1e-5))


@pytest.mark.parametrize("variant", ["anneal", "bd2"])
def test_a_tiny_budget_is_used_up_before_a_fleet_is_called_too_small(variant, medium):
    instance, work = dataclasses.replace(medium, vehicles=2), 3e-3
    search = Search(
        instance, variant, variants.resolve(variant, "R", {}), budget.Budget("work", work), 0
    )
    search.run()
    assert not len(search.points())
    assert search.islands[0].meter["spent"] >= work * budget.TICKS_PER_UNIT
    assert search.islands[0].meter["steps"][meter.TRIAL] > 0


def test_several_jobs_are_sound_and_repeat(medium):
    first, again = (vrptune.solve(medium, work=0.1, jobs=2) for _ in range(2))
    assert_sound(medium, first)
    assert first.solutions == again.solutions != vrptune.solve(medium, work=0.1).solutions


@pytest.mark.parametrize("variant", ["anneal", "fbd2"])
def test_a_warm_start_loses_nothing(variant, medium):
    earlier = vrptune.solve(medium, work=0.1)
    later = vrptune.solve(medium, variant=variant, work=0.01, seed=5, warm_start=earlier)
    assert_sound(medium, later)
    assert all((later.points <= point).all(axis=1).any() for point in earlier.points)
    with pytest.raises(vrptune.InputError, match="warm start does not fit"):
        vrptune.solve(naive.random_instance(0, 5), warm_start=earlier)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"time": 1, "work": 1}, "not both"),
        ({"work": -1}, "--work"),
        ({"time": "soon"}, "--time"),
        ({"seed": -1}, "--seed"),
        ({"variant": "fbd9"}, "fbd9"),
        ({"category": "X"}, "R or C"),
        ({"parameters": {"p_crossover": 1}}, "anneal has no parameter p_crossover"),
        ({"variant": "fbd2", "parameters": {"p_crossover": 2}}, "from 0 to 1"),
        ({"variant": "fbd2", "parameters": {"metric": "d1"}}, "fixes metric"),
    ],
)
def test_bad_arguments_are_named(medium, arguments, message):
    with pytest.raises(vrptune.InputError, match=message):
        vrptune.solve(medium, **arguments)


def test_the_defaults_of_anneal_follow_the_size_unless_given():
    small, middle, large, larger = (
        variants.for_run("anneal", "R", {"reheat": 7}, size) for size in (60, 316, 1000, 5000)
    )
    assert small == variants.resolve("anneal", "R", {"reheat": 7})
    assert small["opening"] < large["opening"] and large == larger and large["reheat"] == 7
    assert middle["opening"] == pytest.approx((small["opening"] + large["opening"]) / 2, abs=1e-3)
    by_default = variants.for_run("anneal", "R", variants.default("anneal", "R"), 1000)
    assert by_default == variants.for_run("anneal", "R", {}, 1000)


def test_the_papers_time_and_elites():
    assert budget.Budget.of("paper", None).for_size(200) == 2880
    assert list(variants.resolve("fbd2", "R", {}).values()) == [
        40,
        75,
        0.5,
        0.2,
        "first-best",
        "d2",
        25,
        8,
        100,
        1,
    ]
