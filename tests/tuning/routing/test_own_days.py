"""The options for reading instances reach every command."""

import json
import os
import pty
import shlex
import subprocess
from contextlib import suppress

import pytest
import typer

import vrptune
from tests.solver.formats.samples import sheet
from tests.support import BIN, cli, command, stock_irace, write
from vrptune.tuning.cli.main import app
from vrptune.tuning.routing.target import SolverTarget

FLAGS = "--capacity --rounding --speed --distances --times --time-unit --column --sheet --encoding"
OPTIONS = {
    "capacity": 12,
    "speed": 40,
    "columns": {"demand": "Menge"},
    "distances": "days/{name}.km",
}
SMALL = {"work": 0.002, "jobs": 1}


@pytest.fixture
def days(tmp_path, monkeypatch):
    """Days that cannot be read without each of `OPTIONS`."""
    monkeypatch.chdir(tmp_path)
    for day in (1, 2):
        rows = [
            (k, k % 4 + 1, f"{8 + k * day % 7}:00", f"{9 + k * day % 7}:00", 5)
            for k in range(1, 13)
        ]
        stops = sheet("id,Menge,opens,closes,service", [(0, 0, "6:00", "20:00", 0), *rows])
        km = [[(7 * a + 3 * b * day) % 11 + 1 for b in range(13)] for a in range(13)]
        write(tmp_path / f"days/{day}.csv", stops)
        write(tmp_path / f"days/{day}.km", json.dumps(km))
    return tmp_path / "days"


@pytest.mark.parametrize(
    "name", ["solve", "check", "tune", "influence", "compare", "study", "scenarios"]
)
def test_a_command_that_reads_instances_has_every_flag(name):
    flags = {flag for p in typer.main.get_command(app).commands[name].params for flag in p.opts}
    assert flags >= set(FLAGS.split())


@pytest.mark.usefixtures("with_r")
def test_a_study_of_own_days(days):
    vrptune.study("out", instances=days, budget=60, **OPTIONS, **SMALL)
    rows = (days.parent / "out/comparison/runs.csv").read_text().splitlines()[1:]
    assert {tuple(row.split(",")[:2]) for row in rows} == {("1", "12"), ("2", "12")}


@pytest.mark.usefixtures("with_r")
def test_an_exported_scenario_runs_under_stock_irace(days):
    scenario = vrptune.export_scenario(
        "anneal-R", "mine", instances=days, budget=60, **OPTIONS, **SMALL
    )
    settings = json.loads(scenario.with_name("solver.json").read_text())
    assert settings.items() >= (OPTIONS | {"distances": "../days/{name}.km"}).items()
    stock_irace(scenario.parent, "--check")
    assert scenario.with_name("instances.txt").read_text().split() == [
        str(days / "1.csv"),
        str(days / "2.csv"),
    ]


def test_the_runner_and_the_repeating_command_read_as_the_target_does(days):
    target = SolverTarget("anneal", "R", work=0.002).with_options(**OPTIONS)
    words = shlex.split(target.usage(None, {}, str(days / "1.csv")))
    cli(*words[1:], "-o", "front.json")
    expected = vrptune.solve(
        vrptune.read_instance(days / "1.csv", **OPTIONS), category="R", work=0.002
    )
    assert vrptune.read_front("front.json").solutions == expected.solutions
    refused = cli("check", words[2], "front.json", "--schedule", days / "1.km", status=2)
    assert "is an input" in refused.stderr
    arguments = [BIN / "vrptune-target-runner", "1", "1", "0", *words[2:]]
    seed = arguments.index("--seed")
    del arguments[seed : seed + 2]
    assert float(subprocess.check_output(arguments)) < 0


def test_a_map_in_degrees_keeps_its_proportions(tmp_path):
    """At 60 degrees north, a degree east is half as long as one north."""
    rows = [(60, 10, 0, 0, 999), (60, 10.2, 1, 0, 999), (60.1, 10, 1, 0, 999)]
    path = write(tmp_path / "a.csv", sheet("lat,lon,demand,ready,due", rows))
    instance = vrptune.read_instance(path, capacity=2, speed=50)
    axes = vrptune.plot_front(instance, vrptune.solve(instance, work=0.001)).axes[1]
    assert axes.dataLim.width == pytest.approx(axes.dataLim.height, rel=0.01)
    assert axes.get_aspect() == 1


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    with subprocess.Popen(command(*arguments), stdout=theirs, env=os.environ | {"LINES": "24"}):
        os.close(theirs)
        output = b""
        with suppress(OSError):
            while part := os.read(ours, 4096):
                output += part
    os.close(ours)
    return output.decode().splitlines()


def test_a_terminal_gets_a_screenful_and_a_pipe_everything(tmp_path):
    instance = vrptune.generate(tmp_path, category="R", count=1, solomon_class=2)[0]
    path = tmp_path / "front.json"
    shown = on_a_terminal("solve", instance, "--work", 0.2, "-o", path)
    stored = json.loads(path.read_text())
    total = len(stored["solutions"])
    assert len(shown) < 24 < total
    assert (shown[1].split()[0], shown[-3].split()[0]) == ("1", str(total))
    stored["solutions"][16]["distance"] += 1
    write(path, json.dumps(stored))
    shown = on_a_terminal("check", instance, path)
    assert len(shown) < 24 and "1 have faults" in shown[-1]
    assert any(line.startswith("solution 17:") and "file states" in line for line in shown)
    piped = cli("check", instance, path, status=1).stdout
    assert piped.count("\nsolution ") == total and len(piped.splitlines()) > total + 100
