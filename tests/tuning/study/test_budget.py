"""How a study's runs are divided."""

import pytest

from tests.tuning.in_process import SPACE
from vrptune.tuning.scenario import Scenario
from vrptune.tuning.study.budget import MODEL_SHARES, PAPER_SHARES, divide
from vrptune.tuning.targets.function import FunctionTarget


@pytest.mark.parametrize(
    ("runs", "stated", "shares", "iterations"),
    [
        (5000, {}, MODEL_SHARES, "1"),
        (10_000, {}, MODEL_SHARES, "2"),
        (50_000, {}, MODEL_SHARES, None),
        (5000, {"nbIterations": "4"}, MODEL_SHARES, "4"),
        (5000, {}, PAPER_SHARES, None),
    ],
)
def test_a_race_that_only_opens_a_study_has_few_iterations(runs, stated, shares, iterations):
    options = {"maxExperiments": "1000"} | stated
    scenario = Scenario(
        target=FunctionTarget(), instances=["1", "2"], space=SPACE, name="plain", options=options
    )
    assert divide(scenario, runs, False, shares).scenario.options.get("nbIterations") == iterations
