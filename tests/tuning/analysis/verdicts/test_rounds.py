"""Where the runs go."""

import numpy as np
import pytest

from tests.tuning.analysis.verdicts.problems import NONE, design, grid, runs_of, study, target
from vrptune.tuning.analysis.verdicts.baseline import spreads
from vrptune.tuning.analysis.verdicts.judging import judge
from vrptune.tuning.analysis.verdicts.priorities import next_steps
from vrptune.tuning.analysis.verdicts.rounds import Rounds, first_look, runs_for_boxes
from vrptune.tuning.analysis.verdicts.runs import Design, Runs


@pytest.mark.parametrize("budget", [1, 25, 57, 333])
def test_a_smaller_budget_makes_the_first_runs_of_a_larger_one(budget):
    small, large = (study(target(NONE), design(), 0.0, n)[0] for n in (budget, 400))
    assert len(small) == budget
    for field in ("member", "instance", "seed", "cost"):
        assert (getattr(small, field) == getattr(large, field)[:budget]).all()


def test_rounds_are_wide_and_the_elite_runs_throughout_with_each_seed_first():
    widths, measure = [], target(NONE)
    runs, _ = study(lambda *r: widths.append(len(r[0])) or measure(*r), design(), 0.0, 1000)
    keys = list(zip(runs.member, runs.instance, runs.seed, strict=True))
    places = {key: place for place, key in enumerate(keys)}
    assert len(places) == 1000
    assert all(places[0, instance, seed] <= place for (_, instance, seed), place in places.items())
    assert np.diff(np.flatnonzero(runs.member == 0)).max() <= 32
    assert min(widths[:-1]) >= 32
    assert len(widths) < 25


def test_runs_go_to_the_open_neighbour_and_the_elite():
    runs, found = study(target([*[2.0] * 11, 0]), design(), 0.0, 400)
    assert found.runs[:11].max() <= 10
    assert found.runs[11] > 100
    assert np.count_nonzero(runs.member == 0) >= found.runs[11]


def test_a_settled_study_leaves_its_budget_unspent():
    runs, _ = study(target(np.full(12, 2.0)), design(), 0.1, 5000)
    assert len(runs) < 12 * 15


def test_the_first_look_is_at_the_categories_and_the_ends():
    _, found = study(target(NONE), design(), 0.1, 35)
    assert np.flatnonzero(found.runs).tolist() == [0, 3, 7, 8, 9, 10, 11]
    assert set(found.verdict[found.runs == 0]) == {"unclear"}


def test_a_first_look_takes_three_runs_of_each_category_and_end_and_the_elites():
    assert first_look(design()) == 22 + 3 * 7
    assert first_look(design(2, deterministic=True)) == 2 + 2 * 7


def test_a_neighbour_that_is_nearly_shown_the_same_goes_before_one_that_may_differ():
    costs = np.random.default_rng(0).normal(size=(3, 20, 1))
    costs[1:] += costs[0].mean() - costs[1:].mean(axis=(1, 2), keepdims=True)
    costs[2] += 0.3
    plan = Design(np.arange(2), np.full(2, np.nan), 20, relative=False)
    found = judge(grid(costs), plan, 0.45)
    assert found.verdict.tolist() == ["unclear", "unclear"]
    assert list(next_steps(plan, found, np.zeros(2), 1, np.zeros(2, int))) == [0]


def test_open_parameters_keep_getting_runs_while_the_boxes_of_a_settled_one_fill():
    plan = Design(np.array([0] * 12 + [1, 2, 3, 4]), np.full(16, np.nan), 20, "balanced")
    true = [2.0, *[0.1] * 15]
    runs = np.mean([study(target(true, seed=k), plan, 0.0, 130)[1].runs for k in range(5)], axis=0)
    assert runs[12:].mean() > 1.5 * runs[1:12].mean()


def test_no_open_value_of_a_parameter_that_matters_falls_far_behind():
    plan = Design(np.zeros(12, int), np.full(12, np.nan), 20, "balanced")
    for seed in range(8):
        found = study(target([2.0, *[0.01] * 11], seed=seed), plan, 0.01, 600)[1]
        assert found.runs[found.verdict == "unclear"].min() > found.runs.max() / 10


def test_rounds_that_look_ahead_keep_that_many_runs_under_way_and_ask_for_none_twice():
    true, queues = np.array([0.3, *[0] * 11]), []
    measure = target(true)

    def measured(wanted):
        return runs_of(*(columns := np.array(wanted).T), measure(*columns))

    def start(queue):
        queues.append(list(queue))
        return len(queues) < 12

    runs = Rounds(design(), Runs.none(), 0 * true, ahead=80).run(measured, 0.0, start)
    assert 80 < np.median([len(queue) for queue in queues]) < 140
    asked = [*zip(runs.member, runs.instance, runs.seed, strict=True), *queues[-1]]
    assert len(asked) == len(set(asked)) and set(asked) == set().union(*queues)
    assert judge(runs, design(), 0.0).differs.tolist() == (true > 0).tolist()


