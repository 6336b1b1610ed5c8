import importlib
import json
import math
import os
import subprocess
import sys
import threading
import time
from contextlib import ExitStack

import psutil
import pytest

import vrptune
from tests.support import TINY, cli, command, stored_runs, wait_for, write
from tests.tuning.execution.test_faults import alive
from tests.tuning.execution.test_keeping import runs_of
from tests.tuning.in_process import SPACE
from vrptune.tuning.execution.cluster import ClusterPool
from vrptune.tuning.execution.workers import TimeIsUpError, open_workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget
from vrptune.tuning.targets.runner import RunnerTarget

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def cluster(tmp_path):
    """The address of a real scheduler, and a way to add workers to it."""
    import distributed

    with ExitStack() as stack:

        def start(role, *arguments, **env):
            words = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
            # With no PATH a worker has no R either.
            process = subprocess.Popen(
                words, cwd=tmp_path, env=os.environ | {"PATH": ""} | env, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        def add_workers(count, **env):
            workers = [
                start("worker", address, "--nthreads", "1", "--no-nanny", **env)
                for _ in range(count)
            ]
            with distributed.Client(address) as client:
                client.wait_for_workers(count, timeout=120)
            return workers

        file = tmp_path / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_for(lambda: file.exists() and file.read_text().endswith("}"))
        address = json.loads(file.read_text())["address"]
        yield address, add_workers


@pytest.mark.long  # the adaptive cluster below loses a worker too
@pytest.mark.usefixtures("with_r")
def test_losing_a_worker_mid_race_changes_nothing(cluster, tmp_path):
    (address, add_workers), line = (
        cluster,
        ("tune", "hybrid-C", *TINY, "--budget", 200, "--work", 0.01),
    )
    victim, _ = add_workers(2)
    with subprocess.Popen(command(*line, "--cluster", address, "-o", tmp_path / "far")) as process:
        wait_for(lambda: len(stored_runs(tmp_path / "far")) > 20)
        victim.kill()
        at_the_kill = len(stored_runs(tmp_path / "far"))
        assert process.wait(180) == 0
    cli(*line, "-o", tmp_path / "near")
    assert at_the_kill < len(stored_runs(tmp_path / "far"))
    assert (tmp_path / "far/elites.csv").read_text() == (tmp_path / "near/elites.csv").read_text()


def test_a_worker_with_other_versions_is_refused_by_name_whenever_it_joins(cluster, tmp_path):
    address, add_workers = cluster
    pretend = "import platform, vrptune\nvrptune.__version__ = '0.1'\n"
    pretend += "platform.python_version_tuple = lambda: ('3', '99', '0')\n"
    write(tmp_path / "old/sitecustomize.py", pretend)
    refusal = (
        r"worker tcp://127\.0\.0\.1:\d+ on \S+ is refused: its Python is 3\.99 .* vrptune is 0\.1 "
    )
    with open_workers(None, address) as workers:
        add_workers(1, PYTHONPATH=str(tmp_path / "old"))
        with pytest.raises(vrptune.VrptuneError, match=refusal):
            workers.unstored(runs_of(lambda configuration: 1, 1))
    with pytest.raises(vrptune.VrptuneError, match=refusal):
        ClusterPool(address)


def test_workers_get_a_functions_modules_anew_and_keep_its_time_limit(
    cluster, tmp_path, monkeypatch
):
    address, add_workers = cluster
    add_workers(1)
    monkeypatch.syspath_prepend(tmp_path / "mine")
    write(
        tmp_path / "mine/kiln/__init__.py",
        "def cost(_, instance, seed):\n from .heat import f; return f(seed)",
    )
    found = []
    with open_folder(tmp_path / "out") as folder:
        for body in ("1", "22", "time.sleep(60)"):
            write(tmp_path / "mine/kiln/heat.py", f"import time\nf = lambda seed: {body}")
            importlib.invalidate_caches()
            target = FunctionTarget(2).prepared(SPACE, importlib.import_module("kiln").cost)
            with open_workers(None, address) as workers:
                run = Run(target, {}, target.instance("1"), 1, may_time_out=True)
                workers.start(folder.store, [run], urgent=True)
                found += workers.outcomes(folder.store, [run])
    del sys.modules["kiln"]
    assert [(o.cost, o.timed_out) for o in found] == [(1, False), (22, False), (math.inf, True)]


def test_an_adaptive_cluster_starts_from_none_and_tells_when_its_workers_go(tmp_path, caplog):
    import distributed

    def gated(configuration, instance, seed):
        (tmp_path / f"begun-{seed}").touch()
        while not (tmp_path / "open").exists():
            time.sleep(0.05)
        return seed

    target = FunctionTarget().prepared(SPACE, gated)
    runs = [Run(target, {}, target.instance("1"), seed) for seed in range(4)]
    local = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=0, processes=False, protocol="tcp", **local) as cluster,
        open_folder(tmp_path / "out") as folder,
        open_workers(None, cluster.scheduler_address) as workers,
    ):
        workers.start(folder.store, runs, urgent=False)
        assert workers.size == 0 and "no worker yet" in caplog.text
        cluster.scale(1)
        wait_for(lambda: workers.size == 1 and list(tmp_path.glob("begun-*")))
        cluster.sync(
            cluster.scheduler.remove_worker, *cluster.scheduler.workers, stimulus_id="gone"
        )
        wait_for(lambda: "lost 1 of its workers: none is left" in caplog.text)
        (tmp_path / "open").touch()
        cluster.scale(0)
        cluster.adapt(minimum=0, maximum=2, interval="100ms")
        assert [outcome.cost for outcome in workers.outcomes(folder.store, runs)] == [0, 1, 2, 3]


