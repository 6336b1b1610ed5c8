"""A space, instances and a default as Python's values."""

import enum
import math
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import own_scenario, write
from tests.tuning.python_studies import DEFAULT, SPACE, Problem, loss, noisy
from vrptune import Parameter
from vrptune.tuning.from_python.scenario import Given
from vrptune.tuning.from_python.spaces import space_and_default
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.loading import scenario_of
from vrptune.tuning.objects import value_of
from vrptune.tuning.options.shared import Overrides, SearchOptions
from vrptune.tuning.report.tables import elite_table
from vrptune.tuning.targets.function import object_text

LITERALS = [True, None, 3, 3.0, "3", "None", "", "NA", " a", "a b, c", (64, 64), [1], {"k": 1e-7}]


SIGNS = ["a|b", "C#", r"\w+", 'say "hi"', "two\nlines", ["#fff"], "Text(a)"]


class Colour(enum.Enum):
    RED = 1


def loaded(space=None, default=None, scenario=None, **overrides):
    with RSession() as session:
        given = Given(scenario, space, None, default, noisy)
        return scenario_of(given, Overrides(**overrides), session)


def test_each_value_has_a_text_of_its_own_and_comes_back():
    objects = ['a"b', "a|b#", "x@0123456789", math.inf, np.tanh, Colour.RED, list(range(99)), loss]
    values = [*LITERALS, Path("a/b"), *objects]
    texts = list(map(object_text, values))
    assert len(set(texts)) == len(values)
    assert [repr(value_of(text)) for text in texts] == list(map(repr, values))
    code = f"from vrptune.tuning.objects import *; print(list(map(value_of, {texts[:13]})))"
    code += f"; value_of({object_text(np.tanh)!r})"
    elsewhere = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert elsewhere.stdout.strip() == repr(LITERALS)
    assert "tanh is a Python object, which a folder cannot hold" in elsewhere.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"space": SPACE | {"x": (1.0, 1.0)}}, r"range \(1.0, 1.0\) of x is empty"),
        ({"space": SPACE | {"x": (0, math.inf)}}, "x must be a range"),
        ({"space": SPACE | {"x": ("a", "b")}}, "or a list of categories"),
        ({"space": SPACE | {"cache": []}}, "cache needs categories"),
        ({"space": SPACE | {"cache": [None, None]}}, "each once"),
        ({"space": SPACE | {"x": Parameter((0, 1.0), log=True)}}, "must be positive"),
        ({"space": SPACE | {"x": Parameter((1e-20, 1), log=True)}}, "tune its exponent"),
        ({"space": SPACE | {"x": Parameter((0, 1.0), when={"y": 1})}}, "'y', which is not a"),
        ({"space": SPACE | {"x": Parameter((0, 1.0), when={"cache": 1})}}, "1 is not a value"),
        ({"space": SPACE | {"x": Parameter((0, 1.0), when={"x": 1})}}, "cycle"),
        ({"space": SPACE | {3: (1, 2)}}, "a name must be a line of text"),
        ({"space": {"x": [1]}}, "nothing to tune"),
        ({"space": [(0, 1)]}, "space= must be a dict"),
        ({"space": None, "scenario": SPACE}, "give parameters as space="),
        ({"scenario": {"maxRuns": 3}}, "not an option of irace"),
        ({"scenario": {"targetRunner": "a"}}, "does not apply"),
        ({"default": DEFAULT | {"x": 2}}, "x = 2, outside its range of 0 to 1"),
        ({"default": DEFAULT | {"n": 1.5}}, "n must be a whole number"),
        ({"default": DEFAULT | {"cache": "None"}}, "one of True, False, None, not 'None'"),
        ({"default": DEFAULT | {"y": 0}}, "'y' is not a parameter"),
        ({"default": {"x": 0.5}}, "has no value for n"),
        ({"forbid": lambda c: c["x"] > 0.8}, "the default is forbidden"),
        ({"forbid": lambda c: c["y"]}, "forbid= failed on .*KeyError"),
        ({"target": lambda: 0}, r"yours takes \(\)"),
        ({"on_error": "skip"}, "must be stop or reject"),
        ({"start": [DEFAULT, DEFAULT | {"x": 2}]}, "start 2 has x = 2, outside"),
        ({"start": 3}, "start= must be a list"),
        ({"command": "ls"}, "either target= or command="),
        ({"target": None}, "needs target="),
        ({"instances": []}, "instances= is empty"),
        ({"instances": 5}, "instances= must be a list"),
        ({"wall_time": "soon"}, "--wall-time must be"),
        ({"earlier": {"x": 1}}, "goes with --more"),
        ({"callback": 3}, "callback= must be a function"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, arguments, words):
    problem = Problem(tmp_path)
    with pytest.raises(vrptune.InputError, match=words):
        problem.study(**arguments)
    assert not problem.out.exists()


