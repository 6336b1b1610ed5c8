"""Every run goes through one door, into one history and one ledger."""

import math

import pandas as pd
import pytest

import vrptune
from tests.tuning.in_process import experiments_in
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.history.measure import HYPERVOLUME
from vrptune.tuning.records.study import Spent


def requests(experiments, seeds, x="0.5"):
    return [Request({"x": x, "mode": "a"}, experiments.instances[n % 2], n) for n in seeds]


def timed(configuration, instance, seed):
    return {"cost": seed, "time": 10 * configuration["x"]}


def front(configuration, instance, seed):
    return [[1, 2 + seed], [2, 1]]


def test_each_distinct_run_counts_once_and_a_resumed_job_counts_the_same(tmp_path):
    for new in (7, 3):  # a resumed job repeats three, to check its target
        with experiments_in(tmp_path, timed) as (experiments, made):
            (ledger := experiments.dispatcher.ledger).open(7)
            with ledger.limit(3):
                first = experiments.run("one", requests(experiments, [1, 2, 1, 3, 4]))
                assert (first.seed.tolist(), ledger.left, len(ledger.history)) == (
                    [1, 2, 1, 3],
                    0,
                    3,
                )
            second = experiments.run("two", requests(experiments, range(2, 20)))
        assert (second.seed.tolist(), len(made)) == ([2, 3, 4, 5, 6, 7], new)
        assert list(ledger.spent.values()) == [Spent("one", 3, 15), Spent("two", 4, 20)]
    table = vrptune.history(tmp_path)
    assert table["stage"].tolist() == ["one"] * 3 + ["two"] * 4
    assert table["cost"].tolist() == table["run"].tolist() == list(range(1, 8))


def test_pilots_are_paid_for_and_are_rows_with_their_fronts(tmp_path):
    with experiments_in(tmp_path, front) as (experiments, made):
        experiments.dispatcher.ledger.open(11)
        experiments.run("first", requests(experiments, [10]))
        assert len(experiments.run("then", requests(experiments, [12, 13, 14]))) == 1
        assert len(made) == experiments.dispatcher.ledger.used == 7
        assert (experiments.measure, len(experiments.tuning_runs)) == (HYPERVOLUME, 2)
    table = vrptune.history(tmp_path, fronts=True)
    assert table["stage"].tolist() == ["first", *["pilots"] * 5, "then"]
    assert table["front"][0].tolist() == [[1, 12], [2, 1]] and (table["cost"] < 0).all()


@pytest.mark.parametrize(("options", "least"), [({"boundMax": "10"}, 90), ({}, 91)])
def test_a_total_of_time_is_used_and_never_passed_by_runs_that_get_slower(tmp_path, options, least):
    with experiments_in(tmp_path, timed, options=options) as (experiments, _):
        (ledger := experiments.dispatcher.ledger).open(100, timed=True)
        with ledger.limit(20):
            experiments.run("quick", requests(experiments, range(50), "0.5"))
        assert (ledger.used, experiments.runs_left) == (20, 16)
        experiments.run("slow", requests(experiments, range(50), "0.9"))
    assert least < ledger.used <= 100


def test_a_stopped_batch_keeps_the_order_of_asking_and_its_finished_runs(tmp_path):
    def fussy(configuration, instance, seed):
        return 1 / (seed != 2 or (tmp_path / "mended").exists()) if seed < 4 else math.inf

    def attempt():
        with experiments_in(tmp_path / "out", fussy, target_version="1") as (experiments, _):
            experiments.run("one", requests(experiments, [1, 2, 3, 4]))

    with pytest.raises(vrptune.VrptuneError, match="failed twice"):
        attempt()
    table = vrptune.history(tmp_path / "out")
    assert (table["seed"].tolist(), table["status"][2]) == ([1, 3, 4], "failed")
    (tmp_path / "mended").touch()
    attempt()
    expected = {"seed": [1, 2, 3, 4], "cost": [1, 1, 1, math.inf], "x": 0.5}
    assert vrptune.history(tmp_path / "out")[list(expected)].equals(pd.DataFrame(expected))
