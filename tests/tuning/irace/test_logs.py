"""Logs of stock irace: unfinished, old, moved, and written anew."""

import gzip
import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pytest

import vrptune
from tests.support import PARAMETERS, cli, rscript, stock_irace, write
from tests.tuning.irace.scenarios import calls, listing_scenario
from vrptune.tuning.irace import r_data
from vrptune.tuning.irace.log import _is_harmless, read_log
from vrptune.tuning.irace.r_code import code_of
from vrptune.tuning.irace.session import RSession
from vrptune.tuning.space import Parameter, Space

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
    _, race, _ = read_log(log := stopped_race(tmp_path / "own", after=65))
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
        read_log(tmp_path / "old.Rdata")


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
    scenario, first, _ = read_log(shutil.move(before, folder) / "irace.Rdata")
    assert (scenario.space.digits, scenario.space.forbidden) == (2, ("x > 0.9",))
    assert scenario.options["elitistLimit"] == "0"
    assert scenario.target.runner == str(folder / "target-runner")
    vrptune.report(folder)
    stock_irace(folder, "--seed", "8")
    with pytest.raises(vrptune.InputError, match="anew since it was read"):
        vrptune.validate(folder)
    vrptune.report(folder)
    _, second, _ = read_log(folder / "irace.Rdata")
    assert pd.read_csv(folder / "elites.csv", dtype=str)["x"][0] == second.elites[0]["x"]
    assert second.elites[0] != first.elites[0]


# Around the runner lies all that the package rdata cannot parse by itself.
IN_R = """instances = list(list(size = 1), list(size = 2), 3, 4, 5)
testInstances = list(list(size = 60), 70); testNbElites = 2
targetRunner = (function(unused, bytes, place) {
  list(bytes, place)
  compiler::cmpfun(function(experiment, scenario) {
    cat(unlist(experiment$instance), "\\n", file = "calls.log", append = TRUE)
    words <- buildCommandLine(experiment$configuration["x"], c(x = "-x "))
    list(cost = unlist(experiment$instance)[[1]] + experiment$configuration$x + 0 * nchar(words))
  })
})(1 + 1, as.raw(1:3), list(as.environment("package:stats"), .BaseNamespaceEnv))
"""


def test_a_log_is_reported_whole_with_no_r_and_its_function_runs_only_when_asked(
    tmp_path, with_r, monkeypatch
):
    stock_irace(listing_scenario(tmp_path, IN_R).parent)
    log, made = tmp_path / "irace.Rdata", len(calls(tmp_path))
    with monkeypatch.context() as patched:
        patched.setattr(RSession, "call", lambda *_, **__: pytest.fail("R was called"))
        page = vrptune.report(log, tmp_path / "out").read_text()
        runs = vrptune.history(log)
    assert len(runs) == made and runs.equals(vrptune.history(tmp_path / "out"))
    tested = pd.read_csv(tmp_path / "out/test.csv")
    assert (tested["cost"] - tested["x"]).round(6).tolist()[:2] == [60, 70]
    assert "test instances" in page
    vrptune.influence(log, tmp_path / "around", runs=80, jobs=1)
    assert {"1", "2"} & {call[0] for call in calls(tmp_path)}
    assert "goes to `report`" in cli("tune", log, "-o", tmp_path / "again", status=2).stderr


def test_the_papers_logs_are_read_without_r(data, without_r):
    logs = sorted((data / "published/irace-logs").iterdir())
    assert len(logs) == 3
    for log in logs:
        race = read_log(log).race
        assert race.irace_version.startswith("3.4") and 850 <= len(race.runs) <= 1000


def test_saved_code_is_spelled_as_r_spells_it(tmp_path, with_r):
    code = r"""c(as.list(expression(
      a %in% c("x\"y", "é") & !(b > 1e-4 * n) | n/2 >= -1, -2^-a, min(x, max(2, 100000), na.rm = TRUE),
      x[1] == y$z, is.na(`a b`), 1:3, NA)), call("*", call("+", quote(a), 1), 2))"""
    saving = "texts <- sapply(code, deparse, 500); save(code, texts, file = commandArgs(TRUE))"
    rscript(
        "source(commandArgs(TRUE), encoding = 'UTF-8')",
        write(tmp_path / "f", f"code <- {code}\n{saving}"),
    )
    saved = r_data.read_saved(tmp_path / "f")
    spelled = [code_of(own).replace("^(-a)", "^-a") for own in saved["code"].elements]
    assert spelled == saved["texts"].texts


def test_a_damaged_or_huge_log_is_refused(tmp_path, with_r, monkeypatch):
    path = tmp_path / "log"
    rscript(
        "iraceResults <- list(a = 1:999 / 7); save(iraceResults, file = commandArgs(TRUE))", path
    )
    whole = path.read_bytes()
    for content, message in [
        (whole, "lists no instances"),
        (whole[:-200], "cut short"),
        (gzip.compress(gzip.decompress(whole)[:-200]), "cut short"),
        (b"a,b\n1,2\n", "not an irace log"),
    ]:
        path.write_bytes(content)
        with pytest.raises(vrptune.InputError, match=message):
            read_log(path)
    path.write_bytes(whole)
    monkeypatch.setattr(r_data, "MAX_BYTES", 999)
    with pytest.raises(vrptune.InputError, match="may unpack to"):
        read_log(path)


@pytest.mark.parametrize(
    ("change", "harmless"),
    [({"condition": 'max(n, 2)/2 > 1 & mode %in% c("a")'}, True), ({"condition": 'system("ls")'}, False),
     ({"condition": '"system"("ls")'}, False), ({"domain": ("1", "eval(n)")}, False),
     ({"kind": "c", "domain": ('a") | quit() #',)}, False), ({"name": 'a "" r (0, quit()) #'}, False)],
)  # fmt: skip
def test_only_rules_that_compute_go_from_a_log_to_irace(change, harmless):
    parameter = replace(Parameter("x", "", "r", ("0", "1")), **change)
    assert _is_harmless(Space((parameter,))) == harmless
