import json
import os
import random
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

import pytest

import vrptune
from tests.support import ROOT, SOLOMON, stored_runs, write
from tests.tuning.in_process import SPACE, experiments_in
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.execution.probing import Probing
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.history.store import Store
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.routing.target import SolverTarget
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.runner import RunnerTarget

CONFIGURATION = {"x": "0.5", "mode": "a"}


def one_run(folder, function=None, **fields):
    """Its cost, and whether it was made anew."""
    with experiments_in(folder, function, **fields) as (experiments, made):
        made.clear()
        (result,) = experiments.run("one", [Request(CONFIGURATION, experiments.instances[0], 1)])
        return result.cost, bool(made)


def read_number(path, *_):
    return float(path.read_text())


def test_a_function_is_run_again_when_a_file_that_it_names_changes(tmp_path, caplog):
    function, found = partial(read_number, tmp_path / "best"), []
    for content in ("1", "1", "2", "1"):
        write(tmp_path / "best", content)
        found.append(one_run(tmp_path / "out", function))
    assert found == [(1, True), (1, False), (2, True), (1, False)]
    assert "as before, going by its code, 1 file and 1 repeated run, with the same" in caplog.text


def test_a_named_version_takes_the_place_of_the_code(tmp_path):
    steps = [(lambda *_: 1, "a"), (lambda *_: 2, "a"), (lambda *_: 2, "b")]
    found = [one_run(tmp_path, function, target_version=name) for function, name in steps]
    assert found == [(1, True), (1, False), (2, True)]


@pytest.mark.parametrize(
    "named_by", ["script", "inner script", "PATH", "command line", "instance", "folder", "value"]
)
def test_a_runner_is_run_again_when_a_named_file_changes_but_not_for_its_log(
    tmp_path, monkeypatch, named_by
):
    monkeypatch.setattr(Probing, "ask", lambda *_: None)
    spelled = '"$(dirname "$0")/data.txt"' if named_by == "script" else "dat*"
    write(tmp_path / "bin/inner.sh", "cat data.txt")
    line = "sh bin/inner.sh" if named_by == "inner script" else f"cat {spelled}"
    data = tmp_path / ("day/data.txt" if named_by == "folder" else "data.txt")
    line = "cat */dat*" if named_by == "folder" else line
    if named_by == "PATH":
        line, data = "cat $(command -v solver)", tmp_path / "elsewhere/solver"
        monkeypatch.setenv("PATH", f"{data.parent}:{os.environ['PATH']}")
    runner = write(tmp_path / "run", f"#!/bin/sh\necho >> calls.log\n{line}\n")
    runner.chmod(0o755)
    extra = " --data=data.txt" * (named_by == "command line")
    fields = {
        "target": RunnerTarget(str(runner), str(tmp_path), cmdline="{seed}" + extra),
        "instances": ["run" + " data.txt" * (named_by == "instance")],
    }
    if named_by == "folder":
        fields["instances"] = [str(data.parent)]
    if named_by == "value":
        fields["space"] = Space((*SPACE.parameters, Parameter("file", "-f ", "c", ("data.txt",))))
    found = []
    for content in ("1", "1", "1", "2"):
        write(data, content).chmod(0o755)
        found.append(one_run(tmp_path / "out", **fields))
        write(tmp_path / "calls.log", f"as another tuning left it {len(found)}")
    assert found == [(1, True), (1, False), (1, False), (2, True)]


class Library:
    """Stands for what no walk of a target can see."""

    __module__ = "numpy"
    best, noise, slowness = 0.2, staticmethod(lambda: 0), 1


@pytest.fixture
def library(monkeypatch):
    # The order of the quickest runs would hang on the clock.
    seconds = Store.seconds
    monkeypatch.setattr(Store, "seconds", lambda store: dict.fromkeys(seconds(store), 0))
    yield Library
    Library.best, Library.noise, Library.slowness = 0.2, staticmethod(lambda: 0), 1


def through_library(configuration, instance, seed):
    return Library.slowness * (1 + 10 * (configuration["x"] - Library.best) ** 2 + Library.noise())


def grid(experiments):
    cells = [(str(k / 10), seed) for k in range(10) for seed in (1, 2)]
    return [Request({"x": x, "mode": "a"}, experiments.instances[0], seed) for x, seed in cells]


def all_runs(folder, function=None, **fields):
    """How many runs were repeated beforehand, and how many of twenty were made."""
    with experiments_in(folder, function, **fields) as (experiments, made):
        repeated = len(made)
        experiments.run("grid", grid(experiments))
        return repeated, len(made) - repeated


