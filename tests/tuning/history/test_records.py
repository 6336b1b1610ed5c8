"""The store gives back what it was given, and a change of settings discards what it must."""

import math
import shutil

import numpy as np
import pytest

from tests.support import ROOT, write
from tests.tuning.in_process import SPACE
from vrptune.common.files import write_text
from vrptune.common.ownership import is_ours
from vrptune.tuning.history.changes import describe_changes
from vrptune.tuning.history.folder import open_folder, read_folder
from vrptune.tuning.records.influence import InfluenceRecord
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.records.reduction import Decision, ReductionRecord
from vrptune.tuning.records.succession import begin
from vrptune.tuning.records.tuning import Tuning
from vrptune.tuning.records.validation import ValidationRecord
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.outcome import Outcome

RELEASED = ROOT / "tests/fixtures/release-1.0"


@pytest.mark.parametrize(
    "outcome",
    [
        Outcome(0.5, cost=-3.25, time=2.0, measures={"size": 7.5}),
        Outcome(9.0, cost=math.inf, timed_out=True),
        Outcome(1.0, front=np.arange(6.0).reshape(2, 3), trace=np.arange(8.0).reshape(2, 4)),
        Outcome(1.0, front=np.zeros((0, 2))),
    ],
    ids=["cost", "time-out", "front", "empty front"],
)
def test_an_outcome_comes_back_as_it_went_in(tmp_path, outcome):
    target = FunctionTarget().prepared(SPACE, max)
    run = Run(target, {"x": "1"}, target.instance("'; DROP TABLE runs; --"), 1)
    with open_folder(tmp_path) as folder:
        assert folder.store.find(run.key) is None
        folder.store.add([(run, outcome)])
    with read_folder(tmp_path) as folder:
        np.testing.assert_equal(vars(folder.store.find(run.key)), vars(outcome))


def test_reading_leaves_a_store_of_format_1_alone_and_working_migrates_it(tmp_path):
    path = shutil.copytree(RELEASED / "tuning", tmp_path / "tuning")
    write(path / "runs.csv", "no comparison was made here, so this is the user's")
    before = {file: file.read_bytes() for file in path.iterdir()}
    read = Tuning.read(path)
    assert {file: file.read_bytes() for file in path.iterdir()} == before
    with open_folder(path) as folder:
        assert Tuning.of(folder) == read
        assert list(folder.read(ValidationRecord).entrants) == ["default", "elite"]
        assert len(folder.read(InfluenceRecord).sampled.cost) == read.race.iteration.count(1)
    assert (read.origin, read.version, read.scenario.budget) == ("race", "1.0.0", 60)
    theirs = [file.name for file in before if not is_ours(file)]
    assert sorted(theirs) == ["runs.csv", "runs.sqlite"]


def test_new_settings_discard_a_stage_and_those_built_on_it_and_no_other(tmp_path, caplog):
    reduction = ReductionRecord([Decision("x", "0 to 1", "0", "fixed")], 50)
    with open_folder(tmp_path) as folder:
        for stage in (ProblemRecord, InfluenceRecord, ValidationRecord):
            begin(folder, stage, {"--grid": 5, "rules": ("a",)})
        folder.write(reduction)
        for name in ("elites.csv", "reduction.csv", "validation.csv"):
            write_text(tmp_path / name, "ours")
        begin(folder, InfluenceRecord, {"--grid": 5, "rules": ("a",)})
        assert (folder.read(ReductionRecord), caplog.text) == (reduction, "")
        begin(folder, InfluenceRecord, {"--grid": 7, "rules": ("a",)})
        assert "--grid was 5 and is 7" in caplog.text
        assert folder.read(ReductionRecord) is None
        assert folder.settings(InfluenceRecord)["--grid"] == 7
    assert sorted(file.name for file in tmp_path.glob("*.csv")) == ["elites.csv", "validation.csv"]


def test_changes_are_named_briefly():
    old = {"option": {"seed": "1"}, "digest": "a" * 32} | dict.fromkeys("abcde", 0)
    new = {"option": {"mu": "5"}, "digest": "b" * 32} | dict.fromkeys("abcde", 1)
    assert describe_changes(old, new) == (
        "option seed was 1 and is unset; option mu was unset and is 5; digest; a was 0 and is 1; "
        "b was 0 and is 1; and 3 more"
    )


def test_a_changed_file_is_named():
    assert describe_changes({}, {"file": {"data.csv": "0" * 32}}) == "file data.csv"
