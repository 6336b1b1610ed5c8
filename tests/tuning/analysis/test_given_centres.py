"""`influence` around configurations that the user gives, and for some parameters."""

import random
import shlex

import pytest

import vrptune
from tests.support import cli, own_scenario
from tests.tuning.python_studies import DEFAULT, SPACE, Problem, noisy
from vrptune.tuning.report.contents import Contents
from vrptune.tuning.report.from_neighbours import boxes_for_the_rest, tuning_on

GOOD = {"x": 0.3, "n": 2, "cache": True}


def around(problem, **arguments):
    usual = {"space": SPACE, "instances": [1, 2, 5], "target": problem.target, "jobs": 1}
    return vrptune.influence(problem.out, **usual | arguments)


def distance(one, other):
    return sum(one[name] != other[name] for name in SPACE)


@pytest.mark.usefixtures("without_r")
def test_by_default_each_neighbour_of_each_centre_gets_a_box_and_nothing_else_runs(tmp_path):
    problem = Problem(tmp_path)
    effects = around(problem, around={"old": DEFAULT, "good": GOOD})
    assert all(min(distance(c, DEFAULT), distance(c, GOOD)) <= 1 for c, *_ in problem.calls())
    assert effects["runs"].min() >= 8
    study = Contents(problem.out).influence
    assert len(effects) == sum(len(own.neighbours) for own in study.neighbourhoods.values())
    assert study.name("2") == 'the configuration "good"'
    assert "it gains from x = 0.25" in study.verdict("1") and not study.neighbourhoods["2"].better
    tried = effects[effects["elite"] == "2"].groupby("parameter")["value"].agg(set)
    assert tried["x"] == {"0", "0.5", "0.75", "1"} and "1" not in tried["n"]  # next to the centre's
    assert vrptune.influence(problem.out, target=problem.target, jobs=1).equals(effects)


def test_parameters_get_all_runs_and_those_measured_before_stay(tmp_path):
    problem = Problem(tmp_path)
    first = around(problem, around=DEFAULT, parameters=["cache"], runs=60, target_version="1")
    assert {(c["x"], c["n"]) for c, *_ in problem.calls()} == {(0.9, 15)}
    both = vrptune.influence(problem.out, target=problem.target, parameters="x", runs=80, jobs=1)
    assert {c["cache"] for c, *_ in problem.calls()} == {None}
    assert both.query("parameter == 'cache'")["runs"].tolist() == first["runs"].tolist()
    assert set(both["parameter"]) == {"x", "cache"} and not list(problem.out.glob("earlier*"))


def test_a_finished_study_takes_its_default_as_a_second_centre(tmp_path):
    problem = Problem(tmp_path)
    before = problem.study(explain=0.5, runs=160).effects
    problem.calls()
    effects = vrptune.influence(
        problem.out, target=problem.target, around="default", runs=60, jobs=1
    )
    after_the_check = problem.calls()[3:]
    assert [distance(c, DEFAULT) <= 1 for c, *_ in after_the_check] == [True] * (60 - 3)
    assert effects.query("elite == '1'")["runs"].tolist() == before["runs"].tolist()
    assert "better" in set(effects.query("elite == '2'")["verdict"])
    assert next(problem.out.glob("*/ablation.csv"))
    with pytest.raises(vrptune.InputError, match="holds a study"):
        around(problem, around=GOOD)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({}, "name a configuration with --around"),
        ({"around": {"x": 0.5}}, "has no value for n"),
        ({"around": GOOD | {"x": 2}}, "outside its range"),
        ({"around": "answer"}, "answer"),
        ({"around": GOOD, "parameters": "y"}, "y is not a parameter"),
    ],
)
def test_a_wrong_centre_or_parameter_is_refused_before_any_run(tmp_path, arguments, words):
    problem = Problem(tmp_path)
    with pytest.raises(vrptune.InputError, match=words):
        around(problem, **arguments)
    assert not problem.calls()


def test_the_calls_that_tune_on_and_that_fill_thin_boxes_can_be_pasted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vrptune.influence("out", space=SPACE, target=noisy, around=DEFAULT, runs=44, jobs=1)
    known = {"vrptune": vrptune, "noisy": noisy}
    thin = Contents("out").influence.neighbourhoods["1"].unboxed
    eval(boxes_for_the_rest(Contents("out"), "out"), known)
    contents = Contents("out")
    assert thin and set(thin) <= set(contents.influence.neighbourhoods["1"].boxed)
    line = tuning_on(contents, contents.tuned, "out")
    assert "default='x=0.25,n=15,cache=None'" in line
    assert eval(line[:-1] + ", dry_run=True)", known).runs


def test_the_command_line_studies_a_scenario_and_says_how_to_tune_on(tmp_path):
    scenario = own_scenario(tmp_path)
    words = "--around", "default", "--parameters", "x", "--runs=60", "--jobs", 1, "-o", "out"
    printed = cli("influence", scenario.name, *words, cwd=tmp_path).stdout
    line = next(line for line in printed.splitlines() if "vrptune study" in line)
    words = shlex.split(line.partition("vrptune ")[2])
    assert "--default" in words and "runs" in cli(*words, "--dry-run", cwd=tmp_path).stdout


def test_a_target_that_gives_fronts_is_measured_by_their_hypervolume(tmp_path):
    def front(c, instance, seed):
        shift = c["x"] + random.Random(seed).random() / 100
        return [(shift, 2 + shift), (2 + shift, shift)]

    space = {"x": (0.0, 1.0)}
    effects = vrptune.influence(tmp_path, space=space, target=front, around={"x": 0.5}, jobs=1)
    assert Contents(tmp_path).tuned.measure.normalised
    assert effects["verdict"].tolist() == ["better", "better", "worse", "worse"]


def test_a_studys_own_folder_is_reduced_around_its_answer(tmp_path):
    problem = Problem(tmp_path)
    best = problem.study(runs=150, explain=0.6).best
    table = vrptune.reduce(problem.out, tmp_path / "small").set_index("parameter")
    assert table["left"]["x"] < 1 and table["left"]["cache"] < 1
    assert str(best["x"]) in (tmp_path / "small" / "configurations.txt").read_text()
