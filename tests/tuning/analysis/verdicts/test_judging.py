"""Estimates against plain arithmetic, and targets that are exact, fail or share their luck."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.tuning.analysis.verdicts.problems import NONE, design, study, target
from vrptune.tuning.analysis.verdicts import Design, Runs, bounds, judge
from vrptune.tuning.analysis.verdicts.estimates import estimate
from vrptune.tuning.analysis.verdicts.sharing import takes_part

TRUE = np.array([0.5, 0, 0, -0.5, 0, 0, 0, 0, 0.6, 0, 0, 0])
EXPECTED = np.select([TRUE > 0, TRUE < 0], ["worse", "better"], "same").tolist()


def grid(costs):
    """Runs from an array by member, instance and seed."""
    return Runs(*(index.ravel() for index in np.indices(costs.shape)), costs.ravel())


def categories(count, instances, **options):
    return Design(np.zeros(count, int), np.full(count, np.nan), instances, **options)


def failing(measure, where, cost=np.inf):
    return lambda *runs: np.where(where(*runs), cost, measure(*runs))


def test_a_full_grid_gives_the_plain_differences_of_means():
    costs = np.random.default_rng(0).normal(size=(5, 6, 3)) * np.arange(1, 6)[:, None, None]
    found = estimate(grid(costs), categories(4, 6))
    assert found.change == pytest.approx(costs[1:].mean(axis=(1, 2)) - costs[0].mean())


def test_one_neighbour_gets_about_the_paired_t_interval():
    costs = np.random.default_rng(1).normal(size=(2, 60, 1)) + np.arange(60)[:, None]
    found = judge(grid(costs), categories(1, 60, relative=False, sequential=False), 0.0)
    plain = stats.ttest_rel(costs[1].ravel(), costs[0].ravel()).confidence_interval()
    assert (found.low[0], found.high[0]) == pytest.approx(tuple(plain), abs=0.03)


def test_the_correction_is_benjamini_and_hochbergs():
    p = np.random.default_rng(0).random(30) ** 3
    assert bounds.adjusted(p) == pytest.approx(stats.false_discovery_control(p))


def test_plain_changes_get_their_verdicts():
    assert study(target(TRUE, scatter=0.04), design(), 0.1, 1000)[1].verdict.tolist() == EXPECTED


def test_a_deterministic_target_gets_exact_answers_from_one_run_an_instance():
    true = np.linspace(-0.11, 0.11, 12)
    measure = target(true, 30, scatter=0, between=0.3)
    runs, found = study(measure, design(30, deterministic=True), 0.06, 10_000)
    assert (runs.counts(13, 30) == 1).all()
    assert found.change == pytest.approx(true, abs=1e-9)
    assert (found.low == found.high).all()
    assert found.verdict.tolist() == ["better"] * 3 + ["same"] * 6 + ["worse"] * 3


@pytest.mark.parametrize("level", [0.0, 7.0, -7.0])
def test_a_constant_target_is_the_same_everywhere(level):
    runs, found = study(lambda member, *_: np.full(len(member), level), design(4), 0.0, 1000)
    assert set(found.verdict) == {"same"}
    assert len(runs) < 200


def test_negative_costs_keep_the_direction():
    measure = target(-TRUE, scatter=0.04)
    _, found = study(lambda *runs: -measure(*runs), design(), 0.1, 1000)
    assert found.verdict.tolist() == EXPECTED


def test_few_instances_that_disagree_do_not_hide_their_mean():
    _, found = study(target(TRUE / 5, 4, scatter=0.01, between=0.2), design(4), 0.03, 1500)
    assert found.verdict.tolist() == EXPECTED


def test_instances_of_equal_noise_weigh_alike_whatever_their_level():
    rng, level = np.random.default_rng(0), np.array([1.0, 2, 50, 100])
    means = np.array([level, level + np.array([-0.5, -0.5, 2, 2])])
    found = judge(grid(means[:, :, None] + rng.normal(0, 0.1, (2, 4, 10))), categories(1, 4), 0.0)
    assert found.verdict[0] == "worse"
    assert found.change[0] == pytest.approx(0.75 / level.mean(), rel=0.1)


def test_luck_that_equal_seeds_share_cancels():
    luck, measure = (
        np.random.default_rng(0).normal(0, 5, (4, 1000)),
        target(TRUE / 10, 1, scatter=0.005),
    )
    base = measure(np.zeros(100, int), np.zeros(100, int), None).mean()

    def shared(member, instance, seed):
        return measure(member, 0 * instance, seed) / base + 100 + luck[instance, seed]

    _, found = study(shared, design(4, relative=False), 0.02, 300)
    assert found.verdict.tolist() == EXPECTED


@pytest.mark.parametrize("cost", [np.inf, 1e20, 1e308])
def test_a_rejected_neighbour_is_worse_and_spoils_nothing(cost):
    measure = failing(target(TRUE, scatter=0.04), lambda member, *_: member == 8, cost)
    _, found = study(measure, design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:7], "worse", *EXPECTED[8:]]
    assert found.failures[7] == found.runs[7] == 3
    assert np.delete(found.change, 7) == pytest.approx(np.delete(TRUE, 7), abs=0.15)


def test_a_large_cost_short_of_a_penalty_spoils_nothing():
    measure = failing(target(TRUE, scatter=0.04), lambda member, *_: member == 8, 1e7)
    _, found = study(measure, design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:7], "worse", *EXPECTED[8:]]
    assert not found.failures.any()


def test_costs_that_are_all_huge_are_no_penalties():
    measure = target(TRUE, scatter=0.04)
    _, found = study(lambda *runs: 1e15 * measure(*runs), design(), 0.1, 1000)
    assert found.verdict.tolist() == EXPECTED


def test_a_gain_that_fails_on_one_instance_is_found_out():
    measure = failing(
        target(TRUE, scatter=0.04), lambda member, instance, _: (member == 4) & (instance == 13)
    )
    _, found = study(measure, design(), 0.1, 1000)
    assert (found.verdict[3], found.rejected[3]) == ("worse", True)


def test_failing_where_the_elite_fails_is_no_fault_and_not_failing_there_is_better():
    measure = failing(
        target(TRUE, scatter=0.04), lambda member, instance, _: (member != 12) & (instance == 2)
    )
    _, found = study(measure, design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:11], "better"]


def test_failures_that_strike_all_alike_reject_none():
    rng = np.random.default_rng(0)
    measure = failing(target(NONE), lambda member, *_: rng.random(len(member)) < 0.2)
    _, found = study(measure, design(), 0.1, 600)
    assert found.failures.sum() > 20
    assert set(found.verdict) == {"same"}


def test_an_elite_that_always_fails_ends_the_study():
    runs, found = study(lambda member, *_: np.full(len(member), np.inf), design(), 0.1, 1000)
    assert len(runs) < 100
    assert set(found.verdict) == {"unclear"}


def test_the_default_tolerance_is_a_tenth_of_the_gain_over_the_median_sample():
    costs = np.array([[[10.0], [100.0]], [[10.0], [110.0]]])
    sampled = grid(np.array([1.2, 1.5, 9.0, np.inf])[:, None, None] * costs[0])
    plan = categories(1, 2, deterministic=True)
    assert judge(grid(costs), plan, sampled).tolerance == pytest.approx(0.05)
    assert judge(grid(costs), plan, replace(sampled, cost=sampled.cost / 20)).tolerance == 0


def test_a_penalty_that_most_members_get_on_one_instance_is_still_a_penalty():
    def where(member, instance, _):
        return (member != 12) & (instance == 2)

    _, found = study(failing(target(TRUE, scatter=0.04), where, 1e20), design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:11], "better"]


def test_a_capped_run_can_show_worse_and_nothing_else():
    means = np.ones((13, 4))
    means[9], means[10], means[11, 0], means[12] = 50, [50, 0.1, 0.1, 0.1], 50, 0.5
    rng = np.random.default_rng(0)

    def measure(member, instance, _):
        return means[member, instance] + rng.normal(0, 0.01, len(member))

    runs, found = study(measure, design(4), 0.15, 2000, cap=1.2)
    assert found.verdict[7:].tolist() == ["same", "worse", "unclear", "worse", "better"]
    assert (found.high[8:11] == np.inf).all()
    assert len(runs) < 400


@pytest.mark.parametrize("bound", ["cap", "ceiling"])
def test_members_that_all_end_at_a_bound_are_not_shown_the_same(bound):
    plan, cap = (design(4), 5) if bound == "cap" else (design(4, ceiling=5), np.inf)
    runs, found = study(lambda member, *_: np.where(member == 12, 1.0, 5), plan, 0.1, 2000, cap)
    assert found.verdict.tolist() == ["unclear"] * 11 + ["better"]
    assert len(runs) < 400


@pytest.mark.parametrize("unit", [1e-4, 1e4])
def test_the_unit_of_the_cost_changes_no_verdict_and_no_interval(unit):
    rng = np.random.default_rng(3)
    noise = (
        rng.normal(size=(13, 5, 2))
        * rng.uniform(0.02, 0.3, (13, 1, 1))
        * np.arange(1, 6)[:, None]
        / 3
    )
    costs, plain = noise + np.append(0, TRUE)[:, None, None], design(5, relative=False)
    first, scaled = (judge(grid(costs * k), plain, 0.1 * k) for k in (1, unit))
    assert set(first.verdict) == {"better", "worse", "same", "unclear"}
    assert scaled.verdict.tolist() == first.verdict.tolist()
    assert np.array([scaled.low, scaled.high]) / unit == pytest.approx(
        np.array([first.low, first.high]), abs=1e-4
    )


def test_only_ordered_values_with_company_share_their_evidence():
    offsets = np.array([0.2, 0.4, np.nan, np.nan, 0.3, 0.1, 0.5])
    errors, layout = (
        np.array([1, 1, 1, 1, 1, 1, 0]),
        Design(np.array([0, 0, 1, 1, 2, 3, 3]), offsets, 1),
    )
    assert takes_part(np.zeros(7), errors, layout).tolist() == [True, True] + [False] * 5
