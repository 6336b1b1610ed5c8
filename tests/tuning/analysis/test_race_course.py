"""A race's tables, against a race small enough to work out by hand."""

import math
import re

import pytest

from tests.tuning.in_process import SPACE, history_of
from vrptune.tuning.analysis.race_course import RaceCourse
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.irace.race import Race
from vrptune.tuning.records import race as records
from vrptune.tuning.report import race_words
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


def course(measure=COST, unit=1, listed=RUNS, elites=("1", "5")):
    runs = history_of(
        (MADE[n], instance, 1, unit * cost if cost < math.inf else cost)
        for _, n, instance, cost in listed
    )
    race = Race(
        "3.5", MADE, [["2", "1"], [*elites]], [], runs, *list(zip(*listed, strict=True))[:2]
    )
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


def test_a_mean_over_some_of_the_elites_runs_says_so_and_gives_the_whole_one():
    assert race_words.scope(course()) == " on 2 of its 3 instances"
    assert "Over all its 3 runs, the elite's mean cost is 36" in next(
        race_words.remarks(course(), None)
    )
    assert race_words.scope(whole := course(listed=RUNS[:-1])) == ""
    assert not list(race_words.remarks(whole, None))


def test_elites_with_the_same_costs_are_called_a_tie():
    level = [(1, n, name, cost) for n in "123" for name, cost in (("small", 1), ("large", 9))]
    tie = course(listed=[*level[:-1], (1, "3", "large", 9.001)], elites=("2", "3", "1"))
    assert race_words.elite_name(tie) == "the first of 2 tied elites"
    assert next(race_words.remarks(tie, None)).startswith("Elites 1 and 3 tie")
    assert race_words.elite_name(course(elites=("1", "2"))) == "the best elite"


@pytest.mark.parametrize(
    ("costs", "said"),
    [((5, 5.1, 4.9), r"elite 3 did best: its mean cost is 5(\.0+)?, against 10.*\)\.$"),
     ((1, 18, 9), "elite 3 did best.*may be chance"), ((11, 11, math.inf), "no other elite")],
)  # fmt: skip
def test_the_elite_that_was_best_on_the_test_instances_is_named(costs, said):
    runs = {
        number: history_of((MADE[number], f"t{k}", 1, cost) for k, cost in enumerate(own))
        for number, own in {"1": (10, 10, 10), "2": (12, 13, 12), "3": costs}.items()
    }
    *_, last = race_words.remarks(course(elites=("1", "2", "3")), records.TestRecord(runs))
    assert re.search(said, last), last
