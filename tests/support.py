"""Helpers that several test modules share."""

import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

ROOT = Path(__file__).parents[1]
DATA = Path(os.environ.get("VRPTUNE_DATA", ROOT.parent / "shared" / "data"))
BIN = Path(sys.executable).parent
NOT_DRAWN = "could not be drawn"
TINY = ("--budget", 60, "--work", 0.002, "--count", 4)

SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  3         20

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

0 0 0 0 0 200 0
1 3 4 10 10 20 2
2 6 8.5 5 50 60 2
3 -1 1 7 0 150 2
"""

# Its cost is least at x = 0.3, n = 4, mode = b; `idle` does nothing.
RUNNER = """#!/bin/sh
echo "a warning that is no part of the cost" >&2
seed=$3; instance=$4; shift 4
awk -v seed="$seed" -v instance="$instance" 'BEGIN {
  for (k = 1; k < ARGC; k += 2) v[ARGV[k]] = ARGV[k + 1]
  cost = 1 + 9 * (v["--x"] - 0.3) ^ 2 + (v["--n"] - 4) ^ 2 / 40 + (v["--mode"] != "b") + v["--depth"] / 20
  printf "%.8f\\n", instance * (cost + ((seed % 1000) * (1 + v["--x"] * 77 + v["--idle"]) % 13) / 200)
}' "$@"
"""
PARAMETERS = """x "--x " r (0, 1)
n "--n " i,log (1, 16)
mode "--mode " c (a, b, c)
depth "--depth " i (1, 5) | mode == "c"
idle "--idle " o (1, 2, 3)
"""


def command(*arguments):
    return [str(BIN / "vrptune"), *map(str, arguments)]


def cli(*arguments, status=0, **options):
    result = subprocess.run(command(*arguments), capture_output=True, text=True, **options)
    assert result.returncode == status, result.stderr
    assert "Traceback" not in result.stderr, result.stderr
    assert NOT_DRAWN not in result.stderr, result.stderr
    return result


def rscript(code, *arguments):
    words = ["Rscript", "-e", code, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def stock_irace(folder, *arguments):
    executable = rscript('cat(system.file("bin", "irace", package = "irace"))')
    result = subprocess.run([executable, *arguments], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def own_scenario(folder, extra="", runner=RUNNER, parameters=PARAMETERS, budget=100):
    """A user's scenario, whose instances are scale factors."""
    write(folder / "target-runner", runner).chmod(0o755)
    write(folder / "parameters.txt", parameters)
    write(folder / "instances.txt", "1\n10\n1000\n50000\n")
    options = f"maxExperiments = {budget}\nnbIterations = 2\nminNbSurvival = 2\nseed = 7\n"
    instances = 'trainInstancesDir = ""\ntrainInstancesFile = "instances.txt"\npostselection = 0\n'
    return write(folder / "scenario.txt", options + instances + extra)


def stored_runs(folder):
    """Each run's measured seconds, which would differ if it were computed again."""
    runs = {}
    for store in Path(folder).rglob("runs.sqlite"):
        if any(part.startswith("earlier-") for part in store.relative_to(folder).parts):
            continue  # a copy of replaced results
        with closing(sqlite3.connect(store, timeout=30)) as db:
            if db.execute("SELECT 1 FROM sqlite_master WHERE name = 'runs'").fetchone():
                rows = db.execute("SELECT key, seconds FROM runs")
                runs |= {(store.parent.name, key): seconds for key, seconds in rows}
    return runs


def tables(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.csv")}


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
