"""`at_most=` and `at_least=`."""

import random
import re

import pandas as pd
import pytest

import vrptune
from tests.support import write
from vrptune.tuning.report.terminal import summary
from vrptune.tuning.search.model.policy import ModelSearch

SPACE = {"x": (0.0, 1.0), "k": ["a", "b"]}


def trade(configuration, instance, seed):
    """Each gain is paid for in size, but for that from k."""
    noise = random.Random(f"{configuration} {instance} {seed}").gauss(0, 0.002)
    cost = 2 - configuration["x"] + 0.01 * (configuration["k"] == "b") + noise
    return {"cost": cost, "size": 50 * instance * configuration["x"]}


def study(out, **more):
    given = {"space": SPACE, "instances": [1, 3], "default": {"x": 0.9, "k": "b"}, "runs": 60}
    return vrptune.study(out, **given | {"target": trade, "jobs": 1} | more)


def test_neither_a_default_nor_a_neighbour_past_the_limit_wins(tmp_path):
    heard = []
    result = study(
        tmp_path, at_most={"size": 50}, runs=200, callback=lambda _, best: heard.append(best)
    )
    assert 0.45 < result.best["x"] <= 0.5 and result.meets_limits
    assert max(best["x"] for best in heard if best["x"] != 0.9) <= 0.5
    (match,) = result.validation.itertuples()
    assert (match.verdict, match.size_mean_against) == ("worse", 90)
    assert match.size_mean == pytest.approx(100 * result.best["x"])
    better = result.effects.query("verdict == 'better' and parameter == 'x'")
    assert len(better) and not better["within_limits"].any()
    lines = " ".join(summary(tmp_path))
    assert re.search(
        r"mean size is \S+, and that of the default 90.00. It must be at most 50", lines
    )
    assert "does not meet the limits" in lines and "disasters" not in lines
    assert "but past a limit" in result.report.read_text()
    runs = result.history
    assert runs["size"].equals(50 * runs["instance"].astype(int) * runs["x"])

    eased = study(tmp_path, at_most={"size": 70}, runs=200, more=40)
    assert 0.6 < eased.best["x"] <= 0.7
    assert len(runs) < len(eased.history) <= len(runs) + 40


def test_the_simplest_configuration_keeps_a_change_that_only_the_limit_needs(tmp_path):
    def cost(c, instance, seed):
        noise = random.Random(f"{c} {seed}").gauss(0, 0.002)
        return {"cost": 2 - (c["k"] == "a") + noise, "size": 90 if c["form"] == "wide" else 10}

    space = {"k": ["a", "b"], "form": ["wide", "slim"]}
    given = {"space": space, "default": {"k": "b", "form": "wide"}, "target": cost, "runs": 200}
    result = study(tmp_path, at_most="size=50", **given)
    assert len(result.effects) and result.simplest == {"k": "a", "form": "slim"}


def test_that_nothing_meets_a_limit_is_said_first(tmp_path, caplog):
    result = study(tmp_path, at_least={"size": 150}, runs=30)
    assert result.best["x"] > 0.95 and not result.meets_limits
    first = "No configuration that was run meets the limit (size at least 150)."
    assert summary(tmp_path)[0].startswith(first) and first in caplog.text
    page = result.report.read_text()
    assert page.index(first) < page.index("Its switches")


def test_a_rival_within_the_limit_replaces_an_answer_that_is_past_it(tmp_path, monkeypatch):
    monkeypatch.setattr(ModelSearch, "candidates", lambda *_: [{"x": "0.8", "k": "a"}])
    result = study(tmp_path, at_most={"size": 50}, default={"x": 0.1, "k": "b"}, explain=0)
    assert result.best == {"x": 0.1, "k": "b"}
    assert "own choice was past a limit" in " ".join(summary(tmp_path))


def test_a_session_refuses_a_result_without_the_measure_and_its_best_keeps_the_limit(tmp_path):
    given = {"space": {"x": (0.0, 1.0)}, "runs": 40, "at_most": {"time": 0.005}}
    with vrptune.session(tmp_path, **given) as session:
        for _ in range(12):
            x = (trial := session.ask()).configuration["x"]
            with pytest.raises(
                vrptune.InputError, match="limit on time, but the run gave only size"
            ):
                session.tell(trial, {"cost": -x, "size": 1})
            session.tell(trial, {"cost": -x, "time": x / 100})
        best = session.best
    runs = vrptune.history(tmp_path)
    assert best["x"] == runs["x"][runs["x"] <= 0.5].max() < runs["x"].max()


def test_a_command_s_measures_and_score_come_from_its_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "fit", '#!/bin/sh\necho "nodes=$(($1 * 10)), hits $1"\n').chmod(0o755)
    given = {"command": "./fit {n}", "cost": r"hits (\d+)", "maximize": True, "runs": 20}
    measures = [r"size=nodes=(\d+)", "seconds=time"]
    result = vrptune.study(
        "out", space={"n": (1, 9)}, measure=measures, at_most=["size=60"], **given
    )
    assert result.best == {"n": 6}
    runs = pd.read_csv("out/history.csv")
    assert (runs["size"] == 10 * runs["cost"]).all() and runs["seconds"].between(0, 60).all()


COMMAND = {"target": None, "command": "true {parameters}", "instances": None}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"at_most": {"x": 1}}, "x is a parameter"),
        ({"at_most": {"cost": 1}}, "cost is a column"),
        ({"at_most": {"size": float("nan")}}, "size needs a finite number"),
        ({"at_most": ["size=1,depth=2"]}, "repeat the flag"),
        ({"at_most": ["size=1", "size=2"]}, "names size twice"),
        ({"at_least": 50}, "takes NAME=NUMBER"),
        ({"at_most": {"size": 1}, "at_least": {"size": 2}}, "at least 2 and at most 1"),
        ({"at_most": {"size": 1}, "method": "paper"}, "irace knows only the cost"),
        ({"measure": {"size": "s"}}, "goes with --command"),
        (COMMAND | {"at_most": {"size": 1}}, "--measure size=PATTERN"),
        (COMMAND | {"measure": {"size": "("}}, "--measure size is neither"),
        (COMMAND | {"measure": {"k": "k"}}, "k is a parameter"),
    ],
)
def test_a_wrong_limit_or_measure_is_refused_before_any_run(tmp_path, given, message):
    with pytest.raises(vrptune.InputError, match=message):
        study(tmp_path / "out", **given)
    assert not (tmp_path / "out").exists()


def test_a_study_with_a_limit_has_no_race_however_large_it_is(tmp_path):
    result = study(tmp_path, at_most={"size": 50}, runs=5000, callback=lambda *_: True)
    assert not list(tmp_path.rglob("irace*")) and set(result.history["stage"]) == {"model rounds"}


def test_a_mistyped_measure_stops_at_the_first_run_even_where_errors_reject(tmp_path):
    with pytest.raises(vrptune.VrptuneError, match="limit on sise, but the run gave only size"):
        study(tmp_path, at_most={"sise": 50}, on_error="reject")
