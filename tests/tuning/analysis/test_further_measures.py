"""`influence --measure`: what matters for another result than the cost."""

import random

import pandas as pd
import pytest

import vrptune
from tests.tuning.python_studies import Problem, loss, noisy
from vrptune import InputError
from vrptune.tuning.report.contents import Contents

pytestmark = pytest.mark.usefixtures("without_r")


def timed(configuration, instance, seed):
    """Only n moves the seconds, and only the other parameters the cost."""
    luck = random.Random(f"seconds {configuration} {instance} {seed}").gauss(1, 0.02)
    seconds = instance * configuration["n"] * luck
    return {"cost": noisy(configuration, instance, seed), "seconds": seconds}


def exact(configuration, instance, seed):
    return timed(configuration, instance, seed) | {"cost": instance * loss(configuration)}


def mattering(effects):
    return set(effects.query("verdict in ('better', 'worse')")["parameter"])


@pytest.mark.parametrize("function", [timed, exact])
def test_another_measure_gets_verdicts_of_its_own_beside_those_of_the_cost(tmp_path, function):
    problem = Problem(tmp_path, function)
    before = problem.study(runs=150, explain=0.5)
    effects = vrptune.influence(
        problem.out, target=problem.target, measure="seconds", runs=70, jobs=1
    )
    assert mattering(effects) == {"n"}
    changed = effects.query("parameter == 'n'")
    true = changed["value"].astype(int) / before.best["n"] - 1
    assert changed["change"].tolist() == pytest.approx(true.tolist(), rel=0.1, abs=0.05)

    (written,) = problem.out.glob("*/measure-effects.csv")
    assert pd.read_csv(written)[["measure", "change"]].to_numpy().tolist() == [
        ["seconds", pytest.approx(change)] for change in effects["change"]
    ]
    assert "What matters for seconds" in before.report.read_text()
    of_the_cost = Contents(written.parent).influence
    assert mattering(of_the_cost.effects) == {"x", "cache"} and of_the_cost.ablations


def test_a_measure_that_the_target_does_not_give_is_refused_and_nothing_is_lost(tmp_path):
    problem = Problem(tmp_path, timed)
    before = problem.study(runs=100, explain=0.5)
    problem.calls()
    with pytest.raises(InputError, match="gave no secs, only seconds"):
        vrptune.influence(problem.out, target=problem.target, measure="secs", jobs=1)
    assert len(problem.calls()) <= 3  # the check that the target is unchanged
    assert len(pd.read_csv(before.report.parent / "effects.csv")) == len(before.effects)


def test_more_is_better_of_a_measure_with_a_lower_limit(tmp_path):
    problem = Problem(tmp_path, timed)
    best = problem.study(runs=60, explain=0, at_least={"seconds": 5}).best
    arguments = {"measure": "seconds", "parameters": "n", "values": {"n": [1]}, "runs": 40}
    effects = vrptune.influence(problem.out, target=problem.target, jobs=1, **arguments)
    assert best["n"] > 1 and effects["verdict"].tolist() == ["worse"] and effects["change"][0] < 0
