"""`maximize=True`."""

import math
import random
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

import vrptune
from tests.support import own_scenario, stock_irace
from vrptune.tuning.report.terminal import summary

SPACE = {"x": (0.0, 1.0), "k": ["a", "b"]}
# The columns that change their sign, the ends of intervals first.
ENDS = {"low": "high", "difference_low": "difference_high"}
SIGNED = "cost cost_against cost_before change difference mean mean_against predicted".split()  # noqa: SIM905


def signed(sign, configuration, instance, seed):
    if configuration["x"] > 0.95:
        return -sign * math.inf
    noise = random.Random(f"{configuration} {instance} {seed}").gauss(0, 0.004)
    return sign * (
        70 + instance - (configuration["x"] - 0.3) ** 2 - (configuration["k"] == "b") + noise
    )


def study(out, sign=1, **more):
    given = {"space": SPACE, "instances": [1, 2], "default": {"x": 0.9, "k": "b"}, "runs": 160}
    given |= {"target": partial(signed, sign), "maximize": sign > 0, "jobs": 1}
    return vrptune.study(out, **given | more)


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    """A study of a score, and one of minus that; and what their callbacks have heard."""
    folder, heard = tmp_path_factory.mktemp("scores"), {1: [], -1: []}
    results = [
        study(folder / name, sign, callback=lambda runs, _, sign=sign: heard[sign].append(runs))
        for name, sign in (("up", 1), ("down", -1))
    ]
    return *results, *map(pd.concat, heard.values())


def assert_mirrored(up, down):
    mirrored = down.rename(columns=ENDS | {high: low for low, high in ENDS.items()})
    for name in {*SIGNED, *ENDS, *ENDS.values()} & set(mirrored):
        mirrored[name] = -mirrored[name]
    # Of negative costs, a change is not told as a share.
    kept = [name for name in up if name != "finding" and down[name].notna().any()]
    pd.testing.assert_frame_equal(up[kept], mirrored[kept], check_dtype=False)


def test_a_score_gets_the_runs_of_its_negative_and_every_table_has_its_sign(both):
    up, down, *heard = both
    assert up.best == down.best and up.best["k"] == "a"
    assert set(up.history["cost"].round(-1)) == {70, -math.inf}
    assert_mirrored(*heard)
    assert_mirrored(up.history, down.history)
    assert_mirrored(*(result.predict([{"x": 0.2}, {"k": "b"}]) for result in (up, down)))
    tables = [file.relative_to(up.report.parent) for file in up.report.parent.rglob("*.csv")]
    assert {"influence.csv", "validation.csv", "effects.csv"} <= {file.name for file in tables}
    for name in tables:
        assert_mirrored(*(pd.read_csv(result.report.parent / name) for result in (up, down)))


def test_the_words_are_of_a_score(both):
    folder = both[0].report.parent
    lines = "\n".join(summary(folder))
    assert re.search(r"Its mean score is 71\.5\d, and that of the default 70\.1\d: \+1\.3", lines)
    page = re.sub(r"(?s)<(style|script).*?</\1>|<[^>]+>", " ", both[0].report.read_text())
    for text in (lines, page, *(file.read_text() for file in folder.glob("*.tex"))):
        assert not re.search(r"[-\N{MINUS SIGN}]\$?(69|7[012])\.\d|\bcosts?\b|lowest|Lower", text)


def test_a_folder_keeps_its_direction(both):
    for result, sign, cure in zip(both, (-1, 1), ("give", "leave out"), strict=False):
        with pytest.raises(vrptune.InputError, match=f"{cure} --maximize"):
            study(result.report.parent, sign, more=20)
        pd.testing.assert_frame_equal(vrptune.history(result.report.parent), result.history)


def test_known_runs_keep_their_own_direction_and_a_table_takes_the_study_s(both, tmp_path):
    up, down = (result.report.parent for result in both[:2])
    both[0].history.rename(columns={"cost": "score"}).to_csv(tmp_path / "scores.csv")
    runs = []
    for number, known in enumerate([down, up, tmp_path / "scores.csv"]):
        with vrptune.session(
            tmp_path / str(number), space=SPACE, runs=20, maximize=True, known=known
        ) as session:
            session.tell(session.ask(), 70)  # the default's
            runs.append([trial.configuration for trial in iter(session.ask, None)])
    assert runs == [runs[0]] * 3
    assert any(made["k"] == "a" and abs(made["x"] - 0.3) < 0.05 for made in runs[0])


def test_a_session_is_told_scores(tmp_path):
    with vrptune.session(tmp_path, space={"x": (0.0, 1.0)}, runs=15, maximize=True) as session:
        while trial := session.ask():
            with pytest.raises(vrptune.InputError, match="give -Inf"):
                session.tell(trial, math.inf)
            session.tell(trial, trial.configuration["x"])
        assert session.best["x"] > 0.9
    runs = vrptune.history(tmp_path)
    assert runs["cost"].equals(runs["x"])


def test_influence_around_a_configuration_sees_a_higher_score_as_better(tmp_path):
    given = {"space": {"k": ["a", "b"]}, "around": {"k": "b"}, "maximize": True, "jobs": 1}
    effects = vrptune.influence(tmp_path, target=lambda c: 5 + (c["k"] == "a"), **given)
    assert effects[["verdict", "difference", "cost"]].to_numpy().tolist() == [["better", 1, 6]]


@pytest.mark.usefixtures("with_r")
def test_irace_races_a_runner_s_scores_and_its_own_tools_do_too(tmp_path):
    runner = '#!/bin/sh\nshift 4; echo "$2"\n'
    scenario = own_scenario(tmp_path / "own", runner=runner, parameters='x "--x " r (1, 2)\n')
    out, reduced = tmp_path / "out", tmp_path / "reduced"
    assert vrptune.tune(scenario, out, maximize=True)["x"].astype(float).min() > 1.7
    vrptune.influence(out, runs=60)
    vrptune.reduce(out, reduced)
    stock_irace(reduced, "--scenario", "scenario.txt")
    runs = vrptune.history(scenario.with_name("irace.Rdata"))
    assert np.allclose(runs["cost"], -runs["x"])
    vrptune.influence(reduced / "scenario.txt", tmp_path / "again", around="x=1.99", runs=30)
    for folder in (out, tmp_path / "again"):
        runs = vrptune.history(folder)
        assert np.allclose(runs["cost"], runs["x"])
    with pytest.raises(vrptune.InputError, match="irace minimised"):
        vrptune.influence(scenario.with_name("irace.Rdata"), tmp_path / "log", maximize=True)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"target": abs, "scenario": {"capping": True, "boundMax": 9}}, "capping"),
        ({"target": abs, "maximize": "yes"}, "True or False"),
        ({"command": "true {parameters}", "cost": "time"}, "--cost time"),
        ({"command": "true {parameters}", "time": 1, "penalty": 2}, "--penalty"),
        ({"space": None, "scenario": "fbd2-R-reduced"}, "does not apply"),
        ({"space": None, "preset": "quick"}, "does not apply"),
    ],
)
def test_what_cannot_be_maximised_is_refused(tmp_path, given, message):
    with pytest.raises(vrptune.InputError, match=message):
        vrptune.study(tmp_path / "out", **{"space": SPACE, "maximize": True} | given)
    assert not (tmp_path / "out").exists()