def test_texts_and_names_stay_as_they_are_written():
    assert list(map(object_text, SIGNS[:4])) == SIGNS[:4]
    names = ["n<100", "n>100", "C++", "sat/uf50", "50%"]
    scenario = loaded(SPACE, instances={name: k for k, name in enumerate(names)})
    assert [scenario.target.instance(text).name for text in scenario.instances] == names


@pytest.mark.usefixtures("with_r")
def test_irace_races_texts_with_any_signs(tmp_path):
    space = {"v": SIGNS, "x": Parameter((0.0, 1.0), when={"v": SIGNS[:4]})}
    problem = Problem(tmp_path, lambda c, *_: c.get("x", 2) + (c["v"] != SIGNS[3]))
    given = {"target": problem.target, "default": {"v": 'say "hi"', "x": 0.5}, "jobs": 1}
    assert vrptune.tune(problem.out, space=space, runs=100, **given)["v"][0] == SIGNS[3]
    made = [configuration for configuration, _, _ in problem.calls()]
    assert made[0] == given["default"] and len({repr(own["v"]) for own in made}) > 4
    assert all(own["v"] in SIGNS and ("x" in own) == (own["v"] in SIGNS[:4]) for own in made)
    written = loaded(scenario=problem.out / "scenario/scenario.txt")
    assert list(map(written.space["v"].typed, written.space["v"].domain)) == SIGNS
    assert written.space.typed(written.initial[0]) == given["default"]


@pytest.mark.usefixtures("without_r")
def test_a_released_folder_keeps_its_digests_for_texts_and_goes_on(tmp_path, monkeypatch):
    problem = Problem(tmp_path, lambda c, *_: len(c["v"]))
    given = {"space": {"v": SIGNS[:3]}, "default": None, "instances": {"C++": 1}, "runs": 10}
    with monkeypatch.context() as patch:
        patch.setattr("vrptune.tuning.loading.is_spelled_in", lambda *_: True)
        assert set(problem.study(**given).history["instance"]) == {"C_"} and problem.calls()
    assert problem.study(**given).best == {"v": "C#"} and not problem.calls()


def test_starts_follow_the_default_and_are_not_rounded():
    space = {"a": (0, 1.0), "b": (0, 1.0), "c": Parameter([1, 2], when={"b": (0, 0.5)})}
    options = SearchOptions(start=[{"a": 0.1234567, "b": 1}, "a=0,b=0,c=2", {"a": 1, "b": 1}])
    given = Given(None, space, None, {"a": 1, "b": 1}, noisy, options)
    with RSession() as session:
        scenario = scenario_of(given, Overrides(), session)
    assert [own["a"] for own in scenario.initial] == ["1", "0.1234567", "0"]
    assert [p.digits for p in scenario.space.parameters[:2]] == [7, 7]


