"""Runs the commands of the README, the guide and the routing page, the long ones at a tiny budget."""

import os
import re
import subprocess

import pandas as pd
import pytest

from tests.support import BIN, NOT_DRAWN, ROOT, TINY, write

SMALL = " ".join(map(str, TINY))
SHRUNK = {
    r"vrptune (tune hybrid-R|scenarios \S+|study --preset)\b": SMALL,
    r"vrptune tune anneal-R": "--budget 60 --work 0.002",
    r"vrptune tune \S*(mine|reduced)/": "",
    r"vrptune influence fbd2": "--work 0.002 --count 2 --seeds 1",
    r"vrptune solve examples/.*--work": "--work 0.1",
    r"vrptune study --space parameters": "--runs 30",
    r"vrptune influence race": "--runs 40",
    r"  --runs 600": "--runs 200",
    r"vrptune influence out": "--runs 40",
    r"vrptune solve instances/": "--time 0.1",
    r"vrptune compare": "--work 0.002 --seeds 1",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run(script, folder):
    env = os.environ | {"PATH": f"{BIN}{os.pathsep}{os.environ['PATH']}"}
    result = subprocess.run(
        ["sh", "-ec", script], cwd=folder, env=env, capture_output=True, text=True
    )
    assert result.returncode == 0, f"{script}\n{result.stderr}"
    assert NOT_DRAWN not in result.stderr
    return result.stdout + result.stderr


def shrunk(line):
    line = line.split(" #")[0]
    return " ".join([line, *(extra for start, extra in SHRUNK.items() if re.match(start, line))])


def run_blocks(chosen, folder):
    """Returns all that they print."""
    (folder / "examples").symlink_to(ROOT / "examples")
    return run("\n".join(shrunk(line) for block in chosen for line in block.splitlines()), folder)


@pytest.mark.usefixtures("with_r")
def test_the_guide(tmp_path):
    for page in sorted((ROOT / "docs").glob("*.md"))[:7]:
        write(tmp_path / "docs" / page.name, page.read_text())
    said = run_blocks(blocks("docs/guide.md", "sh"), tmp_path)
    assert "exact costs also guided the choice" in said and "changed since" not in said
    assert "the answer is surely better than rival" in said or "differ from rival" in said
    assert pd.read_csv(tmp_path / "out/best.csv")["mode"][0] == "normal"
    made = ("influence-chosen.pdf", "effects.tex", "validation.tex", "set-up.tex")
    assert all((tmp_path / "out" / name).exists() for name in made)


@pytest.mark.usefixtures("with_r")
def test_the_routing_page_on_deliveries(tmp_path):
    run_blocks([own for own in blocks("docs/routing.md", "sh") if "examples/" in own], tmp_path)
    schedule = pd.read_csv(tmp_path / "drivers.csv").query("customer > 0")
    assert schedule["departure"].str.fullmatch(r"\d\d:\d\d").sum() == 24
    assert (tmp_path / "monday.png").exists()
    assert "my-days" in (tmp_path / "my-comparison/ranks.csv").read_text()


@pytest.mark.long
@pytest.mark.usefixtures("with_r")
def test_the_routing_page_on_generated_instances(tmp_path):
    run_blocks([own for own in blocks("docs/routing.md", "sh") if "examples/" not in own], tmp_path)
    (code,) = blocks("docs/routing.md", "python")
    run(f"python {write(tmp_path / 'example.py', code)}", tmp_path)
    assert (tmp_path / "tuned/effects.csv").exists()


@pytest.mark.long
@pytest.mark.usefixtures("with_r")
def test_the_example_of_a_scenario_with_a_function(tmp_path):
    run(f"python {ROOT}/examples/differential_evolution/study.py", tmp_path)
    assert "Parameters that matter" in (tmp_path / "de-study/report.html").read_text()


def readme_commands(block):
    return [line.split("#")[0].strip() for line in blocks("README.md", "sh")[block].splitlines()]


def test_the_readme_from_a_clone(tiny_study):
    # `make run` made that study, and `make test` is what runs this test.
    assert readme_commands(1) == ["make run", "make test"]
    made = {path.name for path in tiny_study.iterdir()}
    assert {"elites.csv", "influence.png", "influence.svg", "report.html"} <= made
    assert (ROOT / "README.md").read_text().count("```") == 8, "a block that no test runs"


def test_the_readme_on_a_command_line_program(tmp_path):
    write(tmp_path / "parameters.txt", 'heat "--heat " r (0, 1)\n')
    write(tmp_path / "cases/one", "0.3")
    program = """#!/bin/sh\nawk -v heat="$3" '{ print 1 + (heat - $1) ^ 2 }' "$1"\n"""
    write(tmp_path / "solver", program).chmod(0o755)
    run(shrunk(*readme_commands(0)), tmp_path)
    assert pd.read_csv(tmp_path / "out/best.csv")["heat"][0] == pytest.approx(0.3, abs=0.02)


@pytest.mark.usefixtures("with_r", "with_figures")
def test_the_readme_on_the_solver(tmp_path):
    run_blocks(blocks("README.md", "sh")[2:], tmp_path)
    assert (tmp_path / "race/influence.png").exists()
    assert len(list((tmp_path / "instances/R").glob("R*.txt"))) == 20
