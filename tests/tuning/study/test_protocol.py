import random
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.golden.studies import PREDICTED
from tests.support import ROOT, RUNNER, TINY, cli, own_scenario, stored_runs, tables, write
from vrptune.tuning.irace.parameter_file import read_space
from vrptune.tuning.routing.entrants import parse_entrant

pytestmark = pytest.mark.usefixtures("with_r")


def test_a_study_writes_the_agreed_files(tiny_study):
    def header(name):
        return (tiny_study / name).read_text().splitlines()[0]

    assert header("hybrid-R/elites.csv").startswith("rank,subproblems,granularity,")
    assert header("hybrid-R/influence.csv") == "elite,parameter,value,instance,seed,cost"
    assert header("comparison/ranks.csv") == "customers,group,variant,rank"
    runs = pd.read_csv(tiny_study / "hybrid-R/influence.csv")
    effects = pd.read_csv(tiny_study / "hybrid-R/effects.csv")
    # The race's runs of a neighbour count too.
    assert effects["runs"].sum() >= (runs["parameter"] != "initial").sum() > 100
    assert "Elite configurations" in (tiny_study / "hybrid-R/irace.log").read_text()
    assert read_space(tiny_study / "hybrid-R-reduced/parameters.txt").free_count
    assert pd.read_csv(tiny_study / "hybrid-R/validation.csv")["entrant"].nunique() == 3


def test_a_second_call_computes_nothing_even_after_a_move(tiny_study, study_copy):
    assert "changed" not in cli("study", "-o", study_copy, *TINY).stderr
    assert stored_runs(study_copy) == stored_runs(tiny_study)
    # Predictions are made with the figures, which tests leave out.
    measured = {
        name: rows for name, rows in tables(tiny_study).items() if not name.endswith(PREDICTED)
    }
    assert measured.items() <= tables(study_copy).items() <= tables(tiny_study).items()


def test_one_job_and_two_find_the_same_elites(tiny_study, tmp_path):
    cli("tune", "hybrid-R", "-o", tmp_path, *TINY, "--jobs", 1)
    assert (tmp_path / "elites.csv").read_text() == (tiny_study / "hybrid-R/elites.csv").read_text()


def test_several_elites_and_tunings_side_by_side(study_copy, tmp_path):
    sources = [study_copy / "hybrid-R", "bd3-R-reduced"]
    effects = vrptune.influence(
        sources,
        tmp_path / "both",
        elites=2,
        seeds=1,
        work=0.002,
        instances=study_copy / "hybrid-R/instances",
    )
    assert effects.groupby("elite").size().to_dict() == {
        "hybrid-R #1": 36,
        "hybrid-R #2": 36,
        "bd3-R-reduced": 18,
    }
    vrptune.plot_influence(tmp_path / "both", tmp_path / "both.svg", parameters=["metric"])
    assert "hybrid-R #2" in (tmp_path / "both.svg").read_text()


def test_compare_takes_tuned_elites_and_the_papers_seeds(tiny_study, tmp_path):
    (file,) = vrptune.generate(tmp_path, category="R", count=1, customers=30)
    instance = vrptune.read_instance(file)
    reference = vrptune.solve(instance, work=0.05)
    vrptune.write_front(reference, tmp_path / "fronts/R1_001.json")
    entrants = ["fbd1", f"mine={tiny_study / 'hybrid-R'}"]
    vrptune.compare(
        [file],
        tmp_path / "out",
        variants=entrants,
        seeds=3,
        work=0.004,
        reference=tmp_path / "fronts",
    )
    runs = pd.read_csv(tmp_path / "out/runs.csv").set_index(["variant", "run"])
    elite = pd.read_csv(tiny_study / "hybrid-R/elites.csv").iloc[0].drop("rank").to_dict()
    points = vrptune.solve(instance, variant="hybrid", parameters=elite, work=0.004, seed=20).points
    ideal = reference.points.min(axis=0)
    x, y = np.minimum(1.001, (points - ideal) / (1.2 * reference.points.max(axis=0) - ideal)).T
    assert runs.loc[("mine", 3), "uhv"] == pytest.approx(np.diff([*x, 1.001]) @ (1.001 - y))
    assert runs["seconds_to_80"].between(0, 0.004).all()