def test_what_the_model_expects_to_differ_gets_runs_sooner_but_no_verdict():
    plan, expected = Design(np.arange(30), np.full(30, np.nan), 20, "balanced"), np.arange(30.0)
    found = [
        study(target(np.zeros(30), seed=k), plan, 0.0, 110, expected=expected)[1] for k in range(6)
    ]
    runs = np.mean([own.runs for own in found], axis=0)
    assert runs[20:].mean() > 1.5 * runs[:10].mean()
    assert not any(own.differs.any() for own in found)


def test_instances_that_tell_configurations_apart_come_first():
    spread = np.where(np.arange(20) % 4, 0.05, 1)[:, None]
    others = grid(np.random.default_rng(0).normal(size=(40, 20, 1)) * spread)
    order = Rounds(design(goal="mean", others=others), Runs.none(), NONE).order
    assert sorted(order) == list(range(20))
    assert np.count_nonzero(order[:5] % 4 == 0) >= 4


def test_the_runs_needed_are_about_those_that_it_then_takes():
    true, guessed, taken = np.linspace(-0.1, 0.2, 12), 0, 0
    for seed in range(5):
        runs, _ = study(target(true, seed=seed), design(), 0.04, 10_000)
        early = judge(runs.where(np.arange(len(runs)) < 200), design(), 0.04)
        guessed, taken = guessed + early.needed.sum(), taken + len(runs) - 200
    assert 0.5 < guessed / taken < 2


@pytest.mark.parametrize(("neighbours", "instances"), [(2, 1), (5, 200), (40, 20)])
def test_every_neighbour_has_a_box_within_the_runs_stated_for_that(neighbours, instances):
    plan = Design(np.arange(neighbours) // 4, np.full(neighbours, np.nan), instances, "balanced")
    true = np.random.default_rng(0).normal(0, 0.05, neighbours)
    runs, found = study(target(true, instances), plan, 0.01, runs_for_boxes(neighbours))
    assert found.runs.min() >= 8
    assert (runs.counts(plan)[1:] > 0).sum(axis=1).min() >= min(8, instances)


def test_a_small_budget_fills_the_boxes_that_matter_on_different_instances():
    plan = Design(np.arange(40) // 2, np.full(40, np.nan), 30, "balanced")
    true = np.zeros(40)
    true[[6, 21, 33]] = 1.0
    runs, found = study(target(true, 30), plan, 0.01, 180)
    met = runs.counts(plan)[1:] > 0
    assert met[plan.any_value(true > 0)].sum(axis=1).min() >= 8 > np.median(found.runs)
    assert len({tuple(met[place]) for place in (6, 21, 33)}) == 3


def test_a_neighbour_that_looks_better_after_one_run_goes_first():
    costs = np.random.default_rng(0).normal(size=(13, 20, 3))
    costs[1:] = costs[0].mean(axis=1, keepdims=True) + np.linspace(-2, 3, 12)[:, None, None]
    runs = grid(costs)
    runs = runs.where((runs.member == 0) | (runs.instance + runs.seed == 0))
    plan = Design(np.arange(12), np.full(12, np.nan), 20, relative=False)
    steps = next_steps(plan, judge(runs, plan, 0.1), np.zeros(12), 10, np.zeros(12, int))
    assert list(steps)[:2] == [0, 1]


def test_instances_where_only_the_elite_does_well_come_first_but_its_luck_does_not_count():
    def order_and_spread(lead, seed):
        rng = np.random.default_rng(seed)
        others, earlier = (
            grid(lead + rng.normal(size=(30, 20, 1))),
            grid(rng.normal(size=(1, 20, 1))),
        )
        plan = design(goal="mean", relative=False, others=others, earlier=earlier)
        return Rounds(plan, Runs.none(), NONE).order, spreads(plan, np.ones(20), ratios=False)

    order, spread = order_and_spread(np.where(np.arange(20) % 5, 1, 20)[:, None], seed=0)
    assert set(order[:4]) == {0, 5, 10, 15} and spread[::5].min() > 3 * np.median(spread)
    for seed in range(10):
        assert order_and_spread(1.5, seed)[1] == pytest.approx(1)


def test_every_parameter_that_matters_has_a_verdict_that_rests_on_a_box():
    plan = Design(np.arange(24) // 3, np.full(24, np.nan), 20, "balanced")
    found = study(target(np.tile([1.0, 0, 0], 8)), plan, 0.01, 200)[1]
    assert found.differs[::3].all() and found.runs[::3].min() >= 8
