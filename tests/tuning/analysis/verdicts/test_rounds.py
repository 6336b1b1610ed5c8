"""Where the runs go."""

import numpy as np
import pytest

from tests.tuning.analysis.verdicts.problems import NONE, PARAMETER, design, study, target
from vrptune.tuning.analysis.verdicts import judge


@pytest.mark.parametrize("budget", [1, 25, 57, 333])
def test_a_smaller_budget_makes_the_first_runs_of_a_larger_one(budget):
    small, large = (study(target(NONE), design(), 0.0, n)[0] for n in (budget, 400))
    assert len(small) == budget
    for field in ("member", "instance", "seed", "cost"):
        assert (getattr(small, field) == getattr(large, field)[:budget]).all()


def test_no_run_is_asked_for_twice_and_rounds_are_wide():
    widths, measure = [], target(NONE)
    runs, _ = study(lambda *r: widths.append(len(r[0])) or measure(*r), design(), 0.0, 2000)
    assert len(set(zip(runs.member, runs.instance, runs.seed, strict=True))) == 2000
    assert min(widths[:-1]) >= 32
    assert len(widths) < 35


def test_runs_go_to_the_open_neighbour_and_the_elite():
    runs, found = study(target([*[2.0] * 11, 0.015]), design(), 0.015, 400)
    assert found.runs[:11].max() <= 6
    assert found.runs[11] > 100
    assert np.count_nonzero(runs.member == 0) >= found.runs[11] - 20


def test_a_settled_study_leaves_its_budget_unspent():
    runs, _ = study(target(np.full(12, 2.0)), design(), 0.1, 5000)
    assert len(runs) < 100


def test_a_short_first_round_takes_the_farthest_value_of_each_parameter():
    runs, found = study(target(NONE), design(), 0.1, 20 + 4 * 3)
    assert np.unique(runs.member).tolist() == [0, 4, 8, 9, 11]
    assert PARAMETER[found.runs > 0].tolist() == [0, 1, 2, 3]
    assert set(found.verdict[found.runs == 0]) == {"unclear"}


def test_noisy_instances_are_run_more_often():
    rng = np.random.default_rng(0)
    runs, _ = study(
        lambda m, i, _: rng.normal(size=len(m)) * (1 + 9 * (i == 0)), design(4), 0.0, 600
    )
    counts = np.bincount(runs.instance)
    assert counts[0] > 3 * counts[1:].max()


def test_the_runs_needed_are_about_those_that_it_then_takes():
    true, guessed, taken = np.linspace(-0.1, 0.2, 12), 0, 0
    for seed in range(10):
        runs, _ = study(target(true, seed=seed), design(), 0.04, 10_000)
        early = judge(runs.where(np.arange(len(runs)) < 200), design(), 0.04)
        guessed, taken = guessed + early.needed.sum(), taken + len(runs) - 200
    assert 0.6 < guessed / taken < 1.6