def test_reals_get_the_places_that_their_range_and_default_need():
    space = {"a": Parameter((1e-7, 1), log=True), "b": (0, math.pi), "c": (0, 1.0), "d": (0, 1.0)}
    scenario = loaded(space, default={"a": 1e-3, "b": 1, "c": 0.123456, "d": 0.5})
    assert [p.digits for p in scenario.space.parameters] == [10, 4, 6, 4]
    assert scenario.space["b"].domain == ("0", "3.1415")
    assert scenario.initial == [{"a": "0.001", "b": "1", "c": "0.123456", "d": "0.5"}]


@pytest.mark.usefixtures("with_r")
def test_a_default_serves_a_scenario_file_too(tmp_path):
    file = write(tmp_path / "mine.txt", "x n mode depth idle\n0.5 2 c 3 1\n")
    expected = {"x": "0.5", "n": "2", "mode": "c", "depth": "3", "idle": "1"}
    for default in (file, "x=.5, n=2,mode=c,depth=3,idle=1", expected | {"x": 0.5, "idle": 1}):
        scenario = loaded(None, default, own_scenario(tmp_path / "own"))
        assert scenario.initial == [scenario.stated_default] == [expected]


def test_a_config_space_allows_here_what_it_allows_itself():
    cs = pytest.importorskip("ConfigSpace")
    theirs = cs.ConfigurationSpace(
        {"kind": ["a", "b", None], "n": (1, 9), "m": (1, 9), "on": [True, False], "fixed": 7},
        seed=1,
    )
    theirs.add(
        cs.Float("rate", (1e-4, 1), log=True), cs.Categorical("size", [3, 1, 2], ordered=True)
    )
    theirs.add(
        cs.OrConjunction(
            cs.NotEqualsCondition(theirs["rate"], theirs["kind"], "a"),
            cs.GreaterThanCondition(theirs["rate"], theirs["n"], 6),
        ),
        cs.LessThanCondition(theirs["on"], theirs["size"], 2),
        cs.ForbiddenAndConjunction(
            cs.ForbiddenInClause(theirs["kind"], ["b"]),
            cs.ForbiddenEqualsClause(theirs["size"], 1),
        ),
        cs.ForbiddenGreaterThanRelation(theirs["n"], theirs["m"]),
    )
    scenario = loaded(theirs)
    space, rng = scenario.space, np.random.default_rng(1)
    assert space.typed(scenario.stated_default) == pytest.approx(
        dict(theirs.get_default_configuration())
    )
    assert (space["rate"].log, space["size"].kind, space["n"].kind) == (True, "o", "i")
    drawn = [{p.name: p.at(rng.random()) for p in space.parameters} for _ in range(200)]
    for own, made in zip(drawn, Rules(space, None).complete(drawn), strict=True):
        try:
            active = dict(cs.util.deactivate_inactive_hyperparameters(space.typed(own), theirs))
        except cs.ForbiddenValueError:
            active = None
        assert (made and made.keys()) == (active and active.keys())


@pytest.mark.usefixtures("with_r")
def test_irace_keeps_conditions_the_predicate_and_odd_categories(tmp_path):
    def cost(configuration, instance, seed):
        return configuration["x"] + seed % 7

    def forbid(configuration):
        return math.sin(20 * configuration["x"]) > 0 or configuration.get("level") == "low"

    space = {
        "x": (0.0, 1.0),
        "odd": LITERALS,
        "level": Parameter(["low", "middle", "high"], ordered=True, when={"odd": LITERALS[:7]}),
        "rate": Parameter((1e-6, 1), log=True, when={"x": (0, 0.5), "level": "high"}),
    }
    problem = Problem(tmp_path, cost)
    given = {"target": problem.target, "forbid": forbid, "runs": 400, "jobs": 1}
    elites = vrptune.tune(problem.out, space=space, instances=[1, "1", None], **given)
    calls = problem.calls()
    assert {instance for _, instance, _ in calls} == {1, "1", None}
    assert len({repr(own["odd"]) for own, _, _ in calls} & set(map(repr, LITERALS))) > 8
    for own, _, _ in calls:
        assert not forbid(own)
        assert ("level" in own) == (repr(own["odd"]) in map(repr, LITERALS[:7]))
        assert ("rate" in own) == (own["x"] <= 0.5 and own.get("level") == "high")
    assert any("rate" in own for own, _, _ in calls) and elites["x"].dtype == float

    written = loaded(scenario=problem.out / "scenario/scenario.txt")
    first = loaded(space, instances=[1, "1", None])
    assert (written.instances, written.target) == (first.instances, first.target)
    for read, own in zip(written.space.parameters, first.space.parameters, strict=True):
        assert vars(read) | {"digits": 0} == vars(own) | {"digits": 0}


