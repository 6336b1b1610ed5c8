"""No command harms a file that is not ours, and no name or value of the user's is special."""

import csv
import shutil
from contextlib import nullcontext

import pytest

import vrptune
from tests.support import SOLOMON, own_scenario, write
from vrptune.common.ownership import LIST_NAME, STORE_NAME

pytestmark = pytest.mark.usefixtures("with_r", "without_images")
OUR_COLUMNS = """
    initial rank cost seed instance elite parameter value tuning irace_id sample score change entrant
    verdict runs index
""".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def names(tiny_study):
    """Of all files that we write, but the two that a folder cannot be used without."""
    others = {"test.csv", "forbidden.txt", "test-instances.txt", "bounds.json"}
    written = {path.name for path in tiny_study.rglob("*") if path.is_file()}
    return (written | others) - {STORE_NAME, LIST_NAME}


def stays_whole(folders, names, *commands, refused=False):
    theirs = [write(folder / name, "mine") for folder in folders for name in names]
    for command in commands:
        with pytest.raises(vrptune.InputError) if refused else nullcontext():
            command()
        assert [path for path in theirs if not path.exists() or path.read_text() != "mine"] == []
    ours = {p.name for folder in folders for p in folder.iterdir() if p.is_file()} - {*names}
    assert {name for name in ours if "vrptune" not in name} <= {STORE_NAME, ".lock"}, (
        "untried names"
    )
    return ours


def test_each_stage_in_a_folder_full_of_the_users_files(tmp_path, names):
    scenario, out = (
        own_scenario(tmp_path / "own", "testInstances = 1:2\n", budget=42),
        tmp_path / "out",
    )
    ours = stays_whole(
        [out],
        names,
        lambda: vrptune.tune(scenario, out),
        lambda: vrptune.influence(out, runs=60),
        lambda: vrptune.reduce(out, tmp_path / "small"),
        lambda: vrptune.validate(out, seeds=1),
        lambda: vrptune.report(out),
        lambda: vrptune.tune(scenario, out, seed=2),
    )
    assert {"report.vrptune.html", "elites.vrptune.csv", "irace.vrptune.Rdata"} <= ours
    assert "effects.vrptune.csv" not in ours
    taken = tmp_path / "taken"
    stays_whole([taken], names, lambda: vrptune.reduce(tmp_path / "out", taken), refused=True)


def test_a_study_and_a_comparison_among_the_users_files(tmp_path, names, study_copy):
    tiny, out = write(tmp_path / "tiny", SOLOMON), tmp_path / "out"
    table = shutil.copy(study_copy / "comparison/runs.csv", tmp_path / "table.csv")
    stays_whole(
        [out],
        names,
        lambda: vrptune.compare([tiny], out, variants=["fbd2", "bd2"], seeds=1, work=0.001, jobs=1),
        lambda: vrptune.compare_table(table, out),
    )
    folders = [study_copy, study_copy / "hybrid-R"]
    stays_whole(folders, names, lambda: vrptune.report(study_copy))


def test_files_that_need_their_own_names_are_refused(tmp_path, names):
    stays_whole(
        [tmp_path],
        names,
        lambda: vrptune.generate(tmp_path, category="R"),
        lambda: vrptune.export_scenario("fbd2-R", tmp_path),
        refused=True,
    )
    for name in (STORE_NAME, LIST_NAME):
        table = write(tmp_path / "table", "instance,variant,uhv\nx,a,1\n")
        out = tmp_path / f"with {name}"
        stays_whole(
            [out], [name], lambda out=out, t=table: vrptune.compare_table(t, out), refused=True
        )


def test_parameters_named_like_our_columns_in_a_project_that_moves(tmp_path):
    def table(name):
        with (tmp_path / "after" / name).open() as file:
            return list(csv.DictReader(file))

    parameters = "".join(f'{name} "--{name}=" c ("NA", "1.0")\n' for name in OUR_COLUMNS)
    runner = (
        '#!/bin/sh\necho "$*" | grep -o "initial=NA\\|rank=NA\\|cost=NA" | wc -l | sed "s/^/-/"\n'
    )
    options = 'trainInstancesDir = "days"\ntestInstancesDir = "days"\n'
    scenario = own_scenario(tmp_path / "before/own", options, runner, parameters, budget=200)
    for day in ("1", "10", "1000", "50000"):
        write(scenario.parent / "days" / day, day)
    assert vrptune.tune(scenario, tmp_path / "before/out")["rank"][0] == "NA"
    out = shutil.move(tmp_path / "before", tmp_path / "after") / "out"
    effects = vrptune.influence(out, tolerance=0.01).set_index("parameter")
    assert sorted(effects.index) == sorted(OUR_COLUMNS)
    assert sorted(effects.index[effects["verdict"] == "worse"]) == ["cost", "initial", "rank"]
    vrptune.reduce(out, out.with_name("small"))
    vrptune.tune(out.with_name("small"), out.with_name("small"))
    vrptune.validate(out, out.with_name("small"))
    best, tested = table("small/elites.csv")[0], table("out/test.csv")[0]
    assert (best[".rank"], best["rank"], best["initial"]) == ("1", "NA", "NA")
    assert (tested[".cost"], tested["cost"]) == ("-3.0", "NA")
