"""Pins what is released: seeded results, and the files of each stored format."""

import io
import shutil
from pathlib import Path

import pandas as pd
import pytest

import vrptune
from tests.golden.studies import STUDIES, pinned_folder
from tests.support import ROOT, cli, stored_runs, tables

# Verdicts are not stored: today's statistics make them anew from a release's runs.
JUDGED_ANEW = {
    "effects.csv": ["elite", "parameter", "value"],
    "ranking.csv": ["elite", "parameter"],
    "validation-tests.csv": ["entrant", "against", "pairs"],
    # All but the interval of a step's share of the gain.
    "ablation.csv": [
        "elite", "step", "parameter", "default", "answer", "cost_before", "cost", "change", "low", "high",
        "gain", "runs", "failures",
    ],
}  # fmt: skip


def assert_same_tables(found, expected, judged_anew=None):
    """A table may gain columns; those that it had keep their values."""
    assert expected
    for name, content in expected.items():
        old, new = (pd.read_csv(io.BytesIO(text)) for text in (content, found[name]))
        assert list(new.columns[: len(old.columns)]) == list(old.columns)
        if keys := (judged_anew or {}).get(Path(name).name):
            old, new = (table[keys].sort_values(keys, ignore_index=True) for table in (old, new))
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-9, obj=name)


def assert_gives_its_tables_again(folder, judged_anew=None):
    written, runs = tables(folder), stored_runs(folder)
    for table in written:
        (folder / table).unlink()
    # Predictions are not stored results: today's model makes them anew.
    written = {name: table for name, table in written.items() if "predictions" not in name}
    assert vrptune.report(folder).stat().st_size > 10_000
    assert_same_tables(tables(folder), written, judged_anew)
    assert stored_runs(folder) == runs


@pytest.fixture
def released(tmp_path):
    """As release 1.0 wrote it in /project, less the figures and pages."""
    return shutil.copytree(ROOT / "tests/fixtures/release-1.0", tmp_path / "project")


@pytest.fixture
def pinned(with_r):
    if not (folder := pinned_folder()).is_dir():
        pytest.skip(f"no results are pinned for {folder.name}")
    return folder


@pytest.mark.usefixtures("without_images")
@pytest.mark.parametrize("name", STUDIES)
def test_a_seeded_study_gives_the_pinned_tables(pinned, tmp_path, name):
    STUDIES[name](tmp_path)
    assert_same_tables(tables(tmp_path / "out"), tables(pinned / name), JUDGED_ANEW)


@pytest.mark.usefixtures("without_images")
@pytest.mark.parametrize("name", ["tuning", "study"])
def test_a_released_folder_gives_its_tables_again(released, name):
    assert_gives_its_tables_again(released / name, JUDGED_ANEW)


@pytest.mark.usefixtures("pinned", "without_images")
def test_a_released_tuning_resumes_without_a_run(released):
    folder = released / "tuning"
    elites, runs = (folder / "elites.csv").read_text(), stored_runs(folder)
    vrptune.tune(released / "own/scenario.txt", folder)
    assert stored_runs(folder) == runs
    assert (folder / "elites.csv").read_text() == elites
    assert (folder / "effects.csv").exists()


def test_a_released_front_opens(released):
    front = vrptune.read_front(released / "front.json")
    instance = vrptune.read_instance(released / "tiny.txt")
    assert (front.variant, front.budget, front.vehicles) == ("anneal", {"work": 0.01}, 3)
    assert len(front.solutions) == 2
    for solution in front.solutions:
        result = vrptune.evaluate(instance, solution.routes)
        assert (result.distance, result.waiting) == (solution.distance, solution.waiting)


@pytest.fixture
def format_2(tmp_path):
    """Written in /project, less the figures, the pages and the solver's irace logs."""
    return shutil.copytree(ROOT / "tests/fixtures/store-format-2", tmp_path / "project")


