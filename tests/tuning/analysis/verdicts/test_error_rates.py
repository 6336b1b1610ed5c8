"""The stated error rates, by simulation of whole studies with all their rounds."""

import numpy as np
import pytest

from tests.tuning.analysis.verdicts.problems import OFFSET, design, study, target
from tests.tuning.analysis.verdicts.rates import coverage, false_claims, false_same
from vrptune.tuning.analysis.verdicts import Design, rank_parameters


@pytest.mark.parametrize(("instances", "noise"), [(20, "normal"), (4, "skewed"), (1, "ties")])
def test_pure_noise_rarely_gives_any_effect(instances, noise):
    assert false_claims(instances, noise, studies=100) <= 0.05


@pytest.mark.parametrize("noise", ["normal", "skewed", "ties"])
@pytest.mark.parametrize("instances", [1, 4, 20])
def test_intervals_cover_and_are_not_idly_wide(instances, noise):
    # Ties on 4 instances cover 94 %, so near the bound that 25 studies cannot tell the two apart.
    studies = 200 if (instances, noise) == (4, "ties") else 25
    covered, width = coverage(instances, noise, studies)
    assert covered >= 0.93
    assert width < 0.22


def test_a_change_of_twice_the_tolerance_is_rarely_the_same():
    assert false_same(2, budget=150, studies=48) <= 0.05


def test_intervals_allow_for_the_instances_that_no_run_met():
    covered = []
    for seed in range(30):
        true = np.random.default_rng(seed).normal(0, 0.1, 12)
        measure = target(true, 500, scatter=0.01, between=0.1, seed=seed)
        _, found = study(measure, design(500), 0.07, 200)
        covered += list((found.low <= true) & (true <= found.high))
    assert np.mean(covered) >= 0.93


@pytest.mark.parametrize("budget", [60, 300])
def test_a_lone_gain_of_twice_the_tolerance_leaves_no_local_optimum(budget):
    for seed in range(36):
        true = -0.14 * np.eye(12)[seed % 12]
        _, found = study(target(true, seed=seed), design(), 0.07, budget)
        assert not np.isin(found.verdict, ["same", "worse"]).all()


def test_sharing_decides_more_values_of_a_smooth_parameter():
    parameter, offset = np.repeat(np.arange(6), 4), np.tile(OFFSET[4:8], 6)
    true = np.repeat([0, 0, 0, 0, 0.3, 0.4], 4) * offset**2
    decided = {"ordered": 0, "categories": 0}
    for seed in range(10):
        for kind, offsets in (("ordered", offset), ("categories", offset * np.nan)):
            _, found = study(target(true, seed=seed), Design(parameter, offsets, 20), 0.08, 240)
            decided[kind] += np.count_nonzero(found.verdict != "unclear")
    assert decided["ordered"] > 1.2 * decided["categories"]


def test_a_clear_rank_is_sure_and_a_tie_is_not():
    true = np.array([0.8, 0.2, 0.5, 1.5, *[0] * 4, 0.5, 0.4, 0, 0])
    _, found = study(target(true), design(), 0.07, 300)
    ranks = rank_parameters(design(), found)
    assert ranks.rank[[0, 2]].tolist() == [1, 2]
    assert (ranks.first.tolist(), ranks.last.tolist()) == ([1, 3, 2, 3], [1, 4, 2, 4])
    assert ranks.spread[0] == pytest.approx(1.5, abs=0.2)