def test_a_change_that_only_its_results_show_makes_another_target(tmp_path, library, caplog):
    assert [all_runs(tmp_path, through_library) for _ in range(2)] == [(0, 20), (3, 0)]
    library.best = 0.2001
    assert all_runs(tmp_path, through_library)[1] == 20 and "target has changed" in caplog.text
    assert all_runs(tmp_path, through_library) == (3, 0) and len(stored_runs(tmp_path)) == 40


def test_a_named_version_is_not_asked(tmp_path):
    found = [all_runs(tmp_path, through_library, target_version="1") for _ in range(2)]
    assert found == [(0, 20), (0, 0)]


@pytest.mark.parametrize("noise", ["normal", "coarse", "disasters"])
def test_a_target_that_does_not_repeat_goes_on_until_it_changes(tmp_path, library, noise):
    rng = random.Random(1)
    library.noise = {
        "normal": lambda: rng.gauss(0, 0.05),
        "coarse": lambda: 0.1 * (rng.random() < 0.5),
        "disasters": lambda: rng.gauss(0, 0.05) + 100 * (rng.random() < 0.05),
    }[noise]
    all_runs(tmp_path, through_library)
    repeated, made = zip(*(all_runs(tmp_path, through_library) for _ in range(9)), strict=True)
    assert not any(made) and (noise != "normal" or sorted(repeated)[4] == 3)
    library.best = 2
    assert all_runs(tmp_path, through_library)[1] == 20


def test_a_run_that_hangs_on_the_one_before_is_no_change(tmp_path, library):
    def carrying(configuration, instance, seed):
        before, Library.best = Library.best, configuration["x"]
        return configuration["x"] + seed / 50 + (before > 0.45) / 7

    assert [all_runs(tmp_path, carrying)[1] for _ in range(4)] == [20, 0, 0, 0]


def test_a_change_to_a_part_of_the_space_is_seen(tmp_path, library):
    def cost(configuration):
        return configuration["x"] + Library.best * (configuration["x"] > 0.65)

    all_runs(tmp_path, cost)
    library.best = 0.3
    assert all_runs(tmp_path, cost)[1] == 20


def test_a_running_time_may_double_on_another_machine(tmp_path, library, monkeypatch):
    monkeypatch.undo()
    add, rng = Store.add, random.Random(1)
    library.noise = lambda: rng.gauss(0, 0.001)

    def timed(store, made):
        add(store, [(run, replace(outcome, seconds=outcome.cost / 1000)) for run, outcome in made])

    monkeypatch.setattr(Store, "add", timed)
    made = []
    for library.slowness in (1, 2, 10):
        made.append(all_runs(tmp_path, through_library)[1])
    assert made == [20, 0, 20]


def as_released(folder):
    """Its store then knows neither its runs' ids nor what read its target's code."""
    with closing(sqlite3.connect(folder / "runs.sqlite")) as db, db:
        db.execute("UPDATE runs SET measures = NULL")
        db.execute("UPDATE records SET content = replace(content, 'reader', 'unknown')")