@pytest.fixture
def one_worker():
    """The address of a scheduler in this process."""
    import distributed

    http = {"dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        **{"n_workers": 1, "threads_per_worker": 1, "processes": False, "protocol": "tcp"},
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address="127.0.0.1:0",
        scheduler_kwargs=http,
    ) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("by_the_deadline", [True, False])
def test_runs_that_are_given_up_end_or_never_begin(one_worker, tmp_path, by_the_deadline):
    script = '#!/bin/sh\n[ "$3" = 9 ] && echo 9 && exit\necho $$ >> begun\nexec sleep 60\n'
    (runner := write(tmp_path / "runner", script)).chmod(0o755)
    target, begun = (
        RunnerTarget(str(runner), str(tmp_path), switches={}),
        write(tmp_path / "begun", ""),
    )
    *given_up, last = (Run(target, {}, target.instance("1"), seed) for seed in range(10))
    with open_folder(tmp_path / "out") as folder:
        with open_workers(None, one_worker) as workers:
            workers.start(folder.store, given_up, urgent=True)
            wait_for(begun.read_text)
            program = psutil.Process(int(begun.read_text()))
            if by_the_deadline:
                workers.deadline = 0
                with pytest.raises(TimeIsUpError):
                    workers.outcomes(folder.store, given_up)
                wait_for(lambda: not alive([program]), 30)
        wait_for(lambda: not alive([program]), 30)
    with open_workers(None, one_worker) as workers:
        assert workers.unstored([last])[0].cost == 9
    assert len(begun.read_text().split()) == 1


def test_a_run_that_crashes_its_process_is_named_and_leaves_the_worker(one_worker):
    crash, sound = runs_of(lambda configuration, instance, seed: seed or os._exit(3), 2)
    with open_workers(None, one_worker) as workers:
        with pytest.raises(vrptune.VrptuneError, match="failed twice: its worker exited with 3"):
            workers.unstored([crash])
        assert workers.unstored([sound])[0].cost == 1


def test_the_client_is_not_closed_while_a_result_is_fetched(one_worker, monkeypatch):
    """Dask would never answer that thread, and the process could not exit."""
    import distributed

    fetching, closed, events = threading.Event(), threading.Event(), []
    close = distributed.Client.close

    def slow_result(_):
        fetching.set()
        closed.wait(1)
        events.append("fetched")

    def noted_close(client, **options):
        events.append("closed")
        closed.set()
        return close(client, **options)

    pool = ClusterPool(one_worker)
    monkeypatch.setattr(distributed.Future, "result", slow_result)
    monkeypatch.setattr(distributed.Client, "close", noted_close)
    first, second = (pool.submit(run, True) for run in runs_of(lambda configuration: 1, 2))
    assert fetching.wait(60)
    pool.close()
    wait_for(lambda: first.done() and second.done(), 30)
    assert events[:2] == ["fetched", "closed"] and events.count("fetched") == 1


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"queue": "normal"}, "go with --cluster slurm"),
        ({"cluster": "slurm", "queue": "two words"}, "must name a partition"),
        ({"cluster": "slurm", "worker_time": 30}, "under a minute; give a unit"),
        ({"cluster": "slurm", "worker_time": "soon"}, "--worker-time must be as"),
        ({"cluster": "slurm", "worker_time": "1-12:00:00"}, "needs `sbatch`"),
        ({"cluster": 8786}, "must be 'slurm' or an address"),
    ],
)
def test_a_wrong_request_for_slurm_is_refused(tmp_path, monkeypatch, given, message):
    monkeypatch.setenv("PATH", "")
    with pytest.raises(vrptune.InputError, match=message):
        vrptune.study(tmp_path, space={"x": (0.0, 1.0)}, target=lambda own: 1, runs=20, **given)
