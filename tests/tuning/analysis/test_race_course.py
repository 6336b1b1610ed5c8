"""A race's tables, against a race small enough to work out by hand."""

import math

import pytest

from tests.tuning.in_process import SPACE, history_of
from vrptune.tuning.analysis.race_course import RaceCourse
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.irace.race import Race
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.targets.function import FunctionTarget

# Id 5 is the configuration of id 1 again.
MADE = {"1": {"x": "1"}, "2": {"x": "2"}, "3": {"x": "3"}, "4": {"x": "4"}, "5": {"x": "1"}}
# Iteration, id, instance and cost. Costs on "large" are a hundred times those on "small".
RUNS = [
    (1, "1", "small", 1), (1, "2", "small", 2), (1, "3", "small", 4),
    (1, "1", "large", 100), (1, "2", "large", 200), (1, "3", "large", 400),
    (2, "4", "small", math.inf), (2, "5", "small", 1), (2, "1", "late", 7),
]  # fmt: skip


def course(measure=COST, unit=1):
    runs = history_of(
        (MADE[n], instance, 1, unit * cost if cost < math.inf else cost)
        for _, n, instance, cost in RUNS
    )
    race = Race("3.5", MADE, [["2", "1"], ["1", "5"]], [], runs, *list(zip(*RUNS, strict=True))[:2])
    return RaceCourse(Scenario("own", SPACE, FunctionTarget(), []), race, measure, "mean")


def test_a_gap_is_in_per_cent_of_its_instances_size():
    found = course()
    gaps = found.runs["gap"].tolist()
    assert gaps[:6] == pytest.approx([0, gaps[1], 3 * gaps[1]] * 2, rel=1e-2)
    assert gaps[1] == pytest.approx(100 / 8**0.25, rel=1e-2) and math.isnan(gaps[6])
    assert found.configurations["rejected"].tolist() == [False, False, False, True, False]
    assert found.instances["elite"].to_dict() == {"small": 1, "late": 7, "large": 100}


def test_a_run_or_an_elite_under_two_ids_counts_once():
    found = course()
    assert found.runs["made"].tolist() == [1, 2, 3, 4, 5, 6, 7, 7, 8]
    assert found.iterations[["end", "elites", "new"]].to_numpy().tolist() == [[6, 2, 3], [8, 1, 2]]
    assert found.distinct_elites == ["1"]


def test_the_gain_is_over_the_first_iterations_median_on_the_instances_that_it_met():
    gain = course().gain
    assert (gain.mean, gain.mean_against, gain.pairs) == (50.5, 101, 2)


def test_a_uhv_keeps_its_own_unit_and_higher_is_better():
    runs = course(HYPERVOLUME, -0.001).runs
    assert runs["result"][:3].tolist() == pytest.approx([0.001, 0.002, 0.004])
    assert runs["gap"][:3].tolist() == pytest.approx([0.003, 0.002, 0])