def test_a_runner_whose_cost_follows_its_ids_goes_on(tmp_path):
    runner = write(tmp_path / "run", "#!/bin/sh\necho $(($1 % 9973))\n")
    runner.chmod(0o755)
    target = RunnerTarget(str(runner), str(tmp_path))
    with experiments_in(tmp_path / "out", target=target) as (experiments, _):
        raced = [own._replace(ids=(str(k // 2), "1")) for k, own in enumerate(grid(experiments))]
        experiments.run("race", raced)
    assert all_runs(tmp_path / "out", target=target) == (3, 0)


def test_a_released_folder_goes_on_although_its_generators_were_not_seeded(tmp_path, monkeypatch):
    rng, draws = random.Random(0), random.seed
    monkeypatch.setattr(random, "seed", lambda seed: draws(rng.random()))
    all_runs(tmp_path, function := lambda c, *_: c["x"] + random.random() / 100)
    as_released(tmp_path)
    monkeypatch.setattr(random, "seed", lambda seed: draws(rng.random() if seed is None else seed))
    assert all_runs(tmp_path, function)[1] == 0


@pytest.mark.parametrize("shift", [0, 1])
def test_code_that_another_python_read_goes_by_its_results(tmp_path, monkeypatch, shift):
    all_runs(tmp_path, lambda c, *_: c["x"])
    monkeypatch.setattr("vrptune.tuning.targets.function.READER", "a later Python")
    assert all_runs(tmp_path, lambda c, *_: c["x"] + shift)[1] == 20 * shift
    assert all_runs(tmp_path, lambda c, *_: c["x"] + shift) == (3, 0)
    assert all_runs(tmp_path, lambda c, *_: c["x"] + shift + 0) == (0, 20)


def test_a_released_study_of_a_function_goes_on(tmp_path):
    out = shutil.copytree(ROOT / "tests/fixtures/store-format-3/cost", tmp_path / "out")
    with closing(sqlite3.connect(out / "runs.sqlite")) as db:
        rows = db.execute("SELECT configuration, instance, seed, cost FROM runs").fetchall()
    with open_folder(out) as folder:
        scenario = folder.read(ProblemRecord).scenario
    costs = {
        repr((scenario.space.typed(json.loads(c)), i, seed)): cost for c, i, seed, cost in rows
    }
    fields = {name: getattr(scenario, name) for name in ("space", "target", "instances")}
    with experiments_in(out, lambda c, i, s: costs[repr((c, str(i), s))], **fields) as (
        again,
        made,
    ):
        assert len(made) == 3 and not again.changes_since_tuning()


def scaled(path, configuration, *_):
    return configuration["x"] * float(path.read_text())


@pytest.mark.parametrize("edited", ["data", "instance"])
def test_a_file_edited_in_mid_job_stops_it_and_leaves_no_mixed_runs(tmp_path, edited):
    file = write(tmp_path / "data.txt", "1")
    function, fields = partial(scaled, file), {}
    if edited == "instance":
        function, fields = lambda c, name, _: scaled(Path(name), c), {"instances": [str(file)]}
    with experiments_in(tmp_path / "out", function, **fields) as (experiments, _):
        experiments.run("first", grid(experiments)[:10])
        write(file, "2.0")
        with pytest.raises(vrptune.VrptuneError, match=r"data\.txt has changed while the job ran"):
            experiments.run("second", grid(experiments)[10:])
    write(file, "1")
    assert all_runs(tmp_path / "out", function, **fields)[1] == 10
    write(file, "2.0")
    assert all_runs(tmp_path / "out", function, **fields)[1] == 20


def test_a_file_edited_during_the_first_runs_is_not_taken_for_an_output(tmp_path):
    def editing(file, configuration, _, seed):
        cost = scaled(file, configuration)
        if (configuration["x"], seed) == (0.2, 2):
            file.write_text("2.0")
        return cost

    function = partial(editing, write(tmp_path / "data.txt", "1"))
    with experiments_in(tmp_path / "out", function) as (experiments, _):
        experiments.run("first", grid(experiments)[:10])
        with pytest.raises(vrptune.VrptuneError, match="has changed while the job ran"):
            experiments.run("second", grid(experiments)[10:])
    assert all_runs(tmp_path / "out", function) == (0, 20)


def test_a_log_that_was_there_before_costs_no_run(tmp_path):
    def logging(file, *run):
        file.write_text(repr(run))
        return 1

    function = partial(logging, write(tmp_path / "last.log", ""))
    with experiments_in(tmp_path / "out", function) as (experiments, made):
        for first in range(0, 20, 5):
            experiments.run("some", grid(experiments)[first : first + 5])
    assert len(made) == 20 and all_runs(tmp_path / "out", function) == (1, 0)


def test_an_edit_in_mid_job_that_changes_no_result_changes_nothing(tmp_path):
    function = partial(scaled, file := write(tmp_path / "data.txt", "1"))
    with experiments_in(tmp_path / "out", function) as (experiments, _):
        experiments.run("first", grid(experiments)[:10])
        write(file, "1.0")
        experiments.run("second", grid(experiments)[10:])
    assert all_runs(tmp_path / "out", function) == (3, 0)


def test_an_edit_to_our_solver_makes_another_target_but_a_comment_does_not(tmp_path, monkeypatch):
    source = write(tmp_path / "solver/variants.py", "")
    monkeypatch.setattr("vrptune.solver.variants.__file__", str(source))
    fields = {"target": SolverTarget("fbd2", "R", work=0.1), "space": Space(())}
    fields["instances"], found = [str(write(tmp_path / "tiny", SOLOMON))], []
    for code in ("a = 1\n", "# why\na = 1  # how\n", "a = 2\n", "a = 1\n"):
        write(source, code)
        with experiments_in(tmp_path / "out", **fields) as (experiments, _):
            found.append(experiments.target.identity())
    assert found[0] == found[1] == found[3] == fields["target"].identity() != found[2]
