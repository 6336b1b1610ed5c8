"""Against irace's own command line, its examples, and logs that it wrote."""

import subprocess
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import vrptune
from tests.support import (
    BIN,
    PARAMETERS,
    RUNNER,
    cli,
    own_scenario,
    rscript,
    stock_irace,
    stored_runs,
    write,
)
from tests.tuning.irace.scenarios import calls, listing_scenario
from vrptune.tuning.analysis.influence.neighbours import neighbours
from vrptune.tuning.irace.log import read_log
from vrptune.tuning.irace.parameter_file import format_configurations, read_space
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.irace.scenario_file import read_scenario
from vrptune.tuning.irace.scenario_writer import write_scenario

pytestmark = pytest.mark.usefixtures("with_r")
FORBIDDEN = 'mode == "a" & n > 8\n'
INITIAL = "x n mode depth idle\n0.9 2 c 3 1\n0.1 5 b NA 2\n"


def in_dialect(folder, version):
    shared = 'configurationsFile = "initial.txt"\n'
    write(folder / "initial.txt", INITIAL)
    if version.startswith("3."):
        write(folder / "forbidden.txt", FORBIDDEN)
        return own_scenario(folder, shared + 'forbiddenFile = "forbidden.txt"\ndigits = 2\n')
    return own_scenario(
        folder, shared, parameters=f"{PARAMETERS}[forbidden]\n{FORBIDDEN}[global]\ndigits = 2\n"
    )


def test_the_same_race_as_stock_irace_from_either_dialect(tmp_path, session):
    in_dialect(tmp_path / "stock", session.version)
    # Unlike vrptune, stock irace takes a warning on stderr for part of the cost.
    write(tmp_path / "stock/target-runner", RUNNER.replace(">&2", ">/dev/null"))
    stock_irace(tmp_path / "stock")
    _, stock, _ = read_log(tmp_path / "stock/irace.Rdata", for_function=False)
    for dialect in ("3.5", "4.2"):
        scenario = in_dialect(tmp_path / dialect, dialect)
        if dialect == "3.5":
            write(scenario.with_name("parameters.txt"), PARAMETERS.replace('"c"', '"c" || FALSE'))
        vrptune.tune(scenario, tmp_path / dialect / "out", stock_ordinals=True)
        _, ours, _ = read_log(tmp_path / dialect / "out/irace.Rdata", for_function=True)
        assert (ours.elites, ours.runs) == (stock.elites, stock.runs)

    effects = vrptune.influence(tmp_path / "stock/irace.Rdata", tmp_path / "from log", seeds=1)
    runs = pd.read_csv(tmp_path / "from log/influence.csv")
    assert runs[runs["parameter"] == "initial"]["seed"].tolist() == stock.seeds
    assert "worse" in effects[effects["parameter"] == "x"]["verdict"].tolist()
    vrptune.reduce(tmp_path / "from log", tmp_path / "smaller")
    assert "Best configurations" in stock_irace(tmp_path / "smaller")


def test_an_exported_scenario_passes_the_check_and_costs_the_same(tmp_path):
    folder = tmp_path / "exported"
    scenario = vrptune.export_scenario("fbd2-C-reduced", folder, budget=30, count=2, work=0.002)
    assert "Check successful" in stock_irace(folder, "--check").replace("succesful", "successful")
    vrptune.tune(scenario, tmp_path / "out")
    vrptune.influence(tmp_path / "out", seeds=0)
    elite = pd.read_csv(tmp_path / "out/elites.csv", dtype=str).iloc[0].drop("rank")
    run = pd.read_csv(tmp_path / "out/influence.csv", dtype=str).iloc[0]
    switches = [
        word for name, value in elite.items() for word in ("--" + name.replace("_", "-"), value)
    ]
    words = [
        BIN / "vrptune-target-runner",
        "1",
        "1",
        run["seed"],
        f"instances/{run['instance']}.txt",
        *switches,
    ]
    assert subprocess.check_output(words, cwd=folder, text=True).strip() == run["cost"]
    (folder / "bounds.json").unlink()
    assert subprocess.check_output(words, cwd=folder, text=True).strip() == run["cost"]


def test_plain_r_loads_our_log(tiny_study):
    code = "load(commandArgs(TRUE)); cat(length(iraceResults$allElites) > 0)"
    assert rscript(code, tiny_study / "hybrid-R/irace.Rdata") == "TRUE"


def test_irace_accepts_the_neighbours_in_all_its_examples(tmp_path, session):
    examples = Path(rscript('cat(system.file("examples", package = "irace"))'))
    files = sorted(examples.rglob("parameters*.txt"))
    assert len(files) >= 5
    for file in files:
        space = read_space(file)
        rules = Rules(space, session)
        (centre,) = rules.complete([{}])
        found = [centre, *(n.configuration for n in neighbours(centre, rules, 4, {}))]
        listed = write(tmp_path / "listed.txt", format_configurations(space, found))
        code = (
            "options(warn = 2); a <- commandArgs(TRUE); text <- readLines(a[1], warn = FALSE);"
            # irace 4 refuses the || in one of its own examples.
            "p <- irace::readParameters(text = gsub('||', '|', text, fixed = TRUE));"
            "cat('', nrow(irace::readConfigurationsFile(a[2], p)), p$nbParameters)"
        )
        assert rscript(code, file, listed).split()[-2:] == [str(len(found)), str(len(space.names))]
        assert len(found) > space.free_count / 2


@pytest.mark.parametrize(
    "name",
    ["moead_R", *(pytest.param(own, marks=pytest.mark.long) for own in ("HMOEAD_C", "fbd2_R"))],
)
@pytest.mark.usefixtures("without_images")
def test_the_papers_logs_give_their_elites_and_race(data, tmp_path, name):
    log = data / f"published/irace-logs/irace_{name}.Rdata"
    assert "give --scenario" in cli("influence", log, "-o", tmp_path, status=2).stderr
    code = "load(commandArgs(TRUE)); r <- iraceResults; best <- tail(r$allElites, 1)[[1]][1];"
    code += "cat(r$allConfigurations$granularity[best], nrow(r$experimentLog))"
    granularity, runs = rscript(code, log).split()
    assert pd.read_csv(tmp_path / "elites.csv", dtype=str)["granularity"][0] == granularity
    assert f"made {int(runs):,} runs" in vrptune.report(log, tmp_path).read_text()
    assert not stored_runs(tmp_path)


@pytest.mark.parametrize("second", ['part "--part " i (1, "n")', 'part "--part " c ("NA", "1")'])
def test_stock_irace_starts_from_initial_configurations_that_no_file_can_hold(
    tmp_path, session, second
):
    path = listing_scenario(
        tmp_path / "own", parameters=f'n "--n " i (2, 9)\n{second}\n', budget=42
    )
    part = "NA" if "NA" in second else "3"
    scenario = replace(read_scenario(path, session), initial=[{"n": "4", "part": part}])
    stock_irace(write_scenario(scenario, tmp_path / "copy", session).parent)
    assert calls(tmp_path / "own")[0][4:] == ["--n", "4", "--part", part]
