"""The variants of `--preset paper` retune in one space."""

from concurrent.futures import CancelledError, ThreadPoolExecutor

import pandas as pd
import pytest

import vrptune
from tests.tuning.report.test_boxplots import study_of
from vrptune.tuning.analysis.shared_reduction import shared_reduction
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.space import Parameter, Space
from vrptune.tuning.study.pooling import VerdictPool


def test_what_holds_around_most_elites_decides_the_space_of_each():
    def verdicts(rate, idle):
        effects = {"rate": rate, "idle": dict.fromkeys(idle, 0)}
        return study_of(effects, noise=0.0005).neighbourhoods["1"].record

    records = [
        verdicts({"b": 0, "a": 0.2, "c": 0, "d": 0.2}, "xyz"),
        verdicts({"b": 0, "a": 0.2, "c": 0, "d": 0}, "yxz"),
        verdicts({"a": 0, "b": 0, "c": 0, "d": 0}, "yxz"),
    ]
    space = Space((Parameter("rate", "", "o", (*"abcd",)), Parameter("idle", "", "c", (*"xyz",))))
    reductions = [
        shared_reduction(Rules(space, None), records, [own.elites["1"]]) for own in records
    ]
    for reduction in reductions:
        assert [decision.new for decision in reduction.decisions] == ["b, c, d", "y"]
        assert reduction.initial == [{"rate": "b", "idle": "y"}]


def test_members_wait_for_each_other_unless_the_study_stops():
    whole, stopped = VerdictPool("ab"), VerdictPool("ab")
    with ThreadPoolExecutor(2) as threads:
        waiting = [threads.submit(pool.exchange, "b", "of b") for pool in (whole, stopped)]
        assert whole.exchange("outsider", "its own") == []
        whole.give("a", "of a")
        stopped.abandon()
    assert waiting[0].result() == ["of a", "of b"]
    with pytest.raises(CancelledError):
        waiting[1].result()


@pytest.mark.usefixtures("with_r")
def test_the_preset_writes_the_papers_tables_with_a_column_for_each_variant(tmp_path, monkeypatch):
    def read(name):
        return pd.read_csv(tmp_path / "out" / name, dtype=str)

    monkeypatch.chdir(tmp_path)
    small = {"budget": 60, "count": 1, "work": 0.001, "seeds": 1, "jobs": 1}
    vrptune.study("out", preset="paper", variants=["fbd2", "bd1"], categories=["R"], **small)
    for stem, ending in (("elites", ""), ("reduced-elites", "-reduced")):
        table = read(f"{stem}-R.csv").set_index("parameter")
        assert list(table) == ["fbd2", "bd1"]
        assert "Parameter & fbd2 & bd1" in (tmp_path / f"out/{stem}-R.tex").read_text()
        for variant, column in table.items():
            assert column.to_dict() == read(f"{variant}-R{ending}/elites.csv").iloc[0, 1:].to_dict()
    shared = read("shared-space.csv").set_index("parameter")
    assert shared.loc["p_local_search", "published"] == "0.10, 0.20, 0.30"
    assert all(" 2 elites" in reason for reason in shared["reason"])
    for variant in ("fbd2", "bd1"):
        assert list(read(f"{variant}-R/reduction.csv")["new"]) == list(shared["ours"])
