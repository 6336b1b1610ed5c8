import numpy as np

from tests import naive
from tests.solver.kernels.harness import jit, random_case
from vrptune.solver.kernels.crossover import pmx
from vrptune.solver.kernels.split import LABEL, split


@jit
def run_split(plan, tour, label):
    split(plan, tour, label)


@jit
def run_pmx(donor, base, start, end, child, place):
    pmx(donor, base, start, end, child, place)


def test_split_finds_the_best_of_all_cuts():
    for seed in range(40):
        instance, routes, share, plan = random_case(seed, 8)
        order = abs(naive.to_tour(routes))
        tour = order.copy()
        run_split(plan, tour, np.zeros(9, LABEL))
        best = min(naive.cost(instance, cut, share) for cut in naive.splits(order))
        assert (abs(tour) == order).all()
        assert naive.cost(instance, naive.to_routes(tour), share) == best


def test_pmx_equals_its_definition_by_exchanges():
    rng = np.random.default_rng(0)
    for _ in range(200):
        donor, base = (rng.permutation(np.arange(1, 10, dtype=np.int16)) for _ in range(2))
        start, end = sorted(rng.integers(0, 10, 2))
        expected, child = base.tolist(), np.zeros(9, np.int16)
        for position in range(start, end):
            other = expected.index(donor[position])
            expected[position], expected[other] = expected[other], expected[position]
        run_pmx(-donor, base, start, end, child, np.zeros(10, np.int16))
        assert child.tolist() == expected
