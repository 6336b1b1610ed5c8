import json
import os
import pty
import signal
import subprocess

import pytest

import vrptune
from tests.support import SOLOMON, cli, command, write


def test_the_help_lists_study_first_and_cuts_no_sentence():
    said = cli("--help", env=os.environ | {"COLUMNS": "60"}).stdout
    assert "Commands:\n  study " in said and "..." not in said.partition("Commands:")[2]


def test_the_help_of_study_fits_a_screen_and_has_what_another_program_needs():
    said = cli("study", "--help", env=os.environ | {"COLUMNS": "100"}).stdout
    assert len(said.splitlines()) <= 40 and "--capacity" not in said
    for flag in ("--space", "--command", "--cost", "--instances", "--runs", "--help-all"):
        assert f"\n  {flag} " in said


def test_the_whole_help_of_study_has_its_flags_in_panels_and_errors_stay_plain():
    said = cli("study", "--help-all", env=os.environ | {"COLUMNS": "200"}).stdout
    places = ["Options", "--runs", "Going on", "--more", "The built-in solver", "--capacity"]
    assert sorted(places, key=lambda text: said.index(f" {text} ")) == places
    assert "Gives every seed. [default: the scenario's, or 0]" in said
    assert "\nError: No such option: --rnus" in cli("study", "--rnus", 5, status=2).stderr


def test_solve_writes_a_front_that_check_accepts(tmp_path):
    instance, front = write(tmp_path / "tiny", SOLOMON), tmp_path / "out/front.json"
    options = "--variant", "hybrid", "--p-crossover", 0.25, "--work", 0.01, "--rounding", "up:0"
    assert (
        "2 solutions"
        in cli(
            "solve", instance, *options, "-o", front, "--sol", tmp_path / "a.sol", "--pick", -1
        ).stdout
    )
    stored = json.loads(front.read_text())
    assert stored["parameters"]["p_crossover"] == 0.25
    assert cli("check", instance, front).stdout.count("feasible") == 2
    assert "waiting 0" in cli("check", instance, tmp_path / "a.sol", "--rounding", "up:0").stdout
    stored["solutions"][0]["distance"] -= 1
    assert (
        "the file states distance"
        in cli("check", instance, write(front, json.dumps(stored)), status=1).stdout
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent", "absent: cannot be read"),
        ("solve tiny --vehicles few", "--vehicles"),
        ("solve tiny --plot a.doc", ".png"),
        ("solve tiny -o tiny/front.json", "cannot write"),
        ("tune fbd9-R -o out", "vrptune scenarios"),
        ("influence nowhere", "neither a tuning folder"),
        ("reduce . -o out", "holds no runs.sqlite"),
        ("compare tiny --variants fbd2,nine -o out", "'nine'"),
        ("study --preset slow -o out", "quick or paper"),
        ("scenarios fbd2-R --budget 5 -o out", "irace needs 18"),
    ],
)
def test_bad_input_is_one_line_and_leaves_nothing(tmp_path, line, message):
    write(tmp_path / "tiny", SOLOMON)
    lines = cli(*line.split(), status=2, cwd=tmp_path).stderr.splitlines()
    assert len(lines) == 1
    assert message in lines[0]
    assert [path.name for path in tmp_path.iterdir()] == ["tiny"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_writes_the_front_so_far(tmp_path, jobs):
    (instance,) = vrptune.generate(tmp_path, category="R", count=1)
    terminal, screen = pty.openpty()
    words = command("solve", instance, "--time", 100, "--jobs", jobs, "-o", tmp_path / "front.json")
    env = os.environ | {"TERM": "xterm"}
    with subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=screen, env=env) as process:
        os.close(screen)
        while b" 1%" not in os.read(terminal, 4096):
            pass
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    front = vrptune.read_front(tmp_path / "front.json")
    assert front.interrupted
    assert vrptune.evaluate(vrptune.read_instance(instance), front.solutions[-1].routes).feasible


def test_a_dry_run_counts_and_makes_nothing(tmp_path):
    options = "--variants", "fbd2", "--categories", "C", "--time", "paper", "--jobs", 48
    printed = cli(
        "study", "--preset", "paper", *options, "--dry-run", "-o", "x", cwd=tmp_path
    ).stdout
    # Races, 34 configurations twice and the elite again, validation, pilots, comparison.
    assert f"About {3000 + 20 * 69 + 40 + 180 + 40 + 600} runs. Expected time: 21.7 h" in printed
    assert not list(tmp_path.iterdir())


@pytest.mark.usefixtures("with_r")
def test_doctor_finds_irace():
    assert "on R version" in cli("doctor").stdout
