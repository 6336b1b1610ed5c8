"""Whether more runs would pay, and the commands that a page offers for them."""

import os
import random
import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest

import vrptune
from tests.tuning.report.test_arithmetic import commands, numbers, plain, rows_after
from vrptune.tuning.analysis.influence.ablation import Simplest
from vrptune.tuning.api import fitting
from vrptune.tuning.api.fitting import fit_course
from vrptune.tuning.api.publishing import publish
from vrptune.tuning.records.model_view import CourseRecord
from vrptune.tuning.report.blocks import Command, flattened
from vrptune.tuning.report.contents import Contents
from vrptune.tuning.report.figures import ablation
from vrptune.tuning.report.next_step import after_a_study
from vrptune.tuning.report.pages import Parts
from vrptune.tuning.report.sections import answer as first_screen
from vrptune.tuning.report.verdict_marks import cut_ends

DEFAULT = {"x": 0.9, "mode": "a", "idle": 1}


def cost(configuration, instance, seed):
    """It differs in sign, so the page tells changes in its own unit."""
    level = 9 * (configuration["x"] - 0.3) ** 2 + (configuration["mode"] != "b") - instance
    return level + random.Random(f"{configuration} {instance} {seed}").gauss(0, 0.3)


@pytest.fixture(scope="module")
def studied(tmp_path_factory):
    home = tmp_path_factory.mktemp("outlook")
    asleep = {f"asleep_{k}": vrptune.Parameter((1, 9), when={"mode": "c"}) for k in range(2)}
    space = {"x": (0.0, 1.0), "mode": ["a", "b", "c"], "idle": [1, 2, 3], **asleep}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        patch.setenv("VRPTUNE_FIGURES", "1")
        # Only the words and the tables are looked at.
        patch.setattr(fitting, "view_model", lambda *_: None)
        given = {"default": DEFAULT, "instances": range(8), "runs": 400, "jobs": 1}
        vrptune.study("out", space=space, target=cost, **given)
    return home


def outlook_of(home):
    return Parts.of(Contents(home / "out")).answers[0].outlook


def test_a_search_that_had_runs_to_spare_has_levelled_off(studied):
    outlook, page = outlook_of(studied), plain((studied / "out/report.html").read_text())
    course = pd.read_csv(studied / "out/cost/progress.csv")["predicted"]
    assert course.is_monotonic_decreasing and not outlook.is_gaining
    assert course.iloc[-1] == pytest.approx(-3.5, abs=0.2) and course.iloc[0] > -0.5
    assert "The search had levelled off" in page and "which has mode = b: asleep_0 and" in page
    assert (
        "--more" not in (first := after_a_study(outlook, "out")[0])[1] and "go on" not in first[0]
    )


def test_a_search_that_was_cut_short_is_still_gaining(studied):
    outlook = outlook_of(studied)
    contents, runs = outlook.contents, outlook.found.runs
    good = [row.configuration["mode"] == "b" for row in runs]
    late = replace(
        runs, rows=runs.where(not hit for hit in good).rows[:60] + runs.where(good).rows[:40]
    )
    contents.found = replace(outlook.found, runs=late)
    contents.last_course = replace(fit_course(contents), source=contents.model_source)
    outlook = replace(outlook, found=contents.found)
    assert "still gaining" in next(outlook.sentences())
    assert after_a_study(outlook, "out")[0][1].endswith("more=400)")
    contents.last_course = CourseRecord(contents.model_source, [1, 30, 30], [1, 1, 1])
    assert "too short to tell" in next(replace(outlook).sentences())


def test_an_unclear_gain_asks_for_as_many_runs_as_would_show_it(studied):
    outlook = outlook_of(studied)
    contents, record = outlook.contents, outlook.contents.validation.record
    theirs = record.runs["default"]
    noise = [(-1) ** k - 0.3 for k in range(len(theirs))]
    ours = [replace(row, cost=row.cost + off) for row, off in zip(theirs, noise, strict=True)]
    runs = record.runs | {"answer": replace(theirs, rows=tuple(ours))}
    contents.validation = replace(contents.validation, record=replace(record, runs=runs))
    contents.last_course = CourseRecord(contents.model_source, [1, 300, 300], [1, 1, 1])
    why, line = after_a_study(outlook, "out")[0]
    seeds = int(re.fullmatch(r"vrptune.validate\('out', seeds=(\d+), target=cost\)", line)[1])
    # Four times in five, a t-test shows 0.3 deviations in about 90 pairs.
    assert why == "settle the gain" and 70 <= 8 * seeds <= 160
    held_out = replace(contents.validation.record, is_held_out=True)
    contents.validation = replace(contents.validation, record=held_out)
    assert not replace(outlook).seeds_for_the_gain


