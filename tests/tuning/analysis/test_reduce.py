"""The space that follows from the verdicts."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.tuning.analysis.records import ALL, ELITE, VALUES, record
from vrptune.tuning.analysis.influence.neighbourhood import Neighbourhood
from vrptune.tuning.analysis.influence.neighbours import neighbours
from vrptune.tuning.analysis.reduction import Reduction, reduce_space
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.records.reduction import ReductionRecord
from vrptune.tuning.space import Parameter, Space

SPACE = Space(tuple(Parameter(name, "", "o", VALUES) for name in "abcd"))


def reduced(made, space=SPACE, keep=""):
    effects = Neighbourhood(made, "1").effects
    new, reasons = reduce_space(space, ELITE, effects, made.measure, frozenset(keep))
    return ["".join(p.domain) for p in new.parameters], list(reasons.values()), new


def test_worse_values_go_and_what_does_not_matter_is_fixed():
    shifts = {("c", "3"): 0.2, ("c", "4"): 0.3, ("a", "2"): -0.05, ("a", "4"): 0.05}
    for measure in (COST, HYPERVOLUME):
        domains, reasons, _ = reduced(record(shifts, measure=measure), keep="d")
        assert domains == ["123", "1", "12", "1234"]
        assert reasons == [
            "shown worse at 4; shown better at 2; the same at 3",
            "shown not to matter: fixed at the elite's value",
            "shown worse at 3, 4; the same at 2",
            "kept on request",
        ]


def test_what_is_unclear_stays_open():
    domains, reasons, _ = reduced(record({("a", "2"): 1}, noise=0.2))
    assert domains == ["134", "1234", "1234", "1234"]
    assert reasons[1] == "kept open, unclear at 2, 3, 4"


def test_what_was_not_run_stays_open():
    domains, reasons, _ = reduced(record(without={("b", "2"), *(("d", value) for value in "234")}))
    assert domains == ["1", "1234", "1", "1234"]
    assert reasons[3] == "not studied: the budget had no runs for it"


def test_a_rejected_value_goes():
    made = record(fails=lambda member, _: (np.inf, "rejected") if member == ("b", "3") else None)
    assert reduced(made)[0] == ["1", "124", "1", "1"]


def test_something_is_always_left_to_tune():
    assert reduced(record(dict.fromkeys(ALL, 0.2) | {("c", "3"): 0.1}))[0] == ["1", "1", "13", "1"]
    assert reduced(record())[2].free_count == 1


def test_numbers_are_narrowed_and_fixed_only_where_that_is_safe():
    ranges = {"a": "4", "b": "4", "c": "4", "d": "9"}
    space = Space(
        tuple(Parameter(n, "", "i", ("1", high)) for n, high in ranges.items()), ("b > 3",)
    )
    new = reduced(record({("a", "3"): 0.1, ("a", "4"): 0.1, ("a", "2"): -0.1}), space)[2]
    assert [(p.kind, p.domain) for p in new.parameters] == [
        ("i", ("1", "2")),
        ("i", ("1", "4")),
        ("c", ("1",)),
        ("i", ("1", "9")),
    ]


def test_dependent_bounds_and_an_inactive_parameter_stay_whole():
    dependent, inactive = Parameter("a", "", "i", ("1", "b + 3")), Parameter("e", "", "o", VALUES)
    space = Space((dependent, *SPACE.parameters[1:], inactive))
    _, reasons, new = reduced(record({("a", "4"): 0.3, ("b", "4"): 0.3}), space)
    assert (new["a"], new["e"]) == (dependent, inactive)
    assert reasons[0] == "its bounds depend on other parameters"
    assert reasons[-1] == "not studied: inactive, or its neighbours forbidden"


@pytest.mark.parametrize(
    ("log", "verdicts", "domain"),
    [
        (False, "w---w", ("20.5", "70")),
        (True, "w---w", ("6.3246", "63.2456")),
        (False, "uu-uw", ("1", "87.5")),
        (False, "--wuu", ("1", "45")),
        (False, "--wus", ("1", "100")),
    ],
)
def test_a_range_is_cut_halfway_to_a_worse_value_even_at_its_end(log, verdicts, domain):
    words = {"w": "worse", "s": "same", "u": "unclear", "-": "unclear"}
    effects = pd.DataFrame(
        {
            "parameter": "x",
            "value": ["1", "25", "50", "75", "100"],
            "verdict": [words[letter] for letter in verdicts],
            "runs": [8 * (letter != "-") for letter in verdicts],
        }
    )
    space = Space((Parameter("x", "", "r", ("1", "100"), log),))
    new, reasons = reduce_space(space, {"x": "40"}, effects, COST)
    assert new["x"].domain == domain
    assert ("the range stays" in reasons["x"]) == (new == space)


def test_what_no_value_left_can_activate_is_removed_and_the_rest_is_sized():
    mode, x = Parameter("mode", "", "c", ("fast", "slow")), Parameter("x", "", "r", ("0", "1"))
    conditions = {
        "child": 'mode == "slow"',
        "grandchild": "child > 2",
        "high": "x > 0.7",
        "narrow": "x > 0.21 & x < 0.22",
        "either": 'mode == "slow" | x < 0.1',
        "ruled": 'mode != "fast"',
    }
    rest = [Parameter(name, "", "i", ("1", "9"), condition=own) for name, own in conditions.items()]
    full = Space((mode, x, *rest), ("ruled > 5 | x > 0.9",))
    narrowed = (replace(mode, domain=("fast",)), replace(x, domain=("0", "0.5")), *rest)
    reasons = dict.fromkeys(full.names, "")
    found = Reduction.of(Rules(full), replace(full, parameters=narrowed), reasons, [])
    assert found.space.names == ["mode", "x", "narrow", "either", "ruled"]
    assert ReductionRecord(found.decisions, 0).summary == (
        "Narrowed, fixed or removed: 5 of 8 parameters. "
        "The space has 3 fewer to tune, and 25 % of the rest is left."
    )


def test_a_long_list_of_ordered_values_is_tried_and_cut_as_a_range_is():
    space = Space((Parameter("n", "", "o", tuple(map(str, range(101)))),))
    tried = [found.value for found in neighbours({"n": "47"}, Rules(space), 5, {})]
    assert tried == ["0", "25", "75", "100"]
    effects = pd.DataFrame({"parameter": "n", "value": tried, "verdict": "worse", "runs": 8})
    domain = reduce_space(space, {"n": "47"}, effects, COST)[0]["n"].domain
    assert (domain[0], domain[-1], len(domain)) == ("26", "74", 49)


def test_a_parameter_is_not_fixed_for_what_few_instances_show():
    effects = pd.DataFrame({"parameter": "a", "value": list("234"), "verdict": "same", "runs": 3})
    new, reasons = reduce_space(Space(SPACE.parameters[:1]), ELITE, effects, COST, least_runs=8)
    assert new["a"].domain == VALUES and "too few instances" in reasons["a"]
