import json
import re
import sys
from dataclasses import replace

import pytest

import vrptune
from tests.tuning.report.folders import make_folder
from vrptune.common.options import CALL
from vrptune.tuning.api.fitting import fit_model
from vrptune.tuning.api.noting import note_command
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.measure import COST, HYPERVOLUME
from vrptune.tuning.history.table import History
from vrptune.tuning.records.commands import CommandsRecord
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.records.study import AnswerRecord
from vrptune.tuning.records.succession import begin
from vrptune.tuning.report.answer import Answer, switches
from vrptune.tuning.report.blocks import Command
from vrptune.tuning.report.commands import extension, with_todays_target
from vrptune.tuning.report.contents import Contents
from vrptune.tuning.report.next_step import next_step
from vrptune.tuning.report.sections import model
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.function import FunctionTarget


def test_the_gain_in_a_race_is_that_over_the_first_iterations_median(tmp_path):
    contents = Contents(make_folder(tmp_path, elites=0))
    course = replace(contents.course, goal="mean")
    runs = course.runs
    typical = runs[runs["iteration"] == 1].groupby("instance")["result"].median()
    own = runs[runs["configuration"] == course.elites[0]]["result"]
    change, low, high = course.gain.shares
    assert change == pytest.approx(own.mean() / typical.mean() - 1)
    assert low < change < high < 0
    assert "optimistic" in next(Answer(contents, contents.tuned, "out").evidence())


def test_a_capped_run_is_never_the_best_and_a_stopped_race_is_told(tmp_path):
    contents = Contents(make_folder(tmp_path, elites=0))
    race = contents.tuned.race
    first = replace(race.runs[0], cost=0.001, status="capped")
    race = replace(race, runs=History((first, *race.runs.rows[1:])), finished=False)
    contents.tuned = replace(contents.tuned, race=race)
    assert (
        contents.course.runs.query("instance == @first.instance and not capped")["gap"].min() == 0
    )
    assert "stopped early" in list(Answer(contents, contents.tuned, "out").evidence())[-1]


def test_the_next_command_follows_the_protocol_and_the_folder(tmp_path):
    contents = Contents(make_folder(tmp_path))
    tuned = contents.tuned

    def command():
        return next_step(contents, tuned, "my out")[1]

    assert command() == "vrptune reduce 'my out' -o 'my out-reduced'"
    contents.reduction = True
    assert command() == "vrptune validate 'my out'"
    contents.validation, contents.commands = (
        True,
        CommandsRecord([["tune", "s.txt", "-o", "old", "--seed", "3"]]),
    )
    assert command() == "vrptune tune s.txt --seed 3 -o 'my out' --more 200"
    contents.influence = None
    contents.tuned = replace(tuned, scenario=replace(tuned.scenario, target=FunctionTarget()))
    contents.commands = CommandsRecord([["vrptune.tune", "target=my_cost"]])
    assert command() == "vrptune.influence('my out', target=my_cost)"
    tuned = replace(tuned, origin="log")
    for words in (
        ["report", "-o", "x", "logs/a.Rdata"],
        ["vrptune.report", "source='logs/a.Rdata'"],
    ):
        contents.commands = CommandsRecord([words])
        assert command().startswith("vrptune influence logs/a.Rdata -o 'my out'")


def test_commands_are_noted_once_and_begin_anew_with_a_new_tuning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def noted(line):
        monkeypatch.setattr(sys, "argv", ["/bin/vrptune", *line.split()])
        with open_folder("a/out") as folder:
            note_command(folder)
            return [" ".join(words) for words in folder.read(CommandsRecord).lines]

    make_folder("a/out", elites=0)
    for line in (f"tune {tmp_path}/s.txt", "influence a/out", "tune s.txt -j 2", "report a/out"):
        lines = noted(line)
    assert lines == ["tune s.txt", "influence a/out"]
    make_folder("a/out", elites=0, iterations=2)
    assert noted("tune s.txt --seed 2") == ["tune s.txt --seed 2"]

    make_folder("a/out", elites=0, iterations=1)
    more = "tune wider.txt --more 9 -oa/out --target-version=1"
    assert noted(more) == noted(more) == noted("tune moved.txt") == ["tune s.txt --seed 2", more]
    with open_folder("a/out") as folder:
        assert (
            extension(folder.read(CommandsRecord), "b", 5) == "vrptune tune moved.txt -o b --more 5"
        )
    typed = CommandsRecord([more.split(), ["influence", "a/out", "--target-version", "2"]])
    assert with_todays_target(typed, "b") == "vrptune tune wider.txt -o b --target-version 2"


