"""Estimates against plain arithmetic, and targets that are exact, fail or share their luck."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tests.tuning.analysis.verdicts.problems import (
    NONE,
    design,
    failing,
    grid,
    runs_of,
    study,
    target,
)
from vrptune.tuning.analysis.verdicts import estimates, judging
from vrptune.tuning.analysis.verdicts.judging import judge
from vrptune.tuning.analysis.verdicts.ranks import rank_parameters
from vrptune.tuning.analysis.verdicts.runs import Design

TRUE = np.array([0.5, 0, 0, -0.5, 0, 0, 0, 0, 0.6, 0, 0, 0])
EXPECTED = np.select([TRUE > 0, TRUE < 0], ["worse", "better"], "same").tolist()


def categories(count, instances, **options):
    return Design(np.arange(count), np.full(count, np.nan), instances, **options)


def test_a_full_grid_gives_the_plain_differences_or_ratios_of_means():
    noise = np.random.default_rng(0).normal(size=(5, 6, 3)) * np.arange(1, 6)[:, None, None]
    means = noise.mean(axis=(1, 2))
    found = judge(grid(noise), categories(4, 6), 0.0)
    assert found.change * found.scale.unit == pytest.approx(means[1:] - means[0])
    costs = np.exp(noise / 5) * 3.0 ** np.arange(6)[:, None]
    means, found = costs.mean(axis=(1, 2)), judge(grid(costs), categories(4, 6), 0.0)
    assert found.scale.ratios
    assert found.change == pytest.approx(means[1:] / means[0] - 1)


def test_a_neighbour_is_set_against_the_elite_on_the_instances_that_it_met():
    costs = np.array([1, 1.1, 10, 11, 100, 110, 2, 30.0])
    runs = runs_of([0] * 6 + [1, 1], [0, 0, 1, 1, 2, 2, 0, 1], [0, 1] * 3 + [5, 5], costs)
    found = judge(runs, categories(1, 3), 0.0)
    assert found.change[0] == pytest.approx((2 + 30) / (1.05 + 10.5) - 1)
    assert found.scores[6:] == pytest.approx([2 / 1.05 - 1, 30 / 10.5 - 1])


def test_one_neighbour_gets_about_the_paired_t_interval():
    costs = np.random.default_rng(1).normal(size=(2, 60, 1)) + np.arange(60)[:, None]
    found = judge(grid(costs), categories(1, 60, relative=False, sequential=False), 0.0)
    plain = stats.ttest_rel(costs[1].ravel(), costs[0].ravel()).confidence_interval()
    assert (found.low[0], found.high[0]) == pytest.approx(tuple(plain), abs=0.03)


def test_repeats_on_every_instance_give_the_error_and_the_freedom_of_an_anova():
    costs = np.random.default_rng(2).normal(size=(2, 5, 40)) * np.array([1, 3])[:, None, None]
    found = judge(grid(costs), categories(1, 5, relative=False, sequential=False), 0.0).estimates
    assert found.error[0] == pytest.approx(
        np.sqrt(costs.var(axis=2, ddof=1).mean() * 2 / 200), 0.03
    )
    assert found.freedom[0] == pytest.approx(5 * 39 + estimates._PRIOR_RUNS)


def test_the_freedom_counts_runs_alike_where_instances_differ_in_spread():
    rng, spread = np.random.default_rng(3), np.array([1, 1, 1, 30.0])[:, None]
    others = grid(rng.normal(size=(40, 4, 1)) * spread)
    plan = categories(1, 4, relative=False, sequential=False, others=others, goal="mean")
    found = judge(grid(rng.normal(size=(2, 4, 20)) * spread), plan, 0.0).estimates
    # Nearly all the variance is that of the last instance's 20 runs.
    assert 15 < found.freedom[0] - estimates._PRIOR_RUNS < 25


def test_a_p_value_that_passes_alone_does_not_pass_among_many():
    costs = np.random.default_rng(2).normal(size=(31, 10, 3))
    costs -= costs.mean(axis=(1, 2), keepdims=True)
    costs[1] += 0.65
    alone, among = (judge(grid(costs[: n + 1]), categories(n, 10), 0.0) for n in (1, 30))
    assert (alone.verdict[0], among.verdict[0]) == ("worse", "unclear")
    assert among.p_value[0] < 0.05 < among.p_adjusted[0]
    assert among.p_adjusted[0] >= stats.false_discovery_control(among.p_value)[0]


def test_a_disaster_is_sure_after_three_runs_that_differ_wildly_and_its_interval_says_so():
    own = np.random.default_rng(0).lognormal(0, 0.3, 60)
    runs = runs_of(
        [0] * 60 + [1] * 3, np.arange(63) % 20, np.arange(63), np.append(own, [3, 9, 4000])
    )
    found = judge(runs, categories(1, 20), 0.1)
    assert found.verdict[0] == "worse"
    assert 0 <= found.low[0] < found.change[0] < found.high[0]


def test_instances_that_disagree_wildly_give_no_verdict():
    own = np.random.default_rng(0).normal(0, 1, 60)
    costs = np.append(own, [90, -70, 80, -60, 100, 50])
    runs = runs_of([0] * 60 + [1] * 6, np.arange(66) % 20, np.arange(66), costs)
    assert judge(runs, categories(1, 20), 0.0).verdict[0] == "unclear"


def test_no_interval_reaches_under_all_of_a_positive_cost():
    for noise in ("lognormal", "Pareto"):
        _, found = study(target(TRUE, noise=noise), design(), 0.1, 70)
        assert -1 < np.nanmin(found.low) < -0.5
    rng = np.random.default_rng(0)
    _, found = study(lambda member, *_: 1.0 * (rng.random(len(member)) < 0.3), design(), 0.1, 70)
    assert np.nanmin(found.low) == -1


def test_costs_add_where_noise_is_alike_on_cheap_and_dear_instances():
    rng, level = np.random.default_rng(0), np.array([5.0, 10, 50, 100])[:, None]
    noise = rng.normal(0, 0.1, (2, 4, 10))
    assert not judge(grid(level + noise), categories(1, 4), 0.0).scale.ratios
    assert judge(grid(level * (1 + noise)), categories(1, 4), 0.0).scale.ratios


def test_the_goal_decides_between_cheap_and_dear_instances():
    means = np.array([[1.0, 100], [0.5, 120]])[:, :, None]
    runs = grid(means * np.random.default_rng(0).lognormal(0, 0.02, (2, 2, 10)))
    found = [judge(runs, categories(1, 2, goal=goal), 0.0) for goal in ("mean", "balanced")]
    assert [own.verdict[0] for own in found] == ["worse", "better"]
    assert found[0].change[0] == pytest.approx(120.5 / 101 - 1, abs=0.02)


def test_equal_costs_under_equal_seeds_show_no_effect_unless_most_costs_are_equal():
    luck = np.random.default_rng(0).lognormal(0, 1, (20, 100))
    _, found = study(lambda _, instance, seed: luck[instance, seed], design(), 0.01, 60)
    assert rank_parameters(design(), found)["no_effect"].all()
    assert found.runs[~design().extreme].max() < 3
    rng = np.random.default_rng(0)
    _, found = study(lambda member, *_: 1.0 + (rng.random(len(member)) < 0.1), design(), 0.01, 60)
    assert found.estimates.tied.any()
    assert not found.estimates.inert.any()
    assert "same" not in found.verdict


def test_plain_changes_get_their_verdicts():
    assert study(target(TRUE, scatter=0.04), design(), 0.1, 1000)[1].verdict.tolist() == EXPECTED


def test_a_deterministic_target_gets_exact_answers_from_one_run_an_instance():
    true = np.linspace(-0.11, 0.11, 12)
    measure = target(true, 30, scatter=0, between=0.3)
    runs, found = study(measure, design(30, deterministic=True), 0.06, 10_000)
    assert (runs.counts(design(30)) == 1).all()
    costs = (
        measure(*np.indices((13, 30)).reshape(2, -1), None).reshape(13, 30) @ found.baseline.weight
    )
    assert found.change == pytest.approx(costs[1:] / costs[0] - 1, abs=1e-9)
    assert (found.low == found.high).all()
    sides = [found.change < -0.06, found.change > 0.06]
    assert found.verdict.tolist() == np.select(sides, ["better", "worse"], "same").tolist()
    assert len(set(found.verdict)) == 3


@pytest.mark.parametrize("level", [0.0, 7.0, -7.0])
def test_a_constant_target_is_the_same_everywhere(level):
    runs, found = study(lambda member, *_: np.full(len(member), level), design(4), 0.0, 1000)
    assert set(found.verdict) == {"same"}
    assert len(runs) < 1000 / 3


def test_negative_costs_keep_the_direction():
    measure = target(-TRUE, scatter=0.04)
    _, found = study(lambda *runs: -measure(*runs), design(), 0.1, 1000)
    assert found.verdict.tolist() == EXPECTED


def test_few_instances_that_disagree_do_not_hide_their_mean():
    _, found = study(target(TRUE / 5, 4, scatter=0.01, between=0.2), design(4), 0.03, 1500)
    assert found.verdict.tolist() == EXPECTED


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


def test_a_rejected_neighbour_is_worse_and_spoils_nothing():
    measure = failing(target(TRUE, scatter=0.04), lambda member, *_: member == 8)
    _, found = study(measure, design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:7], "worse", *EXPECTED[8:]]
    assert found.failures[7] == found.runs[7] <= 4
    assert np.delete(found.change, 7) == pytest.approx(np.delete(TRUE, 7), abs=0.15)


def test_a_huge_cost_spoils_nothing():
    measure = target(TRUE + 1e7 * np.eye(12)[7], scatter=0.04)
    _, found = study(measure, design(), 0.1, 1000)
    assert found.verdict.tolist() == [*EXPECTED[:7], "worse", *EXPECTED[8:]]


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


@pytest.mark.parametrize("rate", [0.01, 0.1])
def test_crashes_by_chance_are_no_effect_and_hide_no_gain(rate):
    rng = np.random.default_rng(0)
    for seed in range(8):
        measure = target(TRUE, 6, scatter=0.04, seed=seed)
        crashing = failing(measure, lambda member, *_: rng.random(len(member)) < rate)
        _, found = study(crashing, design(6), 0.1, 400)
        assert found.verdict.tolist() == EXPECTED


@pytest.mark.parametrize("fault", ["often", "on one instance"])
def test_a_gain_that_fails_is_found_out_among_crashes_by_chance(fault):
    rng = np.random.default_rng(0)

    def fails(member, instance, _):
        faulty = rng.random(len(member)) < 0.6 if fault == "often" else instance == 3
        return (member == 4) & faulty | (rng.random(len(member)) < 0.02)

    for seed in range(8):
        measure = failing(target(TRUE, 6, scatter=0.04, seed=seed), fails)
        _, found = study(measure, design(6), 0.1, 400)
        assert np.flatnonzero(found.rejected).tolist() == [3]
        assert 0 < found.p_value[3] < found.p_adjusted[3] < 0.05


def test_an_instance_on_which_all_fail_often_rejects_none():
    rng = np.random.default_rng(0)
    for seed in range(8):
        measure = failing(
            target(NONE, 6, seed=seed), lambda _, k, __: (k == 2) & (rng.random(len(k)) < 0.5)
        )
        assert not study(measure, design(6), 0.1, 300)[1].rejected.any()


def test_an_elite_that_always_fails_ends_the_study():
    runs, found = study(lambda member, *_: np.full(len(member), np.inf), design(), 0.1, 1000)
    assert len(runs) < 100
    assert set(found.verdict) == {"unclear"}


def test_the_default_tolerance_is_a_tenth_of_the_gain_and_at_most_a_tenth_of_the_cost():
    costs = np.array([[[10.0], [100.0]], [[10.0], [110.0]]])
    sampled = grid(np.array([1.2, 1.5, 9.0, np.inf])[:, None, None] * costs[0])
    plan = categories(1, 2, deterministic=True)
    tolerances = [
        judge(grid(costs), plan, replace(sampled, cost=sampled.cost * factor)).tolerance
        for factor in (1, 0.05, 100)
    ]
    assert tolerances == pytest.approx([0.05, 0, 0.1])


def test_the_tolerance_is_not_shrunk_where_the_sampled_configurations_ran():
    rng = np.random.default_rng(0)
    sampled, near = grid(rng.normal(10, 3, (41, 5, 1))), grid(rng.normal(0, 1, (8, 30, 1)))
    plan = categories(1, 30, others=sampled + replace(near, member=near.member + 41))
    found = judge(grid(rng.normal(0, 1, (2, 30, 4))), plan, sampled)
    assert found.tolerance * found.scale.unit == pytest.approx(1, rel=0.2)


def test_noise_is_not_blown_up_on_an_instance_where_configurations_hardly_differ():
    rng, spread = np.random.default_rng(0), np.array([1, 1, 1, 0.01])[:, None]
    plan = categories(1, 4, others=grid(rng.normal(size=(40, 4, 1)) * spread), relative=False)
    costs = rng.normal(size=(2, 4, 10))
    assert abs(judge(grid(costs), plan, 0.0).scores).max() < np.ptp(costs)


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
@pytest.mark.parametrize("level", [None, 3.0, -3.0], ids=["uHV", "positive", "negative"])
def test_the_unit_of_the_cost_changes_no_verdict_and_no_interval(unit, level):
    rng = np.random.default_rng(3)
    noise = rng.normal(size=(13, 5, 2)) * rng.uniform(0.02, 0.2, (13, 1, 1))
    costs = (level or 0) + noise + np.append(0, TRUE)[:, None, None]
    plan, grows = design(5, relative=bool(level), goal="mean"), 1 if level else unit
    tolerance = 0.15 / abs(level or 1)
    first, scaled = (
        judge(grid(costs), plan, tolerance),
        judge(grid(costs * unit), plan, tolerance * grows),
    )
    assert set(first.verdict) == {"better", "worse", "same", "unclear"}
    assert scaled.verdict.tolist() == first.verdict.tolist()
    assert np.array([scaled.low, scaled.change, scaled.high]) / grows == pytest.approx(
        np.array([first.low, first.change, first.high]), abs=1e-4
    )
    assert first.low[0] < 0.5 / abs(level or 1) < first.high[0] < 2 * first.low[0]


@pytest.mark.parametrize(("count", "found"), [(2, 0), (3, 3)])
def test_three_modest_signs_together_pass_where_two_do_not(count, found):
    p_values = np.where(np.arange(20) < count, 0.03 * count / 20, 1)
    assert sum(judging._adjusted(p_values, np.ones(20, bool), 0.05) < 0.05) == found
