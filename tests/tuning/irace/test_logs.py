"""Logs of stock irace: unfinished, old, moved, and written anew."""

import shutil
import subprocess

import pandas as pd
import pytest

import vrptune
from tests.support import PARAMETERS, rscript, stock_irace, write
from tests.tuning.irace.scenarios import calls, listing_scenario
from vrptune.tuning.irace.race import read_log

# irace 4 saves once a minute, here after every batch.
SAVING_OFTEN = """
if (packageVersion("irace") >= "4") assignInNamespace(".get_time_next_save", function(now) 0, "irace")
if (packageVersion("irace") >= "4") irace::irace_cmdline() else irace::irace.cmdline()
"""


def stopped_race(folder, after):
    ending = f'[ $(wc -l < calls.log) -le {after} ] || exit 1; echo "$cost"'
    listing_scenario(folder, "nbIterations = 3", ending, budget=120)
    assert subprocess.run(
        ["Rscript", "-e", SAVING_OFTEN], cwd=folder, capture_output=True
    ).returncode
    return folder / "irace.Rdata"


def test_an_unfinished_race_gives_its_runs_and_its_elites_so_far(tmp_path, session, caplog):
    _, race = read_log(session, log := stopped_race(tmp_path / "own", after=65), False)
    made = {(call[0], call[2]): call[5] for call in calls(tmp_path / "own")}
    assert 25 <= len(race.runs.cost) <= 65
    for number, seed in zip(race.ids, race.runs.seed, strict=True):
        assert race.configurations[number]["x"] == made[number, str(seed)]
    vrptune.report(log, tmp_path / "out")
    table = vrptune.history(log)
    assert table.equals(vrptune.history(tmp_path / "out")) and len(table) == len(race.runs)
    assert [str(table[name].dtype) for name in ("x", "depth")] == ["float64", "Int64"]
    assert table["depth"].isna().equals(table["mode"] != "c")
    assert "did not finish" in caplog.text
    assert pd.read_csv(tmp_path / "out/elites.csv", dtype=str)["x"][0] == race.elites[0]["x"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("tunerResults <- list()", "irace 1 wrote it"),
        ("iraceResults <- list(irace.version = '2.4.1844')", "irace 2.4.1844 wrote it"),
        ("other <- 1", "holds no iraceResults"),
    ],
)
def test_a_log_that_cannot_be_read_gets_a_true_message(tmp_path, session, content, message):
    rscript(f"{content}; save(list = ls(), file = commandArgs(TRUE))", tmp_path / "old.Rdata")
    with pytest.raises(vrptune.InputError, match=message):
        read_log(session, tmp_path / "old.Rdata", False)


def test_a_log_keeps_its_settings_follows_a_move_and_is_read_anew(tmp_path, session):
    before, folder, options = tmp_path / "before", tmp_path / "after", "elitistLimit = 0\n"
    if session.is_version_4:
        listing_scenario(
            before, options, parameters=f"{PARAMETERS}[forbidden]\nx > 0.9\n[global]\ndigits = 2\n"
        )
    else:
        listing_scenario(before, options + 'digits = 2; forbiddenFile = "rules"')
        write(before / "rules", "x > 0.9\n")
    stock_irace(before)
    scenario, first = read_log(session, shutil.move(before, folder) / "irace.Rdata", False)
    assert (scenario.space.digits, scenario.space.forbidden) == (2, ("x > 0.9",))
    assert scenario.options["elitistLimit"] == "0"
    assert scenario.target.runner == str(folder / "target-runner")
    vrptune.report(folder)
    stock_irace(folder, "--seed", "8")
    with pytest.raises(vrptune.InputError, match="anew since it was read"):
        vrptune.validate(folder)
    vrptune.report(folder)
    _, second = read_log(session, folder / "irace.Rdata", False)
    assert pd.read_csv(folder / "elites.csv", dtype=str)["x"][0] == second.elites[0]["x"]
    assert second.elites[0] != first.elites[0]
