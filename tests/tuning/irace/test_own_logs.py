"""irace's own tools go on from the logs of `--more` and of a study."""

import subprocess

import pandas as pd
import pytest

import vrptune
from tests.support import rscript, write
from tests.tuning.irace.scenarios import calls, listing_scenario
from vrptune.tuning.irace.log import read_log
from vrptune.tuning.irace.own_log import ablation_command
from vrptune.tuning.irace.parameter_file import format_configurations
from vrptune.tuning.records.tuning import Tuning

pytestmark = pytest.mark.usefixtures("with_r")
TESTED = 'testInstances = c("2", "3")'
# What iraceplot's boxplot_test(type = "best") takes from a log; then irace's test, made anew.
TEST_COSTS = """path <- commandArgs(TRUE); log <- irace::read_logfile(path)
best <- as.character(head(tail(log$allElites, 1)[[1]], log$scenario$testNbElites))
cat(log$testing$experiments[names(log$scenario$testInstances), best])
invisible(capture.output(irace::testing_fromlog(path)))"""


def test_the_log_holds_every_race_of_more(tmp_path, session):
    scenario = listing_scenario(tmp_path, f"{TESTED}; testNbElites = 2", budget=42)
    log = tmp_path / "out/irace.Rdata"
    vrptune.tune(scenario, log.parent)
    made = []
    for more in (60, 61, 60):  # each number is spent once
        vrptune.tune(scenario, log.parent, more=more)
        made.append(len(vrptune.history(log.parent)))
    assert made[0] < made[1] == made[2]
    race, (_, logged, _) = Tuning.read(log.parent).race, read_log(log)
    for name in ("configurations", "iteration_elites"):
        assert getattr(logged, name) == getattr(race, name)
    runs = [
        sorted(zip(r.iteration, r.ids, r.runs.instance, r.runs.seed, r.runs.cost, strict=True))
        for r in (logged, race)
    ]
    assert runs[0] == runs[1]
    calls(tmp_path)
    costs = list(map(float, rscript(TEST_COSTS, log).split()))
    assert costs == pd.read_csv(log.with_name("test.csv"))["cost"].tolist()
    best = {race.configurations[number]["x"] for number in race.iteration_elites[-1][:2]}
    assert {call[5] for call in calls(tmp_path)} == best


def test_a_studys_log_has_its_test_and_ablation_reaches_any_answer(tmp_path):
    folder = tmp_path / "it's out/own"
    vrptune.study(
        folder.parent, scenario=listing_scenario(tmp_path / "own", TESTED), runs=150, budget=50
    )
    tuned, log = Tuning.read(folder), folder / "irace.Rdata"
    calls(tmp_path / "own")
    costs = set(map(float, rscript(TEST_COSTS, log).split()))
    assert len(costs) == 2 and costs <= set(pd.read_csv(folder / "validation.csv")["cost"])
    assert sorted(call[3] for call in calls(tmp_path / "own")) == ["2", "3"]

    answer = tuned.race.configurations["1"] | {"x": "0.1234", "n": "16"}
    file = write(folder / "answer.txt", format_configurations(tuned.scenario.space, [answer]))
    line = ablation_command(tuned.scenario, tuned.race, log, file)
    subprocess.run(line, shell=True, check=True, cwd=tmp_path, capture_output=True)
    assert ["--x", "0.1234", "--n", "16"] in [call[4:8] for call in calls(tmp_path / "own")]
