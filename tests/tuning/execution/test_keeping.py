"""A run that has ended is stored, whatever its study does meanwhile and however that ends."""

import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import closing, suppress

import pandas as pd
import psutil
import pytest

import vrptune
from tests.support import stored_runs, wait_for, write
from tests.tuning.in_process import SPACE
from vrptune.tuning.execution.dispatcher import Dispatcher, Yardstick
from vrptune.tuning.execution.workers import TimeIsUpError, Workers, open_workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.outcome import Outcome


class ByHand:
    """A pool whose runs end when the test says so."""

    size = 1

    def __init__(self):
        self.futures = []

    def submit(self, run, urgent):
        self.futures.append(future := Future())
        return future

    def end(self, *places):
        for place in places:
            self.futures[place].set_result(Outcome(0.0, cost=float(place)))


def runs_of(function, count):
    target = FunctionTarget().prepared(SPACE, function)
    return [Run(target, {}, target.instance("1"), seed) for seed in range(count)]


RUNS = runs_of(lambda configuration, instance, seed: seed, 4)


def test_runs_are_stored_while_nobody_waits_for_them(tmp_path):
    with open_folder(tmp_path) as folder:
        Workers(pool := ByHand()).start(folder.store, RUNS, urgent=False)
        for count, place in enumerate((3, 1), 1):
            pool.end(place)
            wait_for(lambda count=count: len(stored_runs(tmp_path)) == count, 30)


@pytest.mark.parametrize("ending", [KeyboardInterrupt, TimeIsUpError, ZeroDivisionError])
@pytest.mark.parametrize("in_a_wait", [False, True])
def test_every_way_out_stores_what_has_ended_and_withdraws_the_rest(
    tmp_path, monkeypatch, ending, in_a_wait
):
    monkeypatch.setattr("vrptune.tuning.execution.line._SECONDS_TO_GATHER", 600)
    workers = Workers(pool := ByHand())

    def leave():
        pool.end(1, 2)
        raise ending

    with pytest.raises(ending), open_folder(tmp_path) as folder:
        workers.start(folder.store, RUNS, urgent=False)
        workers.on_idle = leave
        workers.outcomes(folder.store, RUNS[:1]) if in_a_wait else leave()
    assert {key for _, key in stored_runs(tmp_path)} == {RUNS[1].key, RUNS[2].key}
    assert [future.cancelled() for future in pool.futures] == [True, False, False, True]


def test_runs_that_end_while_the_target_is_found_changed_are_not_stored(tmp_path):
    def look(_):
        if stored_runs(tmp_path):
            pool.end(1)
            raise vrptune.VrptuneError("it has changed")

    with pytest.raises(vrptune.VrptuneError, match="changed"), open_folder(tmp_path) as folder:
        dispatcher = Dispatcher(Workers(pool := ByHand()), folder.store, Yardstick(list))
        dispatcher.after_runs = look
        dispatcher.start("search", RUNS)
        pool.end(0)
        dispatcher.wait()
    assert [key for _, key in stored_runs(tmp_path)] == [RUNS[0].key]


def test_an_open_query_is_waited_for_by_name(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr("vrptune.tuning.history.store._SECONDS_A_TRY", 0.02)
    monkeypatch.setattr("vrptune.tuning.history.store._SECONDS_BEFORE_NOTICE", 0.1)
    workers = Workers(pool := ByHand())
    with (
        open_folder(tmp_path) as folder,
        closing(sqlite3.connect(folder.store.path, check_same_thread=False)) as reader,
    ):
        (query := reader.execute("SELECT name FROM sqlite_master")).fetchone()

        def close_when_told():
            with closing(query):
                wait_for(lambda: "has a query open" in caplog.text, 30)

        threading.Thread(target=close_when_told).start()
        workers.start(folder.store, RUNS, urgent=False)
        pool.end(0, 1, 2, 3)
        assert [own.cost for own in workers.outcomes(folder.store, RUNS)] == [0, 1, 2, 3]
    assert "has a query open" in caplog.text and "disk" not in caplog.text


def test_a_run_that_was_given_up_frees_its_worker(tmp_path):
    def first_one_hangs(configuration, instance, seed):
        (tmp_path / f"begun-{seed}").touch()
        return seed or threading.Event().wait(60)

    *given_up, last = runs_of(first_one_hangs, 3)
    with open_folder(tmp_path / "out") as folder, open_workers(1, None) as workers:
        workers.start(folder.store, given_up, urgent=True)
        wait_for((tmp_path / "begun-0").exists)
        (hung,) = (p for p in psutil.Process().children() if "execution.worker" in p.cmdline()[-1])
        workers.give_up(folder.store)
        wait_for(lambda: not hung.is_running(), 30)
        assert workers.unstored([last])[0].cost == 2
    assert not (tmp_path / "begun-1").exists()


def test_a_study_that_is_killed_with_all_its_processes_leaves_its_best_so_far(tmp_path):
    script = """import os, time, vrptune
calls = []
def cost(configuration):
    calls.append(0)
    time.sleep(600 * (len(calls) > 20))
    return configuration["x"]
vrptune.study("out", space={"x": (0.0, 1.0)}, target=cost, runs=60, jobs=1, target_version="1")
"""
    words = [sys.executable, write(tmp_path / "mine.py", script)]
    with subprocess.Popen(words, cwd=tmp_path) as study:
        try:
            wait_for((tmp_path / "out/best.csv").exists)
        finally:
            for process in (study, *psutil.Process(study.pid).children(recursive=True)):
                with suppress(psutil.NoSuchProcess):
                    process.kill()
    best = pd.read_csv(tmp_path / "out/best.csv")
    assert not best["validated"][0] and best["x"][0] in set(vrptune.history(tmp_path / "out")["x"])
