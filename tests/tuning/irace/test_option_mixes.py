"""Seeded mixes of options give stock irace's calls, costs and elites.

A mix takes some seconds, so there are as many as VRPTUNE_MIXES says; `make test-irace4` sets it.
"""

import os
import random
import shutil

import pytest

import vrptune
from tests.support import PARAMETERS, rscript, stock_irace, write
from tests.tuning.irace.scenarios import calls, listing_scenario

pytestmark = pytest.mark.usefixtures("with_r")
# Each option is left to irace in half of the mixes.
RACING = {
    "elitist": [0, 1], "testType": ['"t-test"', '"t-test-holm"', '"F-test"'], "firstTest": [2, 4],
    "eachTest": [1, 2], "mu": [4, 6], "sampleInstances": [0, 1], "softRestart": [0, 1],
    "elitistNewInstances": [0, 2], "elitistLimit": [0, 1], "confidence": [0.5, 0.99],
    "nbIterations": [1, 3], "minNbSurvival": [1, 3], "deterministic": [0, 1], "postselection": [1],
    "testNbElites": [2, 3], "testIterationElites": [1], "configurationsFile": ['"initial.txt"'],
}  # fmt: skip
CAPPING = {
    "boundPar": [2, 10], "boundDigits": [1, 2], "boundAsTimeout": [0, 1],
    "cappingType": ['"mean"', '"best"', '"worst"'], "boundType": ['"instance"'],
}  # fmt: skip
OF_IRACE_4 = {"blockSize": [1, 2], "cappingAfterFirstTest": [0, 1]}
EXTRA_PARAMETERS = [
    "", "rule \"--rule \" c ('a b', 'c')\n", 'part "--part " i (0, "n * 2")\n',
    'rate "--rate=" r,log (0.001, 10)\nfixed "" c ("-v -v")\n',
]  # fmt: skip
ENDINGS = {
    "runs": 'echo "$cost"',
    "time": 'echo "$cost 2"',
    # It stops just before the bound, and gives the bound as its cost.
    "capping": """echo "$cost $5" | awk '{print ($1 < $2 ? $1 " " $1 : $2 " " 0.999 * $2)}'""",
}
RESULTS = """for (log in commandArgs(TRUE)) {
  load(log); r <- iraceResults
  for (costs in list(r$experiments, r$testing$experiments)) print(replace(costs, costs == -Inf, Inf), digits = 12)
  print(r$allElites); cat("=====")
}"""  # noqa: E501


def mixed_scenario(folder, number, irace_4):
    rng = random.Random(number)
    budget = rng.choice(list(ENDINGS))
    choices = RACING | (CAPPING if budget == "capping" else {}) | (OF_IRACE_4 if irace_4 else {})
    options = {name: rng.choice(values) for name, values in choices.items() if rng.random() < 0.5}
    options |= {"seed": number + 1, "maxExperiments": 160 * (budget == "runs")}
    if options.get("eachTest") == 2:  # irace wants multiples of it
        options.setdefault("firstTest", 4)
    if options.get("blockSize") == 2:
        options.setdefault("mu", 10)
    if budget != "runs":
        options |= {"maxTime": 400, "elitist": 1, "capping": int(budget == "capping")}
    if budget == "capping":
        options["boundMax"] = 4
    if rng.random() < 0.7:
        options["testInstances"] = 'c("20", "30")'
    # On 3.5 it fails under maxTime, and the test ignores its winner, whom we make the first elite.
    if not irace_4 and (budget != "runs" or "testInstances" in options):
        options.pop("postselection", None)
    extra, ending = rng.choice(EXTRA_PARAMETERS), ENDINGS[budget]
    if extra:
        options.pop("configurationsFile", None)
    if rejection := rng.choice(["", "", "Inf", "-Inf"]):
        ending = f'case "$*" in *"--depth 5"*) echo {rejection} 1;; *) {ending};; esac'
    # Each word on its own, since the list of calls cannot show where an argument ends.
    ending = f'printf "%s|" "$@" | cut -d"|" -f2- | tr " " _ >> words.log\n{ending}'
    text = "\n".join(f"{name} = {value}" for name, value in options.items())
    scenario = listing_scenario(folder, text, ending, PARAMETERS + extra)
    write(folder / "instances.txt", "".join(f"{size}\n" for size in range(1, 13)))
    write(folder / "initial.txt", "x n mode depth idle\n0.9 2 c 3 1\n0.1 5 b NA 2\n")
    return scenario


@pytest.mark.parametrize("number", range(int(os.environ.get("VRPTUNE_MIXES", 0))))
def test_a_mix_of_options(tmp_path, session, number):
    scenario = mixed_scenario(tmp_path / "own", number, session.is_version_4)
    folder, out = scenario.parent, tmp_path / "out"
    try:
        stock_irace(folder)
    except AssertionError as fault:
        pytest.skip(f"stock irace fails on this mix: {str(fault).rpartition('Error')[2][:200]}")
    stock_log = shutil.move(folder / "irace.Rdata", tmp_path / "stock.Rdata")
    stock = {word for (word,) in calls(folder, "words.log")}
    vrptune.tune(scenario, out, stock_ordinals=True)
    # As sets, and without the configuration's id: the store answers for a run that irace repeats.
    assert {word for (word,) in calls(folder, "words.log")} == stock
    theirs, ours, _ = rscript(RESULTS, stock_log, out / "irace.Rdata").split("=====")
    assert ours == theirs
