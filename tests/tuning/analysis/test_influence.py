"""The tables and sentences that follow from a record of runs."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from tests.support import ROOT
from tests.tuning.analysis.records import ALL, SCORE, record
from vrptune.tuning.analysis.influence.findings import Influence, side_by_side
from vrptune.tuning.history.folder import read_folder
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.history.table import History
from vrptune.tuning.records.influence import InfluenceRecord


def study(*arguments, **options):
    return Influence.from_record(record(*arguments, **options))


def finding(found, name):
    return found.ranking.set_index("parameter").loc[name, "finding"]


@pytest.mark.parametrize("measure", [HYPERVOLUME, COST])
def test_planted_effects_are_ranked_bounded_and_told(measure):
    shifts = {("c", "3"): 0.2, ("c", "4"): 0.3, ("a", "2"): -0.05, ("a", "4"): 0.05}
    found = study(shifts, measure=measure)
    assert found.that_matter("1") == ["c", "a"]
    assert found.verdict("1").startswith("is not a local optimum: it gains from a = 2 (by ")
    effect = found.effects.set_index(["parameter", "value"]).loc["c", "4"]
    assert effect["change"] == pytest.approx(-0.3 if measure == HYPERVOLUME else 0.3, abs=0.015)
    assert effect["low"] < effect["change"] < effect["high"] < effect["low"] + 0.02
    assert (effect["verdict"], effect["runs"], effect["pairs"]) == ("worse", 40, 20)
    assert found.ranking["matters"].tolist() == [True, True, False, False]
    assert found.ranking[["rank_first", "rank_last"]].to_numpy().tolist() == [
        [1, 1],
        [2, 2],
        [3, 4],
        [3, 4],
    ]
    unit = "0.3 uHV" if measure == HYPERVOLUME else "30 %"
    assert finding(found, "c") == f"c matters: 3 and 4 are worse (by up to {unit})."
    assert finding(found, "b").startswith("b does not matter here")
    assert "over the scenario's 20 instances" in found.claim("1")


@pytest.mark.parametrize("sign", [1, -1], ids=["a profit", "a log-likelihood"])
def test_a_maximised_measure_of_another_name_is_told_in_its_own_sign_and_unit(sign):
    made = record({("a", "2"): 3, ("b", "2"): -0.5}, measure=SCORE)
    runs = History(tuple(replace(row, cost=-sign * row.cost) for row in made.runs))
    found = Influence.from_record(replace(made, runs=runs))
    effects = found.effects.set_index(["parameter", "value"])
    larger, smaller = effects.loc["a", "2"], effects.loc["b", "2"]
    assert [larger["verdict"], smaller["verdict"]] == ["better", "worse"][::sign]
    assert larger["low"] < larger["change"] == pytest.approx(3 * sign, abs=0.02)
    assert larger["difference"] == pytest.approx(larger["cost"] - larger["cost_against"])
    assert finding(found, "a").endswith(f"(by {abs(larger['difference']):.0f} points).")
    assert "mean score over" in found.claim("1") and "in the score's own unit" in found.claim("1")


def test_a_local_optimum_needs_every_neighbour_decided():
    assert study({("a", "2"): 0.1}).verdict("1").startswith("is a local optimum")
    noisy = study({("a", "2"): 1}, noise=0.2)
    assert "local optimum" not in noisy.verdict("1")
    hiding = 100 * -noisy.effects.loc[noisy.effects["verdict"] == "unclear", "low"].min()
    assert f"a gain of up to {hiding:.0f} % may be hiding" in noisy.verdict("1")
    assert noisy.ranking["matters"].isna().tolist() == [False, True, True, True]
    assert finding(noisy, "b").startswith("b is unclear")


def test_a_neighbour_without_runs_keeps_its_parameter_open():
    found = study(without={("b", "2"), *(("d", value) for value in "234")})
    assert len(found.effects) == 8
    assert "of 12, 4 not run" in found.verdict("1")
    assert found.ranking.set_index("parameter")["matters"].isna().to_dict() == {
        "a": False,
        "b": True,
        "c": False,
    }


def test_the_luck_of_the_race_is_no_effect():
    assert study(luck=0.1).that_matter("1") == []


@pytest.mark.parametrize(
    ("cost", "status", "told"),
    [
        (np.inf, "rejected", "rejected"),
        (np.inf, "timed out", "timed out"),
        (1e40, "measured", "huge penalty"),
    ],
)
def test_a_failure_is_told_and_spoils_nothing(cost, status, told):
    def fails(member, instance):
        return (cost, status) if member == ("a", "3") and instance < 5 else None

    found = study({("c", "2"): 0.1}, fails=fails)
    effects = found.effects.set_index(["parameter", "value"])
    assert effects.loc[("a", "3"), ["verdict", "failures", "failure"]].tolist() == [
        "worse",
        5,
        told,
    ]
    assert effects.loc[("c", "2"), "change"] == pytest.approx(0.1, abs=0.01)
    assert finding(found, "a") == f"a matters: 3 failed in 5 of 20 runs ({told})."
    assert found.changes["change"].abs().max() < 0.3


@pytest.mark.parametrize(("deterministic", "verdict"), [(False, "unclear"), (True, "worse")])
def test_one_failure_makes_a_value_worse_only_if_the_target_is_deterministic(
    deterministic, verdict
):
    def fails(*run):
        return (np.inf, "failed") if run == (("a", "3"), 0) else None

    made = replace(record(fails=fails, in_rounds=True), deterministic=deterministic)
    effects = Influence.from_record(made).effects
    assert effects.loc[effects["failures"] > 0, "verdict"].tolist() == [verdict]


def test_an_elite_that_fails_is_said_to():
    found = study(fails=lambda member, instance: (np.inf, "rejected") if instance == 0 else None)
    assert "It failed in 2 of its 40 runs (rejected)" in found.verdict("1")
    assert "local optimum" not in found.verdict("1")
    assert set(found.effects["verdict"]) == {"same"}


def test_boxes_are_fair_to_a_neighbour_that_met_only_hard_instances():
    found = study(
        measure=HYPERVOLUME, in_rounds=True, skips=lambda member, k: member == ("a", "2") and k > 3
    )
    means = found.scored.groupby(["parameter", "value"])[["change", "cost"]].mean()
    assert means.loc[("a", "2"), "change"] == pytest.approx(0, abs=0.015)
    assert means.loc[("a", "2"), "cost"] > means.loc[("", ""), "cost"] + 0.1


def test_tunings_side_by_side_keep_their_own_verdicts():
    both = side_by_side({"one": study(dict.fromkeys(ALL, 0.1)), "two": study()})
    assert both.effects.groupby("elite")["verdict"].agg(set).to_dict() == {
        "one": {"worse"},
        "two": {"same"},
    }


def test_a_study_of_release_1_takes_its_tolerance_from_its_race(tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/release-1.0/tuning", tmp_path / "tuning")
    with read_folder(folder) as opened:
        found = Influence.from_record(opened.read(InfluenceRecord))
    assert 0.05 < found.neighbourhoods["1"].tolerance < 0.5
    matters = found.ranking.set_index("parameter")["matters"].to_dict()
    assert (matters["x"], matters["mode"], matters["idle"]) == (True, True, False)
