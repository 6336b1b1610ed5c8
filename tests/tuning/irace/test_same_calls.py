"""Scenarios of every kind make the calls that stock irace makes."""

import pandas as pd
import pytest

import vrptune
from tests.support import rscript, write
from tests.tuning.irace.scenarios import both_races, calls, listing_scenario
from vrptune.tuning.records.tuning import Tuning

pytestmark = pytest.mark.usefixtures("with_r")
TIMED = "maxExperiments = 0\nmaxTime = 250\n"
BOUNDED = """echo "$cost $5" | awk '{t = $1 < $2 ? $1 : $2; print t, t}'"""
EVALUATOR = '#!/bin/sh\necho "$*" >> evaluations.log\ncat "$1-$2-$3.out"\n'


def test_a_budget_of_time_with_capping(tmp_path):
    options = f"{TIMED}capping = 1\nboundMax = 6\nboundDigits = 1\nboundPar = 10"
    scenario = listing_scenario(tmp_path / "own", options, BOUNDED)
    stock, ours = both_races(scenario)
    assert ours == stock
    runs = Tuning.read(tmp_path / "out").race.runs
    made = list(zip(runs.cost, runs.time, runs.capped, strict=True))
    assert {capped for cost, time, capped in made if cost < 6} == {True, False}
    assert all(cost == time or (capped and cost == 60) for cost, time, capped in made)
    (tmp_path / "out/irace.Rdata").unlink()
    vrptune.tune(scenario, tmp_path / "out", stock_ordinals=True)
    assert len(calls(scenario.parent)) == 3  # those that check the target
    assert Tuning.read(tmp_path / "out").race.runs == runs


def test_an_evaluator_also_after_its_files_are_gone(tmp_path):
    ending = 'echo "$cost" > "$1-$2-$3.out"; echo 1'
    scenario = listing_scenario(tmp_path / "own", 'targetEvaluator = "./evaluate"', ending)
    write(scenario.with_name("evaluate"), EVALUATOR).chmod(0o755)
    stock, ours = both_races(scenario, "calls.log", "evaluations.log")
    assert ours == stock
    assert len(ours[1]) > len(ours[0])
    for file in (*scenario.parent.glob("*.out"), tmp_path / "out/irace.Rdata"):
        file.unlink()
    vrptune.tune(scenario, tmp_path / "out", stock_ordinals=True)
    assert not calls(scenario.parent)
    vrptune.validate(tmp_path / "out", seeds=1)
    runs = pd.read_csv(tmp_path / "out/validation.csv")
    written = {float(file.read_text()) for file in scenario.parent.glob("*.out")}
    assert set(runs["cost"]) == written


def test_repair_post_selection_and_the_test_phase_and_then_iraces_tools(tmp_path):
    options = """postselection = 1
    testInstances = c("2", "3"); testNbElites = 2
    .step = 2
    repairConfiguration = function(configuration, ...) {
      configuration$n <- as.integer(.step * ceiling(configuration$n / .step))
      configuration
    }"""
    stock, ours = both_races(listing_scenario(tmp_path / "own", options, budget=70))
    assert ours == stock
    assert {int(call[call.index("--n") + 1]) % 2 for call in ours[0]} == {0}
    code = "for (log in commandArgs(TRUE)) {load(log); dput(iraceResults$testing$experiments + 0)}"
    printed = rscript(code, tmp_path / "stock.Rdata", tmp_path / "out/irace.Rdata")
    assert printed.count("structure") == 2
    assert printed[: len(printed) // 2] == printed[len(printed) // 2 :]
    rscript(
        "irace::ablation(commandArgs(TRUE), 2, 3, ablationLogFile = NULL)",
        tmp_path / "out/irace.Rdata",
    )
    assert calls(tmp_path / "own")


def test_a_runner_in_r_with_its_data_and_objects_for_instances(tmp_path):
    options = """instances = list(list(size = 1), list(size = 10), list(size = 100))
    targetRunnerData = list(best = 0.3)
    .distance = function(x, best) abs(x - best)
    targetRunner = function(experiment, scenario) {
      given <- experiment$configuration
      cat(experiment$seed, experiment$instance$size, given$x + 0, given$mode, "\\n", file = "calls.log", append = TRUE)
      list(cost = experiment$instance$size * .distance(given$x, scenario$targetRunnerData$best))
    }"""  # noqa: E501
    scenario = listing_scenario(tmp_path / "own", options)
    stock, ours = both_races(scenario)
    assert ours == stock
    write(scenario, scenario.read_text().replace("abs(x - best)", "abs(x - 3 * best)"))
    assert float(vrptune.tune(scenario, tmp_path / "out")["x"][0]) > 0.6


def test_instances_in_their_given_order(tmp_path):
    stock, ours = both_races(listing_scenario(tmp_path / "own", "sampleInstances = 0", budget=100))
    assert ours == stock
