"""Every command on the page of `influence --around` runs as it stands."""

import re
import shlex
import shutil
import sys

import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import without_workers  # noqa: F401
from tests.tuning.python_studies import DEFAULT, SPACE, noisy
from tests.tuning.report.test_arithmetic import commands
from vrptune.tuning.cli.main import app

# A study that a page proposes would make 1,000 runs.
FEW = 20


def lines_on(folder):
    """Those that go on, and those that repeat."""
    *onward, again = commands((folder / "report.html").read_text())
    return list(dict.fromkeys(onward)), again.splitlines()


@pytest.mark.usefixtures("without_r", "without_workers")
def test_the_calls_run_and_have_the_space_that_was_studied_last(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    monkeypatch.chdir(home)
    for low, runs in ((0.5, 30), (0.0, 44)):
        space = SPACE | {"x": (low, 1.0)}
        vrptune.influence("out", space=space, target=noisy, around=DEFAULT, runs=runs, jobs=1)
    onward, (again,) = lines_on(home / "out")
    assert {re.match(r"vrptune\.(\w+)", line)[1] for line in onward} == {"influence", "study"}
    for number, line in enumerate([again, *onward]):
        monkeypatch.chdir(shutil.copytree(home, tmp_path / str(number)))
        before, is_study = len(vrptune.history("out")), line.startswith("vrptune.study")
        found = eval(line[:-1] + f", runs={FEW}" * is_study + ")", globals())
        if is_study:
            assert found.best["x"] < 0.5
        else:
            assert (len(vrptune.history("out")) > before) == (line != again), line


@pytest.mark.usefixtures("with_r", "without_workers")
def test_the_commands_run(tmp_path, monkeypatch):
    def cli(*words):
        monkeypatch.setattr(sys, "argv", ["vrptune", *map(str, words)])
        app(standalone_mode=False)

    monkeypatch.chdir(tmp_path)
    write(tmp_path / "run", '#!/bin/sh\necho "$6"\n').chmod(0o755)
    write(tmp_path / "parameters.txt", 'x "--x " i (1, 9)\n')
    write(tmp_path / "my scenario.txt", 'targetRunner = "run"; instances = 1:3\n')
    given = "--around", "x=9", "--runs", 30, "--jobs", 1, "-o", "my out"
    cli("influence", "my scenario.txt", *given)
    onward, again = lines_on(tmp_path / "my out")
    for _, *words in map(shlex.split, [*again, *onward]):
        cli(*words, *["--runs", FEW] * (words[0] == "study"))
    assert (tmp_path / "my out-study/best.csv").read_text() == "x\n1\n"
