import shutil
import sqlite3

import pytest

import vrptune
from tests.support import ROOT, own_scenario, tables, write
from tests.tuning.python_studies import SPACE, Problem


@pytest.mark.usefixtures("without_r")
def test_a_finished_study_is_kept_whenever_another_takes_its_place(tmp_path, caplog):
    problem, out = Problem(tmp_path), tmp_path / "out"
    write(out / "notes/mine.txt", "no result")
    changes = [{}, {"seed": 7}, {"seed": 7, "space": SPACE | {"x": (0.0, 2.0)}, "more": 20}]
    found = []
    for change in changes:
        best = problem.study(runs=20, **change).history
        found.append(((out / "best.csv").read_text(), (out / "report.html").read_text(), best))
    for number, (best, page, history) in enumerate(found[:-1], 1):
        kept = out / f"earlier-{number}"
        assert [(kept / name).read_text() for name in ("best.csv", "report.html")] == [best, page]
        assert vrptune.history(kept).equals(history) and f"kept in {kept}" in caplog.text
        assert not [*kept.glob("earlier-*"), *kept.glob("notes")]
    problem.study(runs=20, **changes[-1] | {"more": None})
    assert not (out / "earlier-3").exists()


@pytest.mark.usefixtures("with_r")
def test_a_finished_race_is_kept_with_its_log(tmp_path):
    scenario, out = own_scenario(tmp_path / "own", budget=42), tmp_path / "out"
    vrptune.tune(scenario, out)
    written, log = tables(out), (out / "irace.Rdata").read_bytes()
    vrptune.tune(scenario, out, seed=8)
    assert tables(out / "earlier-1") == written != tables(out)
    assert (out / "earlier-1/irace.Rdata").read_bytes() == log


def test_a_store_is_copied_before_it_is_migrated(tmp_path):
    released = ROOT / "tests/fixtures/release-1.2/tuning"
    vrptune.report(out := shutil.copytree(released, tmp_path / "out"))
    old, copy = map(sqlite3.connect, (released / "runs.sqlite", out / "runs.sqlite.format-3"))
    assert list(copy.iterdump()) == list(old.iterdump())
    assert copy.execute("PRAGMA user_version").fetchone() == (3,)
    old.close(), copy.close()