@pytest.mark.usefixtures("without_images")
@pytest.mark.parametrize("name", ["study", "routing"])
def test_a_study_of_format_2_gives_its_tables_again(format_2, name):
    assert_gives_its_tables_again(format_2 / name, JUDGED_ANEW)


@pytest.mark.usefixtures("pinned", "without_images")
def test_a_study_of_format_2_is_answered_without_a_run(format_2):
    runs = stored_runs(format_2)
    found = vrptune.study(
        format_2 / "study", scenario=format_2 / "own/scenario.txt", runs=300, grid=2
    )
    assert found.best == {"x": 0.2911, "n": 4, "mode": "b", "idle": "1"}
    assert stored_runs(format_2) == runs


@pytest.mark.usefixtures("with_r")
def test_an_unfinished_tuning_of_another_revision_keeps_its_runs_and_begins_anew(tmp_path, caplog):
    out = shutil.copytree(ROOT / "tests/fixtures/release-1.1/unfinished-tuning", tmp_path / "out")
    before = stored_runs(out)
    vrptune.tune("fbd2-R", out, budget=60, work=0.02, count=2, layout="fixed", jobs=1)
    assert "solver revision was 2" in caplog.text
    assert before.items() < stored_runs(out).items()


SMALL = {"budget": 40, "work": 0.002, "count": 2, "jobs": 1}
COMMANDS = {
    "study": lambda out: vrptune.study(out, variants=["reference"], layout="fixed", **SMALL),
    "tune": lambda out: vrptune.tune("reference-R", out / "reference-R", layout="fixed", **SMALL),
    "influence": lambda out: vrptune.influence(out / "reference-R", jobs=1),
    "validate": lambda out: vrptune.validate(out / "reference-R", jobs=1),
    "compare": lambda out: vrptune.compare(
        out / "reference-R/instances", out / "comparison", variants=["fbd2"], work=0.002, seeds=1
    ),
}


@pytest.mark.usefixtures("with_r", "without_images")
@pytest.mark.parametrize("name", ["release-1.0/study", "store-format-2/routing"])
def test_a_finished_study_of_another_revision_is_refused_and_kept(tmp_path, name):
    out = shutil.copytree(ROOT / "tests/fixtures" / name, tmp_path / "out")
    written, runs = tables(out), stored_runs(out)
    for command in COMMANDS.values():
        with pytest.raises(vrptune.InputError, match=r"revision [12] of the solver"):
            command(out)
    assert (tables(out), stored_runs(out)) == (written, runs)
    assert_gives_its_tables_again(out, JUDGED_ANEW)


@pytest.mark.usefixtures("without_images")
@pytest.mark.parametrize("name", ["store-format-3", "store-format-4", "release-1.2/study"])
def test_a_study_of_a_later_format_gives_its_tables_again(tmp_path, name):
    """Its figures, pages and LaTeX are left out."""
    folder = shutil.copytree(ROOT / "tests/fixtures" / name, tmp_path / "study")
    assert_gives_its_tables_again(folder, JUDGED_ANEW)


def test_a_front_is_checked_with_the_reading_options_that_it_records(format_2):
    cli("check", format_2 / "monday.csv", format_2 / "monday.json")
    assert len(vrptune.read_front(format_2 / "monday.json").solutions) == 44


@pytest.mark.parametrize(
    "name",
    ["release-1.0/tuning", "release-1.0/study", "store-format-2/study", "store-format-2/routing"],
)
def test_a_released_folder_has_a_row_for_each_run_with_the_stages_that_it_recorded(name):
    folder = ROOT / "tests/fixtures" / name
    table, raced = vrptune.history(folder), next(folder.rglob("validation.csv"))
    assert len(table) == len(stored_runs(folder))
    assert {"race", "neighbours", "validation"} <= set(table["stage"])
    assert table["cost"][table["stage"].notna()].notna().all()
    validated = table[table["stage"] == "validation"]
    assert set(validated["cost"].round(9)) == set(pd.read_csv(raced)["cost"].round(9))