@pytest.mark.usefixtures("without_r")
def test_without_r_a_study_of_objects_gets_its_answer(tmp_path, caplog):
    def cost(configuration, table, seed):
        table["a"] *= 2  # which no other run may see
        assert table["a"].sum() in (6, 14) and configuration["x"] <= 0.6
        return noisy(configuration, 1, seed) + configuration["shape"](table["a"].sum())

    tables = {"small": pd.DataFrame({"a": [1, 2]}), "large": pd.DataFrame({"a": [3, 4]})}
    result = vrptune.study(
        tmp_path,
        space=SPACE | {"shape": [np.sqrt, np.tanh, lambda total: total]},
        target=cost,
        forbid=lambda configuration: configuration["x"] > 0.6,
        instances=tables,
        runs=250,
        jobs=1,
    )
    assert loss(result.best) < 5.2 and result.best["shape"] is np.tanh
    assert "with R and irace, which `vrptune doctor`" in caplog.text
    assert set(result.history["instance"]) == set(tables) and 200 < len(result.history) <= 250
    assert "better" in set(result.validation["verdict"])
    assert result.ranking["parameter"].iloc[-1] == "n" and "shape" in set(
        result.effects["parameter"]
    )
    page = result.report.read_text()
    assert "irace's elite" not in page.replace("&#39;", "'")
    assert "forbid=" in (tmp_path / "scenario/parameters.txt").read_text()


def test_an_exact_function_that_rejects_most_of_its_space(tmp_path):
    def cost(configuration, instance, seed):
        return loss(configuration) if 0.4 < configuration["x"] < 0.45 else math.inf

    problem = Problem(tmp_path, cost)
    best = problem.study(instances=None, scenario={"deterministic": True}, runs=100).best
    assert 0.4 < best["x"] < 0.45 and {call[1] for call in problem.calls()} == {None}
    with pytest.raises(vrptune.InputError, match="needs 5 instances"):
        problem.study(instances=None, scenario={"deterministic": True}, method="paper")
    assert not problem.calls()


def test_an_elites_integer_stays_one_where_another_elite_lacks_it():
    space = SimpleNamespace(names=["depth", "x"])
    elites = [{"depth": 3, "x": 0.5}, {"x": 0.25}]
    table = elite_table(SimpleNamespace(elites=elites, scenario=SimpleNamespace(space=space)))
    assert type(table["depth"][0]) is int and table["x"].dtype == float


def distribution(**fields):
    """Optuna is no dependency, so this has its distributions' module and attributes."""
    return type("Distribution", (), {"__module__": "optuna.distributions"} | fields)()


def test_optuna_s_distributions_are_entries_of_a_space():
    theirs = {
        "rate": distribution(low=0.001, high=1.0, log=True, step=None),
        "depth": distribution(low=1, high=9, log=False, step=1),
        "batch": distribution(low=16, high=64, log=False, step=16),
        "fixed": distribution(low=2, high=2, log=False, step=1),
        "kind": distribution(choices=(None, 1)),
    }
    ours = {
        "rate": vrptune.Parameter((0.001, 1.0), log=True),
        "depth": (1, 9),
        "batch": vrptune.Parameter((16, 64), step=16),
        "fixed": [2],
        "kind": [None, 1],
    }
    assert space_and_default(theirs, None) == space_and_default(ours, None)
