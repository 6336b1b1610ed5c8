import math

import pandas as pd
import pytest

import vrptune
from tests.tuning.python_studies import Problem, loss
from vrptune import InputError
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.study import known_runs

SPACE = Space(
    (
        Parameter("rate", "", "r", ("0.01", "1"), log=True),
        Parameter("depth", "", "c", ("1", "2"), objects=True),
        Parameter("cache", "", "c", ("True", "False"), objects=True),
        Parameter("new", "", "i", ("1", "9")),
    )
)
EXPECTED = [
    ({"rate": "0.125", "depth": "2", "cache": "True"}, 1.5),
    ({"rate": "20.0", "cache": "False"}, -2.25),
    ({"rate": "0.5", "depth": "1", "cache": "False"}, math.inf),
]
TRIALS = pd.DataFrame(
    [
        (1.5, 0.125, 2, True, "COMPLETE"),
        (-2.25, 20, None, False, "COMPLETE"),
        (math.inf, 0.5, 1, False, "COMPLETE"),
        (None, 0.5, 1, True, "FAIL"),
        (-9, 0.5, 1, True, "PRUNED"),
        (-9, 500, 1, True, "COMPLETE"),
        (-9, 0.5, 3, True, "COMPLETE"),
    ],
    columns=["value", "params_rate", "params_depth", "params_cache", "state"],
)


def read(source, folder):
    (runs,) = known_runs.read_known(source, SPACE, folder / "out")
    return [(row.configuration, row.cost) for row in runs]


def test_only_finished_trials_in_or_near_the_space_are_taken(tmp_path, caplog):
    assert read(TRIALS, tmp_path) == EXPECTED
    assert "3 of its 7 runs" in caplog.text


@pytest.mark.parametrize(
    "saved",
    [{}, {"sep": ";", "decimal": ",", "encoding": "utf-8-sig"}, {"sep": "\t", "na_rep": "NA"}],
)
def test_a_file_gives_the_same_however_it_is_saved(tmp_path, saved):
    table = TRIALS.assign(params_cache=TRIALS["params_cache"].astype(str).str.upper())
    table.rename(columns={"value": "Cost", "params_rate": "rate"}).to_csv(
        tmp_path / "t.csv", **saved
    )
    assert read(tmp_path / "t.csv", tmp_path) == EXPECTED


@pytest.mark.parametrize(
    "table, cause",
    [
        (TRIALS.rename(columns={"value": "values_0"}), "no column named cost or value"),
        (TRIALS[["value", "state"]], "no column for any parameter"),
        (TRIALS.assign(params_rate="fast"), "rate must be a number, not 'fast'"),
        (TRIALS.assign(params_rate=1e9), "fewer than two configurations"),
        (7, "takes a folder, a log"),
    ],
)
def test_a_table_that_is_of_no_use_is_refused(tmp_path, table, cause):
    with pytest.raises(InputError, match=cause):
        read(table, tmp_path)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(known_runs, "MAX_ROWS", 6)
    TRIALS.to_csv(tmp_path / "t.csv")
    with pytest.raises(InputError, match="6 rows at most"):
        read(tmp_path / "t.csv", tmp_path)


def test_an_earlier_folder_guides_a_study_and_is_none_of_its_runs(tmp_path):
    old = tmp_path / "old"
    (earlier := Problem(tmp_path)).study(runs=60)
    earlier.calls()
    (tmp_path / "out").rename(old)
    problem = Problem(tmp_path, lambda c, instance, seed: 100 + loss(c) + seed % 7 / 1000)
    result = problem.study(runs=10, known=old)
    assert loss(result.best) < 5.02 and len(problem.calls()) == len(result.history) == 10
    assert result.history["cost"].min() > 100
    problem.study(runs=10, known=str(old))
    assert len(problem.calls()) <= 3  # those that ask whether the target has changed
    with pytest.raises(InputError, match="own folder"):
        problem.study(runs=10, known=problem.out)
    with pytest.raises(InputError, match="nowhere"):
        vrptune.study(tmp_path / "new", space={"x": (0, 9)}, target=max, known="nowhere.csv")


def test_a_long_table_gives_one_draw_of_its_usable_runs_and_says_how_many(tmp_path, caplog):
    table = pd.concat([TRIALS] * 1000, ignore_index=True)
    table["value"] += table.index // 7 * 10
    table.to_csv(tmp_path / "t.csv")
    runs = read(table, tmp_path)
    assert len(runs) == 1000 and "1,000 of its 7,000 runs" in caplog.text
    assert max(cost for _, cost in runs if cost < math.inf) > 9000
    assert runs == read(tmp_path / "t.csv", tmp_path)
