"""What a function may return."""

import math

import numpy as np
import pytest

from vrptune.tuning.targets.outcome import RunError
from vrptune.tuning.targets.returned import outcome_of


def test_further_measures_are_numbers_of_any_kind():
    found = outcome_of({"size": np.array([3]), "cost": 1, "fits": True, "time": np.float32(2)}, 0)
    assert (found.cost, found.time, found.measures) == (1, 2, {"size": 3, "fits": 1})
    assert outcome_of({"score": 0.9}, 0, maximize=True).cost == 0.9
    assert outcome_of({"cost": 1, "score": 0.9}, 0).measures == {"score": 0.9}


@pytest.mark.parametrize(("worst", "maximize"), [(math.inf, False), (-math.inf, True)])
def test_only_the_worst_infinity_rejects_and_then_needs_no_measures(worst, maximize):
    found = outcome_of({"cost": worst, "size": None, "time": math.nan}, 0, maximize)
    assert (found.cost, found.measures, found.time) == (math.inf, {}, None)
    with pytest.raises(RunError, match=f"to reject a configuration, give {'-' * maximize}Inf"):
        outcome_of(-worst, 0, maximize)


@pytest.mark.parametrize(
    ("returned", "message", "may_reject"),
    [
        ({"loss": 1}, 'must have the key "cost"', False),
        ((0.1, 30), r'return \{"cost": ..., NAME: ...\}', False),
        ({"cost": 1, "size": math.nan}, "size must be one finite number, not nan", True),
        ({"cost": 1, "size": math.inf}, "size must be one finite number", True),
        ({"cost": 1, "time": "long"}, "not 'long'", False),
        ({"cost": 1, "seed": 1}, "seed is a column of the history", False),
        ({"cost": 1, "depth": 1}, "depth is a parameter", False),
        ({"cost": 1, ".error": 1}, "does not start with a dot", False),
        ({"cost": 1, 5: 1}, "must be a text", False),
    ],
)
def test_a_wrong_result_names_its_fault(returned, message, may_reject):
    with pytest.raises(RunError, match=message) as raised:
        outcome_of(returned, 0, parameters=["depth"])
    assert bool(raised.value.brief) == may_reject


def test_an_entry_that_is_no_number_is_no_measure():
    returned = {
        "cost": 1,
        "status": "ok",
        "curve": [3, 2],
        "model": object(),
        "gap": None,
        "size": 7,
    }
    assert outcome_of(returned, 0).measures == {"size": 7}


@pytest.mark.parametrize("returned", [[[1, 2], [2, 1]], {"cost": 1, "score": 2}])
def test_a_score_is_one_number(returned):
    with pytest.raises(RunError, match="score"):
        outcome_of(returned, 0, maximize=True)
