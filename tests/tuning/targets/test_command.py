"""`--command`."""

import math

import pandas as pd
import pytest

import vrptune
from tests.support import cli, stock_irace, write
from vrptune.tuning.from_python.scenario import Given
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.loading import scenario_of
from vrptune.tuning.options.shared import Overrides, SearchOptions
from vrptune.tuning.targets.base import Run

PARAMETERS = 'x "--x " r (0, 1)\nmode "-m" c (a, b)\ndepth "--depth=" i (1, 5) | mode == "b"\n'
SOLVER = """#!/bin/sh
[ -f "$1" ] || exit 1
echo "$*" >> calls
echo "c best: 99"
awk -v x="$3" 'BEGIN { print "c best: " 1 + (x - 0.3) ^ 2 " (12 /sec)" }'
exit 20
"""
A, B = {"x": "0.5", "mode": "a"}, {"x": "0.5", "mode": "b", "depth": "2"}


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "parameters.txt", PARAMETERS)
    write(tmp_path / "solver", SOLVER).chmod(0o755)
    for name in ("it's $HOME; one", "two"):
        write(tmp_path / "cases" / name, name)


def run_of(command, configuration=A, space="parameters.txt", bound="", **more):
    overrides = Overrides(**{name: more.pop(name, None) for name in ("time", "instances")})
    given = Given(None, space, options=SearchOptions(command=command, **more))
    with RSession() as session:
        scenario = scenario_of(given, overrides, session)
    target = scenario.target
    run = Run(target, configuration, target.instance(scenario.instances[0]), 7, bound=bound)
    target.require_runnable(run)
    return run


def outcome(script, **more):
    run = run_of(f"sh -c '{script}' {{parameters}}", **more)
    return run.target.execute(run)


@pytest.mark.parametrize(
    ("line", "configuration", "words"),
    [
        ("{parameters} {seed}", B, "--x 0.5 -mb --depth=2 7"),
        ("--heat={x} {parameters}", A, "--heat=0.5 -ma"),
        ("-d {depth} -q {parameters}", A, "-q --x 0.5 -ma"),
        ("-q -d{depth} {x},{mode} {{print}}", A, "-q 0.5,a {print}"),
        ("-d {depth} -t {bound} {x} {mode}", B, "-d 2 -t 2.5 0.5 b"),
    ],
)
def test_placeholders_become_words(line, configuration, words):
    run = run_of(f"./solver {line}", configuration, time=2.5)
    assert run.target._words(run)[1:] == words.split()


def test_an_instance_and_a_value_from_python_stay_one_word(tmp_path):
    given = {"space": {"say": ["a b; c", "d"]}, "instances": "cases"}
    run = run_of("./solver {instance} {parameters}", {"say": "a b; c"}, **given)
    assert run.target._words(run)[1:] == [
        str(tmp_path / "cases/it's $HOME; one"),
        "--say",
        "a b; c",
    ]


@pytest.mark.parametrize(
    ("command", "more", "words"),
    [
        ("./solver {parameters} | wc", {}, "without a shell"),
        ("./solver '{parameters}", {}, "not closed"),
        ("./solver {parameter}", {}, "neither a parameter nor"),
        ("./solver {x} {mode}", {}, "does not pass depth"),
        ("./solver {x},{depth} {mode}", {}, "depth may be inactive"),
        ("./solver {instance} {parameters}", {}, "go together"),
        ("./solver {parameters}", {"instances": "cases"}, "go together"),
        ("./solver {instance} {parameters}", {"instances": "lost"}, "lost does not exist"),
        ("./solver {bound} {parameters}", {}, "need a limit"),
        ("./solver {parameters}", {"cost": "(unclosed"}, "regular expression"),
        ("./solver {parameters}", {"exit_codes": "10;20"}, "whole numbers"),
        ("solver {parameters}", {}, r"write \./solver"),
        ("./lost {parameters}", {}, "there is no program"),
        ("./solver {parameters}", {"space": {"f": [sum, max]}}, "has the object sum"),
        (None, {"cost": "time"}, "go with --command"),
    ],
)
def test_bad_input_is_refused_before_any_run(command, more, words):
    with pytest.raises(vrptune.InputError, match=words):
        run_of(command, **more)


@pytest.mark.parametrize(
    ("script", "pattern", "cost"),
    [
        ("echo cost 1; echo cost -2.5e3; echo cost 9 >&2", r"cost (\S+)", -2500),
        ("echo cost 9 >&2", r"cost (\S+)", 9),
        (r'printf "log\r\n 4 \r\n\r\n"', None, 4),
        (r'printf "cost 3\r\nmore"', r"^cost (\d+)$", 3),
        ("echo inf", None, math.inf),
    ],
)
def test_the_cost_is_the_last_match(script, pattern, cost):
    assert outcome(script, cost=pattern).cost == cost


@pytest.mark.parametrize(
    ("script", "pattern", "words"),
    [
        ("echo last words", "cost (.*)", "nothing that --cost matches\nstdout: last words"),
        ("echo cost 1.5e-3", r"cost ([\d.]+)", "takes 1.5 of the number 1.5e-3"),
        ("echo cost 1,234", r"cost (\d+)", "takes 1 of the number 1,234"),
        ("echo nan", None, "no number as its cost"),
        ("echo 1; exit 10", None, "exited with 10; if that is ordinary"),
    ],
)
def test_no_cost_is_guessed(script, pattern, words):
    with pytest.raises(vrptune.VrptuneError, match=words):
        outcome(script, cost=pattern)


def test_a_running_time_is_capped_at_its_bound_and_penalised_at_the_limit():
    timed = {"cost": "time", "time": 0.2}
    assert outcome("sleep 60", **timed, bound="1").cost == 2
    assert outcome("sleep 60", **timed, bound="0.1", penalty=3).cost == 0.1
    assert outcome("sleep 60", time=0.25, penalty=3).cost == 0.75
    assert 0.05 < outcome("sleep 0.05", cost="time", time=60, bound="60").cost < 60


@pytest.mark.usefixtures("with_r")
def test_one_command_tunes_a_program_and_leaves_files_for_stock_irace(tmp_path):
    line = "--space", "parameters.txt", "--instances", "cases", "--cost", r"best: (\S+)"
    line += "--command", "./solver {instance} {parameters}", "--exit-codes", "10,20"
    cli("study", *line, "--start", "x=0.300001,mode=a", "--runs", 20, "-o", "out")
    assert 0.300001 in set(pd.read_csv("out/history.csv")["x"])
    assert pd.read_csv("out/best.csv")["x"][0] == pytest.approx(0.3, abs=0.1)
    assert len(vrptune.validate("out", against={"x": 1, "mode": "a"}, seeds=1)) == 1
    (tmp_path / "calls").unlink()
    stock_irace(tmp_path / "out/scenario", "--check")
    assert "--x 0." in (tmp_path / "calls").read_text()
