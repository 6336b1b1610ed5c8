from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from vrptune.tuning.analysis.compare.leading import closest_rival, leading
from vrptune.tuning.analysis.compare.rank_tests import Comparison
from vrptune.tuning.analysis.influence.highlights import largest_changes


@pytest.mark.parametrize(("ratios", "order"), [(True, "dba"), (False, "dab")])
def test_the_largest_sure_change_comes_first_and_a_half_is_as_large_as_a_double(ratios, order):
    effects = pd.DataFrame(
        {
            "parameter": "x",
            "value": list("abcd"),
            "change": [0.8, -0.6, 5, np.inf],
            "verdict": ["worse", "better", "unclear", "worse"],
        }
    )
    found = SimpleNamespace(effects=effects, reading=SimpleNamespace(ratios=ratios))
    assert "".join(largest_changes(found, "x")["value"]) == order


def test_in_a_class_too_small_for_the_tests_only_the_best_rank_leads():
    rows = [
        (group, f"{group}{k}", variant, cost)
        for group, count in (("few", 2), ("many", 12))
        for k in range(count)
        for variant, cost in (("a", 1), ("b", 5), ("c", 2 if k % 3 == 2 else 0.5 + k / 100))
    ]
    runs = pd.DataFrame(rows, columns=["group", "instance", "variant", "cost"])
    comparison = Comparison(runs.assign(customers=0))
    leaders = comparison.ranks[leading(comparison)].groupby("group")["variant"].sum()
    assert leaders.to_dict() == {"few": "c", "many": "ac"}
    assert closest_rival(comparison) == "c"
