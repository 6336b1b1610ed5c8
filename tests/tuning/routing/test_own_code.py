"""The user's metrics and algorithms, on workers and in a target's identity."""

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import write
from vrptune.solver import components
from vrptune.tuning.routing.front_function import FrontFunction
from vrptune.tuning.routing.target import SolverTarget
from vrptune.tuning.routing.users_code import UsersCode
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.outcome import RunError

SOLVER = SolverTarget("hybrid", "R", work=0.002)


@pytest.fixture
def file(tmp_path):
    yield vrptune.generate(tmp_path / "made", category="R", count=1, customers=30)[0]
    components.REGISTERED.clear()


def alone(instance, seed):
    found = vrptune.evaluate(instance, [[k] for k in range(1, instance.customers + 1)])
    return [(found.distance, found.waiting)]


def test_a_changed_metric_or_function_is_run_again(file, tmp_path, caplog):
    reference = write(tmp_path / "fronts" / file.name, "100 90000\n90000 0\n")

    def compared(sign):
        vrptune.register("mine", metric=lambda instance: sign * instance.distance)
        variants = {
            "metric": "hybrid:metric=mine:granularity=10:p_local_search=1",
            "function": lambda instance, seed: [(2000 + sign, 0)],
            "alone": alone,
        }
        options = {"seeds": 1, "work": 0.002, "jobs": 1, "reference": reference.parent}
        vrptune.compare(file, tmp_path / "out", variants=variants, **options)
        return pd.read_csv(tmp_path / "out/runs.csv").set_index("variant")["uhv"]

    near, far = compared(1), compared(-1)
    assert near["metric"] != far["metric"] and near["function"] < far["function"]
    assert far["alone"] == near["alone"]
    assert "variant metric code" in caplog.text


def test_a_tuning_is_keyed_on_the_metrics_of_its_space_and_their_files(file, tmp_path):
    space, table = Space((Parameter("metric", "", "c", ("d1", "mine")),)), tmp_path / "table.npy"
    keys = []
    for value, unused in ((0, len), (0, abs), (1, abs)):
        np.save(table, np.full((31, 31), value))
        vrptune.register("mine", metric=lambda _: np.load(table))
        vrptune.register("unused", metric=unused)
        keys.append(SOLVER.prepared(space, None).identity())
    assert keys[0] == keys[1] != keys[2]


def test_the_command_of_a_run_with_a_registered_name_repeats_it(file):
    vrptune.register("mine", metric=lambda instance: instance.travel_time)
    run = Run(SOLVER, {"metric": "mine"}, SOLVER.instance(str(file)), 3)
    assert eval(SOLVER.command(run)).points.tolist() == SOLVER.execute(run).front.tolist()


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (lambda instance, seed: 3.0, "must return a Front"),
        (lambda instance, seed: [(1, np.nan)], "must return a Front"),
        (lambda instance, seed: [vrptune.Solution(1, 0, ((1,),))], "solution 1 does not fit"),
        (lambda instance, seed: 1 / seed, "ZeroDivisionError"),
    ],
)
def test_a_function_that_gives_no_front_is_refused(file, function, said):
    target = FrontFunction(code=UsersCode(function))
    with pytest.raises(RunError, match=said):
        target.execute(Run(target, {}, SOLVER.instance(str(file)), 0))
