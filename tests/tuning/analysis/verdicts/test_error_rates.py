"""The stated error rates, by simulation of whole studies with all their rounds.

These samples are small, so their bounds are wider than the rates in docs/method.md.
"""

import numpy as np
import pytest

from tests.tuning.analysis.verdicts.problems import NONE, design, study, target
from tests.tuning.analysis.verdicts.rates import (
    SPEEDS,
    false_claims,
    false_claims_after_a_race,
    false_same,
    with_effects,
)  # fmt: skip
from vrptune.tuning.analysis.verdicts.ranks import rank_parameters


@pytest.mark.parametrize(
    ("instances", "noise"), [(20, "lognormal"), (4, "Pareto"), (1, "two values")]
)
def test_pure_noise_rarely_gives_any_effect(instances, noise):
    assert false_claims(instances, noise, studies=30) <= 0.1


@pytest.mark.parametrize("speed", SPEEDS)
def test_a_lucky_elite_on_a_drifting_machine_rarely_gives_any_effect(speed):
    assert false_claims_after_a_race(20, SPEEDS[speed]) <= 0.15


@pytest.mark.parametrize(
    ("instances", "noise", "widest"),
    [(1, "skewed", 0.2), (20, "normal", 0.25), (4, "lognormal", 4)],
)
def test_intervals_cover_and_are_not_idly_wide(instances, noise, widest):
    covered, width, _ = with_effects(instances, noise, studies=15)
    assert covered >= 0.93
    assert width < widest


def test_a_change_of_twice_the_tolerance_is_rarely_the_same():
    assert false_same(2, budget=150, studies=24) <= 0.05


def test_intervals_allow_for_the_instances_that_no_run_met():
    covered = []
    for seed in range(60):
        true = np.random.default_rng(seed).normal(0, 0.1, 12)
        measure = target(true, 200, scatter=0.01, between=0.1, seed=seed)
        _, found = study(measure, design(200), 0.07, 200)
        covered += list(((found.low <= true) & (true <= found.high))[found.runs > 2])
    assert np.mean(covered) >= 0.88


def test_a_clear_rank_is_sure_and_a_tie_is_not():
    true = np.array([0.8, 0.2, 0.5, 1.5, *[0] * 4, 0.5, 0.4, 0, 0])
    _, found = study(target(true), design(), 0.07, 300)
    ranks = rank_parameters(design(), found)
    assert ranks["rank"][[0, 2]].tolist() == [1, 2]
    assert (ranks["rank_first"].tolist(), ranks["rank_last"].tolist()) == (
        [1, 3, 2, 3],
        [1, 4, 2, 4],
    )
    assert ranks["spread"][0] == pytest.approx(1.5, abs=0.2)


def test_an_idle_parameter_rarely_matters_beside_real_effects():
    true = np.array([0.1, 0.04, 0.2, 0.5, *[0] * 4, 0.2, 0.05, 0, 0])
    found = (study(target(true, scatter=0.03, seed=k), design(), 0.02, 90)[1] for k in range(60))
    assert sum(own.differs[~design().any_value(true > 0)].any() for own in found) <= 3


def test_effects_that_cancel_over_the_instances_are_rarely_called_worse():
    measures = (target(NONE, scatter=0.03, between=0.06, seed=seed) for seed in range(40))
    assert sum(study(own, design(), 0.0, 110)[1].differs.any() for own in measures) <= 3
