"""A folder that its user returns to: with another target, a wider space, or the same command again."""

import re

import pandas as pd
import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import (
    experiments_in,
    without_workers,  # noqa: F401
)
from tests.tuning.python_studies import DEFAULT, SPACE, Problem, noisy
from tests.tuning.report.test_arithmetic import commands, plain
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.history.table import History
from vrptune.tuning.records.problem import ProblemRecord
from vrptune.tuning.records.targets import TargetsRecord
from vrptune.tuning.report.terminal import summary
from vrptune.tuning.report.versions import Versions
from vrptune.tuning.targets.runner import Evaluator, RunnerTarget

pytestmark = pytest.mark.usefixtures("without_r", "without_workers")
EARLIER = "with an earlier version of the target"


def upgraded(configuration, instance, seed):
    """Now the default's x is the best."""
    return noisy(configuration | {"x": configuration["x"] - 0.6, "cache": True}, instance, seed)


def page(out):
    return (out / "report.html").read_text()


def first_screen(out):
    return plain(page(out).split("<h2")[1])


def test_after_a_change_the_page_leads_with_todays_target_until_it_is_tuned(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    out, given = tmp_path / "out", {"instances": [1, 2, 5], "default": DEFAULT, "jobs": 1}
    vrptune.study("out", space=SPACE, target=noisy, runs=60, **given)
    assert "surely better than the default" in first_screen(out) and EARLIER not in page(out)

    vrptune.influence("out", target=upgraded, runs=40, jobs=1)
    assert "Nothing has been validated with today's version" in first_screen(out)
    vrptune.validate("out", target=upgraded, jobs=1)
    for text in (first_screen(out), " ".join(summary(out))):
        assert "The search and the validation were made with an earlier version" in text
        assert "surely worse than the default" in text and "surely better" not in text
    assert f"How much better, {EARLIER}" in page(out) and f"matters, {EARLIER}" not in page(out)
    assert pd.read_csv(out / "best.csv")["target_changed"].tolist() == [True]

    anew = eval(commands(page(out))[0], {"vrptune": vrptune, "upgraded": upgraded})
    assert anew.best["x"] > 0.7 and "has changed" not in page(out)
    assert "target_changed" not in (out / "best.csv").read_text()
    assert f"of them {EARLIER}" in page(out) and (out / "earlier-1/best.csv").exists()

    # Back to the first: the further validation is now the one of another version.
    vrptune.study("out", space=SPACE, target=noisy, runs=60, **given)
    assert "has changed" not in page(out) and f"validation-2, {EARLIER}" in " ".join(summary(out))


def test_each_more_is_spent_once_and_the_page_has_every_step(tmp_path, caplog):
    problem = Problem(tmp_path)
    narrow, wide = ({"space": SPACE | {"x": (low, 1.0)}, "runs": 20} for low in (0.6, 0.0))
    narrow["target_version"] = wide["target_version"] = "1"

    def steps():
        lines = commands(page(problem.out))[-1].splitlines()
        return [re.findall(r"\(0\.\d, 1\.0\)|more=\d+", line) for line in lines]

    def runs_added(**given):
        problem.calls()
        problem.study(**given)
        return len(problem.calls())

    problem.study(**narrow)
    assert [runs_added(**wide, more=runs) for runs in (20, 60, 20, 60)] == [20, 60, 0, 0]
    assert "--more 60 has been spent already" in caplog.text and "--more 61" in caplog.text
    assert not runs_added(**wide, progress=False)
    assert steps() == [["(0.6, 1.0)"], ["(0.0, 1.0)", "more=20"], ["(0.0, 1.0)", "more=60"]]
    (onward,) = (line for line in commands(page(problem.out))[:-1] if "more=" in line)
    assert "(0.0, 1.0)" in onward and onward.count("more=") == 1

    # With another space, the same number is another job.
    assert runs_added(**wide, instances=[1, 2], more=20) == 20
    problem.study(**narrow)
    assert steps() == [["(0.6, 1.0)"]]


def test_another_evaluator_is_a_changed_target(tmp_path):
    write(tmp_path / "run", "#!/bin/sh\n").chmod(0o755)
    runner = RunnerTarget(str(tmp_path / "run"), str(tmp_path), evaluated=True)
    changes, made = [], History()
    for cost in (1, 1, 2):
        write(program := tmp_path / f"judge {cost}", f"#!/bin/sh\necho {cost}\n").chmod(0o755)
        judge = Evaluator(str(program), str(tmp_path))
        with experiments_in(tmp_path / "out", target=runner, evaluator=judge) as (experiments, _):
            if not made:
                experiments.record_problem()
            experiments.run("one", [Request(experiments.default, experiments.instances[0], 1)])
            folder = experiments.folder
            made, problem = folder.store.history(), folder.settings(ProblemRecord)
            versions = Versions.of(made, folder.read(TargetsRecord), problem)
            changes.append([versions.changes_since(History((row,))) for row in made])
    assert changes == [[""], [""], ["its evaluator", ""]]