def test_a_change_is_named_and_runs_that_still_apply_are_reused(tmp_path, caplog):
    scenario, out = (
        own_scenario(tmp_path, 'testInstances = c("2", "3")\ntestNbElites = 2\n'),
        tmp_path / "out",
    )
    vrptune.tune(scenario, out)
    assert len(pd.read_csv(out / "test.csv")) == 4
    vrptune.influence(out, seeds=0)
    before = stored_runs(out)
    vrptune.tune(scenario, out, budget=101)
    assert "maxExperiments was 100 and is 101" in caplog.text
    assert not (out / "influence.csv").exists()
    assert len(before) <= len(stored_runs(out)) < len(before) + 60
    write(tmp_path / "instances.txt", "1\n20\n")
    write(tmp_path / "target-runner", RUNNER + "\n")
    vrptune.validate(out)
    assert "changed since its elites were found: target runner" in caplog.text
    vrptune.tune(scenario, out, budget=101)
    assert "target runner; instance 10" in caplog.text
    assert before.items() <= stored_runs(out).items()


def test_a_study_of_a_function_ranks_planted_effects_and_keeps_the_optimum(tmp_path):
    def cost(configuration, instance, seed):
        noise = random.Random(f"{configuration} {instance} {seed}").gauss(0, 0.02)
        planted = 9 * (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b")
        return int(instance) * (2 + planted + abs(np.log2(configuration["n"] / 4)) / 8 + noise)

    result = vrptune.study(
        tmp_path / "out", scenario=own_scenario(tmp_path / "own", budget=300), target=cost
    )
    ranking = pd.read_csv(tmp_path / "out/ranking.csv")
    assert ranking[["parameter", "matters"]].to_numpy().tolist() == [
        ["x", True],
        ["mode", True],
        ["n", True],
        ["idle", False],
    ]
    space = read_space(tmp_path / "out/own-reduced/parameters.txt")
    assert float(space["x"].domain[0]) < 0.3 < float(space["x"].domain[1]) < 1
    assert (space["mode"].domain, int(space["n"].domain[0]) <= 4 <= int(space["n"].domain[1])) == (
        ("b",),
        True,
    )
    assert "uHV" not in re.sub("base64,[^ ]*", "", result.report.read_text())
    vrptune.plot_influence(tmp_path / "out", tmp_path / "x.svg", parameters=["x"])
    assert "change in cost" in (tmp_path / "x.svg").read_text()


def test_fronts_from_a_runner_and_from_a_function_score_alike(tmp_path):
    def front(configuration, instance, seed):
        x, size = configuration["x"], int(instance)
        return [(size * (10 + x), 50, 7), (size * 20, 10 + x, 7)]

    runner = "#!/bin/sh\necho $(($4 * (10 + $6))) 50 7; echo $(($4 * 20)) $((10 + $6)) 7\n"
    scenario = own_scenario(tmp_path, runner=runner, parameters='x "--x " i (0, 9)\n', budget=50)
    with pytest.raises(vrptune.VrptuneError, match="--objectives"):
        vrptune.tune(scenario, tmp_path / "a")
    assert vrptune.tune(scenario, tmp_path / "a", objectives=3).equals(
        vrptune.tune(scenario, tmp_path / "b", target=front)
    )
    effects = vrptune.influence(tmp_path / "a")
    assert effects.equals(vrptune.influence(tmp_path / "b", target=front))
    assert effects["change"].is_monotonic_decreasing
    assert effects["verdict"].iloc[-1] == "worse"


def test_in_a_comparison_a_study_stands_for_its_answer_and_a_tuning_for_its_elite(tmp_path):
    study = shutil.copytree(ROOT / "tests/fixtures/store-format-2/routing", tmp_path / "study")
    found = {}
    for folder, table in ((study, "best.csv"), (study / "reference-R", "elites.csv")):
        variant, found[table] = parse_entrant(str(folder))[1]["R"]
        row = pd.read_csv(folder / table, dtype=str).iloc[0].to_dict()
        assert variant == "reference" and found[table].items() <= row.items()
    assert found["best.csv"] != found["elites.csv"]


def test_the_history_has_each_run_of_a_study_once_and_typed(tiny_study):
    table = vrptune.history(tiny_study)
    assert len(table) == len(stored_runs(tiny_study)) and table["cost"].notna().all()
    assert {"pilots", "race", "verdicts", "validation", "comparison"} <= set(table["stage"])
    assert table["granularity"].dtype == "category" and table["granularity"].cat.ordered
    written = pd.read_csv(tiny_study / "history.csv")
    assert list(written) == list(table) and np.allclose(written["cost"], table["cost"])
