"""Runs the commands of the README and the guide, the long ones at a tiny budget."""

import os
import re
import shutil
import subprocess

import pytest

from tests.support import BIN, NOT_DRAWN, ROOT, RUNNER, TINY, own_scenario, stock_irace

SMALL = " ".join(map(str, TINY))
SHRUNK = {
    r"vrptune (tune hybrid-R|scenarios \S+|study --preset)\b": SMALL,
    r"vrptune tune anneal-R": "--budget 60 --work 0.002",
    r"vrptune tune \S*(mine|reduced)/": "",
    r"vrptune tune examples/": "--budget 18",
    r"vrptune influence fbd2": "--work 0.002 --count 2 --seeds 1",
    r"vrptune solve examples/.*--work": "--work 0.1",
    r"vrptune study scenario": "--runs 150",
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


def part_of(block):
    if "examples/deliveries" in block:
        return "deliveries"
    return "own program" if "examples/" in block else "routing"


def shrunk(line):
    line = line.split(" #")[0]
    return " ".join([line, *(extra for start, extra in SHRUNK.items() if re.match(start, line))])


@pytest.mark.usefixtures("with_r")
@pytest.mark.parametrize("part", ["deliveries", "routing", "own program"])
def test_the_guide(tmp_path, part):
    examples = shutil.copytree(ROOT / "examples", tmp_path / "examples")
    chosen = [block for block in blocks("docs/guide.md", "sh") if part_of(block) == part]
    for line in (line for block in chosen for line in block.splitlines()):
        if line.startswith("vrptune tune examples/"):
            # Each run imports SciPy anew, and three iterations would need 72 runs.
            with (examples / "differential_evolution/scenario.txt").open("a") as scenario:
                scenario.write("nbIterations = 1\n")
        run(shrunk(line), tmp_path)
    if part == "deliveries":
        schedule = (tmp_path / "drivers.csv").read_text()
        assert len(re.findall(r"(?m)^\d,[1-9]\d?,.*,\d\d:\d\d,[\d.]+,\d\d:\d\d$", schedule)) == 24
        assert (tmp_path / "monday.png").exists()
        assert "my-days" in (tmp_path / "my-comparison/ranks.csv").read_text()
        return
    if part == "own program":
        assert "Parameters that matter" in (tmp_path / "de-study/report.html").read_text()
        return
    for number, code in enumerate(blocks("docs/guide.md", "python")):
        (tmp_path / f"example{number}.py").write_text(code)
        run(f"python example{number}.py", tmp_path)
    assert (tmp_path / "tuned/effects.csv").exists()


def readme_commands(block):
    return [line.split("#")[0].strip() for line in blocks("README.md", "sh")[block].splitlines()]


@pytest.mark.usefixtures("with_r", "with_figures")
def test_the_readme_from_a_clone(tmp_path):
    # `make test` is what runs this test.
    assert readme_commands(0) == ["make run", "make test"]
    run(f"make run RESULTS='{tmp_path}' OPTIONS='{SMALL}'", ROOT)
    assert {"elites.csv", "influence.png", "influence.svg", "report.html"} <= {
        p.name for p in tmp_path.iterdir()
    }


@pytest.mark.usefixtures("with_r")
def test_the_readme_on_a_users_files(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    # Stock irace would read what the runner says on stderr as a cost.
    own_scenario(tmp_path, runner=RUNNER.replace(">&2", ">/dev/null"), budget=60)
    stock_irace(tmp_path)
    for line in readme_commands(1):
        run(shrunk(line), tmp_path)
    made = ("out/best.csv", "old-race/report.html", "monday.png")
    assert all((tmp_path / name).exists() for name in made)
    assert (ROOT / "README.md").read_text().count("```") == 4, "a block that no test runs"
