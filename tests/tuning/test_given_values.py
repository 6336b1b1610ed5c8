"""What the user gives is what runs, and whatever configurations we write, we read."""

import json
import math
from pathlib import Path

import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import without_workers  # noqa: F401
from tests.tuning.irace.scenarios import calls, listing_scenario
from tests.tuning.python_studies import Problem
from vrptune.tuning.from_python.configurations import checked, listed_in
from vrptune.tuning.from_python.space import space_of
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.irace.scenario_file import read_scenario
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.report.tables import configuration_table, save_frame, write_exactly
from vrptune.tuning.space import Parameter, Space

FINE = [4e-5, 0.1 + 0.2, 1 / 3, 1e-20]
REAL = Parameter("x", "", "r", ("0", "1"))


@pytest.mark.parametrize("value", FINE)
def test_no_way_to_give_a_value_rounds_it(tmp_path, value):
    space = Space((REAL,))
    files = {"a.txt": f"x\n{value}", "a.csv": f"x,rank\n{value},1", "a.json": f'{{"x": {value}}}'}
    for given in ({"x": value}, f"x={value}", *(write(tmp_path / n, t) for n, t in files.items())):
        (listed,) = listed_in(given, space, "it")
        assert space.typed(checked(listed, Rules(space), "it")) == {"x": value}


def test_settings_are_read_as_people_type_them():
    space = Space((REAL, Parameter("k", "", "c", ("très", "peu"))))
    typed = "x=0,00004, k=tre\N{COMBINING GRAVE ACCENT}s"
    assert listed_in(typed, space, "it") == [{"x": "0.00004", "k": "très"}]
    for wrong, cause in {"x=1,200": "must be a number", "x=0,k=peu,x=1": "gives x twice"}.items():
        with pytest.raises(vrptune.InputError, match=cause):
            listed_in(wrong, space, "it")


def test_a_given_value_may_lie_at_a_bound_that_has_more_digits_than_ours():
    rules = Rules(Space((REAL, Parameter("y", "", "r", ("0", "x")))))
    given = {"x": "0.123456", "y": "0.123456"}
    assert checked(given, rules, "it") == given
    assert rules.complete([given | {"y": "0.5"}]) == [given | {"y": "0.1234"}]
    space = space_of({"x": (0.0, 2 / 3)}, [{"x": 2 / 3}])
    assert checked({"x": repr(2 / 3)}, Rules(space), "it") == {"x": "0.666666666666666"}


@pytest.mark.usefixtures("without_r", "without_workers")
def test_a_default_a_rival_and_a_centre_run_with_all_their_digits(tmp_path):
    problem, given = Problem(tmp_path), {"x": 4e-5, "n": 3, "cache": True}
    problem.study(runs=20, default="x=0.90004,n=15,cache=None")
    near = {call[0]["x"] for call in problem.calls() if abs(call[0]["x"] - 0.9) < 1e-4}
    assert near == {0.90004}
    vrptune.validate(problem.out, target=problem.target, against=given, jobs=1)
    assert given in [call[0] for call in problem.calls()]
    centre = given | {"x": 1 / 3}
    vrptune.influence(
        problem.out, target=problem.target, around=centre, parameters=["n"], runs=20, jobs=1
    )
    assert {call[0]["x"] for call in problem.calls()[3:]} == {1 / 3}


@pytest.mark.usefixtures("with_r", "without_workers")
def test_a_race_runs_the_given_values_and_keeps_them_as_its_elite(tmp_path, session):
    """Only the given value is good, and a repair function sees it too."""
    repair = "repairConfiguration <- function(configuration, ...) configuration"
    write(tmp_path / "own/first.txt", "x\n0.00004\n")
    ending = '[ "$6" = 0.30000000000000004 ] && echo 0.1 || echo "$cost"'
    options = f'configurationsFile = "first.txt"\n{repair}'
    scenario = listing_scenario(tmp_path / "own", options, ending, 'x "--x " r (0, 1)\n', 50)
    vrptune.tune(scenario, tmp_path / "out", default=f"x={0.1 + 0.2}", jobs=1)
    assert {"0.00004", "0.30000000000000004"} < {call[5] for call in calls(scenario.parent)}
    tuned = Tuning.read(tmp_path / "out")
    assert tuned.elites[0] == {"x": "0.30000000000000004"} in tuned.race.runs.configurations
    rules = Rules(tuned.scenario.space, session, tuned.scenario.repair)
    assert rules.complete(tuned.scenario.initial) == tuned.scenario.initial


