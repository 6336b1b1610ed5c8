import importlib
import math
import random
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

import vrptune
from tests.support import write
from tests.tuning.in_process import SPACE, experiments_in
from vrptune.tuning.execution.experiments import Request
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.from_python.space import space_of
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.returned import outcome_of


@contextmanager
def real_worker(folder):
    """Yields a way to make one run of a function."""
    with open_folder(folder) as opened, open_workers(1, None) as workers:

        def run(function, limit=math.inf, may_time_out=False):
            target = FunctionTarget(limit).prepared(SPACE, function)
            made = Run(target, {"x": "0.5"}, target.instance("1"), 1, may_time_out=may_time_out)
            workers.start(opened.store, [made], urgent=True)
            return workers.outcomes(opened.store, [made])[0]

        yield run


def test_a_time_limit_ends_the_run_and_is_no_answer_for_a_longer_one(tmp_path):
    def slow(*_):
        time.sleep(1.5)
        return 7

    with real_worker(tmp_path) as run:
        with pytest.raises(vrptune.VrptuneError, match=r"did not finish in 0.1 s.*\ncommand: slow"):
            run(slow, 0.1)
        stopped = run(slow, 0.1, may_time_out=True)
        assert (stopped.timed_out, stopped.cost, stopped.seconds) == (True, math.inf, 0.1)
        assert run(slow, 10**7, may_time_out=True).cost == 7


def test_prints_arrive_and_a_fault_shows_the_users_own_lines(tmp_path, capfd, monkeypatch):
    def lookup():
        print("trying")
        return [][1]

    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with real_worker(tmp_path) as run, pytest.raises(vrptune.VrptuneError) as caught:
        run(lambda *_: lookup())
    assert capfd.readouterr().out == "trying\n" * 2
    assert "in lookup\n    return [][1]" in str(caught.value)
    assert "function.py" not in str(caught.value).replace("test_function.py", "")


OVEN = """
import threading, numpy, pkg.far
DATA, LOCK, SESSION = numpy.zeros(2), threading.Lock(), None
class Shelf:
    height = 0
def helper():
    return 0
def cost(*_):
    import late
    with LOCK:
        own = DATA.sum() + Shelf.height + helper() + cost.more + bool(SESSION) / 2
    return own + pkg.far.DATA + late.DATA + getattr(pkg, "by" + "name".upper())
cost.more = 0
"""


@pytest.fixture
def oven(tmp_path, monkeypatch):
    files = {"oven": OVEN, "late": "DATA = 0", "pkg/__init__": "byNAME = 0", "pkg/far": "DATA = 0"}
    for name, source in files.items():
        write(tmp_path / f"{name}.py", source)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("oven")
    for name in ("oven", "late", "pkg", "pkg.far"):
        sys.modules.pop(name, None)


def test_what_the_caller_has_put_into_its_modules_reaches_the_worker(tmp_path, oven):
    oven.DATA[0], oven.Shelf.height, oven.helper, oven.cost.more = 1, 2, lambda: 4, 8
    oven.pkg.far.DATA, importlib.import_module("late").DATA, oven.pkg.byNAME = 16, 32, 64
    with real_worker(tmp_path / "out") as run:
        assert run(oven.cost).cost == 127
        oven.DATA = SimpleNamespace(lock=threading.Lock())
        with pytest.raises(vrptune.VrptuneError, match=r"oven\.DATA is not what importing oven"):
            run(oven.cost)


def test_a_module_that_is_edited_before_a_worker_imports_it_is_refused(tmp_path, oven):
    target = FunctionTarget().prepared(SPACE, oven.cost)
    write(tmp_path / "oven.py", OVEN.replace("return 0", "return 10"))
    with open_workers(1, None) as workers, pytest.raises(vrptune.VrptuneError, match="was edited"):
        workers.unstored([Run(target, {}, target.instance("1"), 1)])


def test_a_run_repeats_in_another_worker_whatever_generator_it_draws_from(tmp_path):
    def cost(*_):
        return gauss(0, 1) + rand() + np.random.normal() + hash("text") % 1000

    gauss, rand, found = random.gauss, np.random.rand, set()
    for name in "ab":
        random.seed(name), np.random.seed(ord(name))
        with real_worker(tmp_path / name) as run:
            found.add(run(cost).cost)
    assert len(found) == 1


