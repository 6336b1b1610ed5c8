"""What a validation says, above all of runs that failed."""

import numpy as np
import pytest

from tests.tuning.analysis.records import SCORE
from tests.tuning.in_process import SPACE, history_of
from vrptune.tuning.analysis.validate.matches import Validation
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.records.validation import ValidationRecord
from vrptune.tuning.report.gains import Validated, change, mean_title
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.targets.function import FunctionTarget

LEVELS = {"default": 1.1, "elite": 0.9}


def validation(levels, hit=lambda *_: False, cost=np.inf, status="failed", seeds=3, **fields):
    """36 runs each, with so many `seeds` an instance. The runs that are `hit` get the `cost`."""
    rng, entrants = np.random.default_rng(0), {e: {"x": str(own)} for e, own in levels.items()}
    rows = history_of(
        (made, f"i{k // seeds}", k, *((cost, status) if hit(entrant, k) else [measured]))
        for entrant, made in entrants.items()
        for k, measured in enumerate(
            (1 + np.arange(36) // seeds) * rng.normal(levels[entrant], 0.02, 36)
        )
    )
    runs = {e: rows.where(np.arange(len(rows)) // 36 == k) for k, e in enumerate(entrants)}
    measure = fields.pop("measure", COST)
    return Validation(
        ValidationRecord(measure, entrants, "the grid", runs, **{"goal": "balanced"} | fields)
    )


def on_instances(**failing):
    return lambda entrant, k: failing.get(entrant) == k // 3


def told(found, initial=({"x": "1"},)):
    words = Validated(found, Scenario("own", SPACE, FunctionTarget(), [], initial=list(initial)))
    return " ".join([words.verdict(), *words.remarks()])


@pytest.mark.parametrize("goal", ["mean", "balanced"])
def test_the_lower_cost_wins_by_plain_arithmetic_on_the_table(goal):
    found = validation(LEVELS, goal=goal)
    runs, (row,) = found.runs, found.differences.itertuples()
    means = (runs["cost"] * runs["weight"]).groupby(runs["entrant"]).mean()
    assert (row.mean, row.mean_against) == pytest.approx(
        means[["full-space elite", "default"]].tolist()
    )
    assert row.change == pytest.approx(row.mean / row.mean_against - 1)
    assert -0.2 < row.low < row.change < row.high < -0.16
    assert runs["weight"].max() / runs["weight"].min() == pytest.approx(
        1 if goal == "mean" else 12, 0.03
    )
    of_one = runs[(runs["entrant"] == "default") & (runs["instance"] == "i3")]["cost"]
    assert found.by_instance.loc["i3", "default"] == pytest.approx(of_one.mean())
    assert mean_title(COST, goal) == ("mean cost" if goal == "mean" else "balanced mean cost")
    assert told(found) == "On the grid, the best elite is surely better than the default."
    assert "than the middle of the space. No default was given" in told(found, ())


def test_a_higher_uhv_is_a_gain():
    found = validation({"default": -0.05, "elite": -0.08}, measure=HYPERVOLUME, goal="mean")
    (row,) = found.differences.itertuples()
    assert (found.best, row.verdict) == ("elite", "better")
    assert 0 < row.low < row.change == pytest.approx(row.mean - row.mean_against)
    assert row.change < row.high < 0.3 and found.results("elite").min() > 0
    assert found.by_instance["default"].mean() == pytest.approx(row.mean_against)
    texts = change(found.between("elite", "default").costs, HYPERVOLUME)
    assert texts == (f"{row.change:+.3f}", f"{row.low:+.4f} to {row.high:+.3f}")


def test_a_higher_score_that_is_not_normalised_gains_a_share():
    found = validation({"default": -2, "elite": -3}, measure=SCORE)
    (row,) = found.differences.itertuples()
    assert (row.verdict, row.mean / row.mean_against) == ("better", pytest.approx(1.5, abs=0.01))
    assert 0.3 < row.low < row.change == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("cost", "status", "kind"),
    [
        (np.inf, "failed", "rejected"),
        (np.inf, "timed out", "timed out"),
        (1e20, "measured", "huge penalty"),
    ],
)
def test_an_elite_that_always_fails_on_one_instance_is_worse(cost, status, kind):
    found = validation(LEVELS, on_instances(elite=5), cost, status)
    (row,) = found.differences.itertuples()
    assert (found.best, row.verdict, row.failures, row.pairs) == ("default", "worse", 3, 33)
    assert row.change == pytest.approx(-0.18, abs=0.02)
    assert f"The best elite failed in 3 of 36 runs ({kind}), on i5" in told(found)
    assert "better than the best elite, as that fails more often" in told(found)


@pytest.mark.parametrize(("deterministic", "verdict"), [(True, "worse"), (False, "better")])
def test_one_failure_overturns_a_gain_only_if_the_target_is_deterministic(deterministic, verdict):
    found = validation(
        LEVELS, lambda *run: run == ("elite", 7), seeds=1, deterministic=deterministic
    )
    assert found.differences["verdict"].tolist() == [verdict]
    assert "failed in 1 of 36 runs" in told(found)


@pytest.mark.parametrize("seeds", [1, 3])
@pytest.mark.parametrize(("of_the_default", "verdict"), [(0, "worse"), (8, "better")])
def test_a_gain_that_fails_in_a_third_of_its_runs_counts_only_if_its_rival_fails_about_as_often(
    seeds, of_the_default, verdict
):
    def hit(entrant, k):
        return k % 3 == 0 if entrant == "elite" else k % 3 == 1 and k // 3 < of_the_default

    (row,) = validation(LEVELS, hit, seeds=seeds).differences.itertuples()
    assert (row.verdict, row.failures, row.failures_against) == (verdict, 12, of_the_default)


@pytest.mark.parametrize(("failing", "verdict"), [((0, 1), "worse"), ((1, 2), "better")])
def test_two_failures_are_a_rule_only_on_one_instance(failing, verdict):
    found = validation(LEVELS, lambda entrant, k: entrant == "elite" and k in failing, seeds=2)
    assert found.differences["verdict"].tolist() == [verdict]


@pytest.mark.parametrize(("seeds", "rate"), [(1, 0.3), (2, 0.05), (3, 0.2)])
def test_crashes_that_strike_both_alike_rarely_overturn_a_gain(seeds, rate):
    rng = np.random.default_rng(0)
    found = [validation(LEVELS, lambda *_: rng.random() < rate, seeds=seeds) for _ in range(100)]
    assert sum(each.between("elite", "default").verdict != "better" for each in found) <= 5


def test_failures_in_common_leave_the_comparison_standing_and_unlike_ones_do_not():
    for failed_on, verdict in ((5, "better"), (6, "unclear")):
        found = validation(LEVELS, on_instances(elite=5, default=failed_on))
        assert found.differences["verdict"].tolist() == [verdict]
        assert told(found).count("failed in 3 of 36") == 2


def test_a_default_that_always_fails_is_beaten_by_no_figure():
    found = validation({"default": 1, "elite": 2}, lambda entrant, _: entrant == "default")
    assert (found.best, found.differences["verdict"].tolist()) == ("elite", ["better"])
    assert change(found.between("elite", "default").costs, COST) == ("", "unknown")


def test_an_answer_chosen_beforehand_stays_the_answer():
    found = validation(LEVELS | {"answer": 1})
    assert (found.best, found.comparisons) == ("answer", 3)
    assert "surely worse than irace's elite" in told(found)


def test_a_configuration_under_two_names_is_tested_once_and_that_is_said():
    found = validation({"default": 1.1, "elite": 1.1, "answer": 1})
    assert found.comparisons == 1
    assert told(found) == (
        "On the grid, the answer is surely better than the default. "
        "The default is the same configuration as irace's elite."
    )


def test_capped_runs_count_at_the_cap_and_are_told():
    found = validation(
        {"default": 1, "elite": 0.9}, on_instances(elite=5), 60, "capped", goal="mean"
    )
    assert found.between("elite", "default").costs.shares[0] > 0.5
    assert "The best elite was capped in 3 of 36 runs" in told(found)
