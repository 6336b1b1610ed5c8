import shutil
from functools import partial

import pytest

import vrptune
from tests.support import ROOT, tables, write
from tests.tuning.in_process import SPACE, experiments_in
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.targets.runner import RunnerTarget

CONFIGURATION = {"x": "0.5", "mode": "a"}


def one_run(folder, function=None, **fields):
    """Its cost, and whether it was made anew."""
    with experiments_in(folder, function, **fields) as (experiments, made):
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
    assert "what it gets through read_text. After a change there, name a new" in caplog.text


def test_a_named_version_takes_the_place_of_the_code(tmp_path):
    steps = [(lambda *_: 1, "a"), (lambda *_: 2, "a"), (lambda *_: 2, "b")]
    found = [one_run(tmp_path, function, target_version=name) for function, name in steps]
    assert found == [(1, True), (1, False), (2, True)]


@pytest.mark.parametrize(
    "named_by", ["script", "inner script", "command line", "instance", "folder", "value"]
)
def test_a_runner_is_run_again_when_a_named_file_changes_but_not_for_its_log(tmp_path, named_by):
    spelled = '"$(dirname "$0")/data.txt"' if named_by == "script" else "dat*"
    write(tmp_path / "bin/inner.sh", "cat data.txt")
    line = "sh bin/inner.sh" if named_by == "inner script" else f"cat {spelled}"
    data = tmp_path / ("day/data.txt" if named_by == "folder" else "data.txt")
    line = "cat */dat*" if named_by == "folder" else line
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
        write(data, content)
        found.append(one_run(tmp_path / "out", **fields))
        write(tmp_path / "calls.log", f"as another tuning left it {len(found)}")
    assert found == [(1, True), (1, False), (1, False), (2, True)]


def test_a_finished_tuning_whose_target_was_never_noted_is_refused_and_kept(tmp_path):
    out = shutil.copytree(ROOT / "tests/fixtures/release-1.0/tuning", tmp_path / "out")
    written = tables(out)
    for _ in range(2):
        with pytest.raises(vrptune.InputError, match="cannot be told whether"):
            one_run(out, lambda *_: 1)
    assert tables(out) == written