def test_switches_can_be_pasted_into_a_shell():
    space = Space(
        (Parameter("a", "--a ", "c", ("$(rm x);",)), Parameter("b", "-b", "i", ("1", "5")))
    )
    assert switches(space, {"a": "'$(rm x);'", "b": "3"}) == "--a '$(rm x);' -b3"
    assert switches(Space((Parameter("b", "", "i", ("1", "5")),)), {"b": "3"}) == "b=3"


def test_a_python_call_is_noted_with_its_values_and_without_the_users_folders(
    tmp_path, monkeypatch
):
    def my_cost(): ...

    monkeypatch.chdir(tmp_path)
    given = {
        "out": tmp_path / "out",
        "scenario": "/home/someone/s.txt",
        "runs": 9,
        "target": my_cost,
    }
    files = ["/home/someone/a.txt"]
    space = {"x": vrptune.Parameter((1, 9), log=True), "f": [my_cost, None]}
    more = {"space": space, "instances": files, "default": [object()]}
    token = CALL.set(("study", given | more))
    with open_folder("out") as folder:
        note_command(folder)
        typed = folder.read(CommandsRecord)
    CALL.reset(token)
    assert extension(typed, "moved", 5) == (
        "vrptune.study(scenario='s.txt', runs=9, target=my_cost, space={'x': "
        "vrptune.Parameter((1, 9), log=True), 'f': [my_cost, None]}, instances=files, "
        "default=default, out='moved', more=5)"
    )


@pytest.mark.parametrize(("measure", "sign"), [(COST, -1), (HYPERVOLUME, 1)])
def test_a_predicted_gain_is_less_cost_or_more_uhv(tmp_path, measure, sign):
    contents = Contents(make_folder(tmp_path, elites=0))
    race = contents.tuned.race
    # A uHV is the negative of a cost, and 0 for any cost above 0.
    shift = 8 * measure.normalised
    race = replace(race, runs=History(tuple(replace(r, cost=r.cost - shift) for r in race.runs)))
    contents.tuned = replace(contents.tuned, measure=measure, race=race)
    contents.last_fit = fit_model(contents)
    assert max(max(map(max, pair.changes)) for pair in contents.fit.view.interactions) < (
        shift or 99
    )
    assert contents.fit.view.gain.change < 0
    blocks = model.blocks(Answer(contents, contents.tuned, "out"))
    (label,) = (block.label for block in blocks if isinstance(block, Command))
    change, low, high = map(float, re.findall(r"[-+][\d.]+", label.replace("\N{MINUS SIGN}", "-")))
    assert low < change < high and sign * change > 0


def test_an_answer_goes_with_the_problem_that_it_came_from(tmp_path):
    with open_folder(make_folder(tmp_path, elites=0)) as folder:
        begin(folder, AnswerRecord, {"--runs": 300})
        folder.write(AnswerRecord({}, "model", "model", [], []))
        begin(folder, ProblemRecord, {"seed": 1})
    assert Contents(tmp_path).found is None


def test_a_suggestion_that_was_raced_is_not_called_unmeasured(tmp_path):
    contents = Contents(make_folder(tmp_path, elites=0))
    fit = fit_model(contents)
    raced = contents.tuned.race.configurations["1"]
    contents.last_fit = replace(fit, view=replace(fit.view, suggestion=raced))
    blocks = list(model.blocks(Answer(contents, contents.tuned, "out")))
    assert not any(isinstance(block, Command) for block in blocks)
    assert "had 6 runs in the race" in blocks[1].text


def test_a_program_reads_the_exact_answer_and_a_person_tells_its_paths_apart(tmp_path):
    wanted = {"level": "-O3", "model": "/opt/v2/m", "layers": (8, 4), "cache": None, "f": abs}
    others = {"level": "-O1", "model": "/opt/v1/m", "layers": (2,), "cache": True, "f": round}
    space = {name: [others[name], value] for name, value in wanted.items()} | {"n": (1, 2)}

    def cost(configuration, instance, seed):
        return configuration["n"] + sum(configuration[name] != wanted[name] for name in wanted)

    found = vrptune.study(tmp_path, space=space, target=cost, runs=70, jobs=1)
    best = json.loads((tmp_path / "best.json").read_text())
    assert best.pop("f").startswith("abs@")
    assert best == {"level": "-O3", "model": "/opt/v2/m", "layers": [8, 4], "cache": None, "n": 1}
    page = found.report.read_text()
    assert "…/v2/m" in page and "whole in best.json" in page and "/opt" not in page
    assert "…/v1/m, …/v2/m" in (tmp_path / "space.tex").read_text()


def test_only_instances_that_had_runs_are_counted(tmp_path):
    contents = Contents(make_folder(tmp_path, elites=0))
    scenario = replace(contents.tuned.scenario, instances=[*"abcdefghij"])
    assert Answer(contents, replace(contents.tuned, scenario=scenario), "").instances == (
        "6 of 10 instances"
    )
