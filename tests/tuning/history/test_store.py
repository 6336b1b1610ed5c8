import errno
import resource
import shutil
import sqlite3
from contextlib import closing

import pytest

import vrptune
from tests.support import ROOT, cli, stored_runs
from vrptune.tuning.history.folder import open_folder

COMPARE = "--variants", "fbd2,anneal", "--work", 0.001


def test_a_store_in_format_1_still_opens_whole(tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/store-format-1", tmp_path / "old")
    vrptune.report(folder)
    assert len(stored_runs(folder)) == 130
    for name in ("elites.csv", "effects.csv", "reduction.csv", "validation.csv", "ranks.csv"):
        assert (folder / name).read_text().count("\n") > 1
    with open_folder(folder) as opened:
        outcomes = [opened.store.find(key) for _, key in stored_runs(folder)]
    assert all(outcome.front.shape[1] == 2 for outcome in outcomes)


def test_a_later_format_is_refused_untouched(tmp_path):
    folder = shutil.copytree(ROOT / "tests/fixtures/store-format-1", tmp_path / "new")
    with closing(sqlite3.connect(folder / "runs.sqlite")) as db:
        db.execute("PRAGMA user_version = 5")
    before = (folder / "runs.sqlite").read_bytes()
    with pytest.raises(vrptune.InputError, match=r"format 5.*upgrade"):
        vrptune.report(folder)
    assert (folder / "runs.sqlite").read_bytes() == before


def test_a_second_process_is_refused(tmp_path):
    with open_folder(tmp_path):
        assert "another vrptune is working" in cli("report", tmp_path, status=1).stderr


def test_a_file_system_without_locks_is_named(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.raises(vrptune.InputError, match="has no locks"), open_folder(tmp_path):
        pass


def test_a_full_disk_leaves_a_store_that_resumes(tmp_path):
    made = vrptune.generate(tmp_path / "made", category="R", count=2)
    vrptune.solve(vrptune.read_instance(made[0]), work=0.001)  # compiled before the disk fills
    line = "compare", *made, *COMPARE, "--seeds", 60, "-o", tmp_path / "out"

    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    assert "If the disk is full" in cli(*line, status=1, preexec_fn=fill_disk).stderr
    kept = stored_runs(tmp_path)
    cli(*line)
    assert 0 < len(kept) < len(stored_runs(tmp_path)) == 240
    assert kept.items() <= stored_runs(tmp_path).items()