SCRIPT = """
from functools import cache, lru_cache

@cache
def steps(n):
    return 1 + steps(n - 1) if n else 0

class Oven:
    @lru_cache(maxsize=3)
    def heat(self):
        return steps(5)

def cost(*_):
    return Oven().heat() + 10 * Oven.heat.cache_info().maxsize
"""


def test_cached_helpers_of_a_script_or_a_function_reach_the_worker(tmp_path):
    @cache
    def local():
        return 4

    script, root = {"__name__": "__main__"}, cache(math.sqrt)
    exec(SCRIPT, script)
    with real_worker(tmp_path) as run:
        assert run(script["cost"]).cost == 35
        assert run(lambda *_: root(local())).cost == 2


POOLED = """
import multiprocessing, sys
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.space import Space
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget

def power(x):
    return x ** int(sys.argv[1])

def cost(configuration, method):
    with multiprocessing.get_context(method).Pool(1) as pool:
        return pool.apply(power, [2])

if __name__ == "__main__":
    target = FunctionTarget().prepared(Space(()), cost)
    runs = [Run(target, {}, target.instance(method), 1) for method in ("fork", "spawn")]
    with open_workers(1, None) as workers:
        print([outcome.cost for outcome in workers.unstored(runs)])
"""


def test_a_scripts_function_may_start_a_pool_of_processes(tmp_path):
    line = [sys.executable, write(tmp_path / "script.py", POOLED), "3"]
    assert subprocess.check_output(line, text=True, timeout=120) == "[8.0, 8.0]\n"


def test_no_run_sees_what_another_did_to_a_category(tmp_path):
    def cost(configuration):
        if configuration["stopper"] is plain:
            return 0
        configuration["stopper"].calls += 1
        return configuration["stopper"].calls

    plain = SimpleNamespace()
    space = space_of({"stopper": [SimpleNamespace(calls=0), plain]})
    target = FunctionTarget().prepared(space, cost)
    texts = space["stopper"].domain * 3
    runs = [Run(target, {"stopper": own}, target.instance("1"), k) for k, own in enumerate(texts)]
    with open_workers(1, None) as workers:
        assert [outcome.cost for outcome in workers.unstored(runs)] == [1, 0] * 3


@pytest.mark.parametrize("returned", [np.array([2.0]), [[2]], {"cost": 2}, np.float32(2)])
def test_a_cost_may_be_wrapped(returned):
    assert outcome_of(returned, 0).cost == 2


@pytest.mark.parametrize("returned", [None, math.nan, [[1, math.nan]]])
def test_no_number_is_told_how_to_reject(tmp_path, returned):
    with (
        experiments_in(tmp_path, lambda *_: returned) as (experiments, _),
        pytest.raises(vrptune.VrptuneError, match="to reject a configuration, give Inf"),
    ):
        experiments.run("one", [Request({"x": "1"}, experiments.instances[0], 1)])


@pytest.mark.parametrize("rejection", [math.inf, [[math.inf, math.inf]]])
def test_inf_rejects_where_fronts_are_given_even_all_the_first_pilots(tmp_path, rejection):
    def front(configuration, instance, seed):
        return rejection if seed <= 6 else [[1, 2], [2, 1]]

    with experiments_in(tmp_path, front) as (experiments, _):
        found = experiments.run("one", [Request({}, experiments.instances[0], n) for n in (1, 9)])
    assert [result.status for result in found] == ["failed", "measured"]
    assert found[1].cost == pytest.approx(-(1.001**2 - (1 / 1.4) ** 2))


def test_an_objective_of_optuna_s_is_told_what_it_gets(tmp_path):
    with (
        experiments_in(tmp_path, lambda trial: trial.suggest_float("x", 0, 1)) as (experiments, _),
        pytest.raises(vrptune.VrptuneError, match=r"write configuration\[NAME\] for suggest_float"),
    ):
        experiments.run("any", [Request({"x": "1"}, experiments.instances[0], 1)])