AWKWARD = {
    "one column": ({"a b": ["two words", "c"]}, {"a b": "two words"}),
    "our names": ({"rank": (1, 9), "runs": (0.0, 1.0)}, {"rank": 3, "runs": 4e-5}),
    "signs": ({"a;b": ["#fff", "C#"], "c": ["=1+1", 'a,"b"']}, {"a;b": "#fff", "c": "=1+1"}),
    "quotes": ({"c": ["=1+1", 'a,"b"'], "d": ["NA", ""]}, {"c": 'a,"b"', "d": ""}),
    "values": ({"a": [1, True, "1"], "b": [None, 0]}, {"a": True, "b": None}),
    "tuples": ({"c": [(1, 2), 3], "d": [{"e": 1}, 2]}, {"c": (1, 2), "d": {"e": 1}}),
    "objects": ({"f": [math.sin, math.cos], "p": [Path("a"), 1]}, {"f": math.cos, "p": Path("a")}),
    "inactive": ({"z": vrptune.Parameter((1, 9), when={"k": "on"}), "k": ["on", "off"]}, {"k": "off"}),
}  # fmt: skip


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_values_come_back_from_our_files(tmp_path, kind):
    space, values = space_of(AWKWARD[kind][0]), AWKWARD[kind][1]
    (best,) = listed_in(values, space, "it")
    save_frame(configuration_table([best], space.names, {}, {}), tmp_path / "best.csv")
    ours = {"rank": [1, 2]}, {"tuning": ["a", "b"], "validated": False, "runs": 7}
    save_frame(configuration_table([best] * 2, space.names, *ours), tmp_path / "elites.csv")
    write_exactly({"a": (space, best)}, tmp_path / "best.json")
    write_exactly(dict.fromkeys("ab", (space, best)), tmp_path / "both.json")
    for name, count in {"best.csv": 1, "elites.csv": 2, "best.json": 1, "both.json": 2}.items():
        assert listed_in(tmp_path / name, space, "it") == [best] * count, name
    assert listed_in(tmp_path / "elites.csv", space, "it", only_best=True) == [best]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"x": 0.5,}', "line 1: this is not JSON"),
        ('{"y": 0.5}', "y is not a parameter"),
        ('{"x": 0.5, "x": 1}', "x is repeated"),
        ('{"x": true}', "x must be a number"),
        ('{"x": NaN}', "x must be a number"),
        ("[0.5]", "expected values by their parameters' names"),
    ],
)
def test_wrong_json_is_refused_with_its_cause(tmp_path, content, cause):
    with pytest.raises(vrptune.InputError, match=cause):
        listed_in(write(tmp_path / "a.json", content), Space((REAL,)), "it")


@pytest.mark.usefixtures("without_r", "without_workers")
def test_every_file_of_configurations_that_a_study_writes_is_read(tmp_path):
    problem = Problem(tmp_path)
    result = problem.study(explain=0.5, runs=100)
    space = Tuning.read(problem.out / "function").scenario.space
    files = [
        path
        for name in ("best.*", "elites.csv", "simplest.csv")
        for path in problem.out.rglob(name)
    ]
    assert {path.name for path in files} >= {"best.txt", "best.json", "simplest.csv"}
    for path in (*files, problem.out):
        (read,) = listed_in(path, space, "it", only_best=True)
        assert space.typed(read) == getattr(
            result, "simplest" if "simplest" in path.name else "best"
        )
    assert json.loads((problem.out / "best.json").read_text()) == result.best


@pytest.mark.parametrize(
    ("options", "idle"),
    [
        ("boundMax = 10; boundPar = 10", "boundPar does nothing without capping = 1"),
        ('cappingType = "best"', "cappingType does nothing without capping = 1"),
        ("elitist = 0; elitistLimit = 5", "elitistLimit does nothing without elitist = 1"),
        ("boundMax = 10; boundPar = 10; capping = 1", ""),
        ("boundPar = 1; elitistLimit = 5", ""),
    ],
)
def test_an_option_that_does_nothing_is_named(tmp_path, session, caplog, options, idle):
    read_scenario(listing_scenario(tmp_path, options), session)
    assert idle in caplog.text and ("does nothing" in caplog.text) == bool(idle)