def test_page_csv_latex_and_figure_have_one_number_for_one_thing(studied):
    out = studied / "out"
    page, effects = (
        (out / "report.html").read_text(),
        pd.read_csv(out / "effects.csv", dtype={"value": str}),
    )
    latex = (out / "effects.tex").read_text()
    titles = [axes.get_title() for axes in vrptune.plot_influence(out).axes]
    ranking = vrptune.plot_influence(out, figure="influence-ranking").axes[0]
    ranked = next(line.get_xdata() for line in ranking.lines if line.get_marker() == "o")
    rows = rows_after(page, "<h2>What matters")
    assert [row[0] for row in rows] == ["x", "mode"]
    for rank, (name, _, value, _, change, interval, _) in enumerate(rows):
        own = effects.set_index(["parameter", "value"]).loc[name, value]
        exact = own[["difference", "difference_low", "difference_high"]].tolist()
        assert numbers(f"{change} {interval}") == pytest.approx(exact, rel=0.05)
        assert f"& {change} & {interval} &" in latex and titles[rank].endswith(f"up to {change}")
        assert ranked[rank] == pytest.approx(exact[0])
    _, against, mean, change, interval, _ = rows_after(page, "<h2>How much better")[0]
    tests = pd.read_csv(out / "cost/validation-tests.csv").iloc[0]
    exact = tests[["mean_against", "mean", "difference", "difference_low", "difference_high"]]
    assert numbers(f"{against} {mean} {change} {interval}") == pytest.approx(list(exact), rel=0.01)
    assert "Of these" not in page, "a column that is empty is left out"


def test_every_command_on_the_page_runs_and_only_the_first_call_makes_no_run(
    studied, tmp_path, monkeypatch
):
    *onward, again = commands((studied / "out/report.html").read_text())
    assert {re.match(r"vrptune\.(\w+)", line)[1] for line in onward} == {"influence", "study"}
    for number, line in enumerate([again, *onward]):
        monkeypatch.chdir(shutil.copytree(studied, tmp_path / str(number)))
        before = len(vrptune.history("out"))
        eval(line.replace("more=400", "more=80"), {"vrptune": vrptune, "cost": cost})
        assert (len(vrptune.history("out")) > before) == (line != again), line


def test_a_study_leaves_the_print_files_of_other_figures_to_report_and_then_keeps_them_current(
    studied, tmp_path, with_figures, without_images
):
    def drawn(kind):
        return {path.stem for path in out.rglob(f"*.{kind}")}

    out = shutil.copytree(studied / "out", tmp_path / "out")
    assert drawn("pdf") == drawn("png") == {"influence"} and "validation" in drawn("svg")
    assert "adds a PDF" in (out / "report.html").read_text()
    assert "adds a PDF" not in vrptune.report(out).read_text()
    assert drawn("pdf") == drawn("png") == drawn("svg")
    (out / "wins.png").unlink()
    (out / "wins.svg").unlink()
    os.utime(out / "wins.pdf", (0, 0))
    publish(out)
    assert drawn("png") == drawn("svg") - {"wins"} and (out / "wins.pdf").stat().st_mtime > 0


def test_the_ablation_draws_a_loss_unlike_a_gain_and_marks_a_cut_interval(studied):
    path = outlook_of(studied).contents.influence.ablations["1"]
    steps = pd.DataFrame({"step": [1, 2, 3], "gain": [0.7, 0.4, 1], "runs": 9})
    vars(path)["steps"] = steps.assign(gain_low=[0.6, -2, 1], gain_high=[0.8, 0.9, 1])
    vars(path)["table"] = steps.assign(parameter=[*"abc"], answer="1")
    sheet = ablation.draw({"1": path})
    gains, losses = sheet.panels[0].shapes[:2]
    assert gains.x[:, :2].round().tolist() == [[0, 70], [40, 100]] and gains.colour != losses.colour
    assert losses.x[:, :2].round().tolist() == [[70, 40]]
    assert "the interval goes on" in [key.label for key in sheet.keys]


def test_the_first_screen_has_the_simplest_configuration(studied):
    answer = Parts.of(Contents(studied / "out")).answers[0]
    answer.contents.influence.ablations["1"].__dict__["simplest"] = Simplest(
        {"x": "0.3", "mode": "a", "idle": "1", "asleep_0": "2"}, ["x"], 0.93, 0.8, 1.1, 20, False
    )
    shown = list(flattened(first_screen.blocks(answer)))
    assert any(
        "93 % of the gain (at least 80 %), make only 1" in vars(b).get("text", "") for b in shown
    )
    assert Command("With only those changes", "x=0.3 mode=a idle=1 asleep_0=2") in shown
    assert answer.simplest.endswith("That switches on asleep_0 = 2.")


def test_an_interval_that_was_cut_is_said_to_be():
    rows = pd.DataFrame({"low": [0.1, 0.0, -0.02], "high": [0.3, 0.5, 0.01]})
    rows["verdict"] = ["worse", "worse", "same"]
    assert cut_ends(rows[:1], 0.02) == ""
    assert "at 0" in cut_ends(rows[:2], 0.02) and "tolerance" in cut_ends(rows, 0.02)
