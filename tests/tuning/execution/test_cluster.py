import importlib
import json
import math
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

from tests.support import TINY, cli, command, stored_runs, wait_for, write
from tests.tuning.in_process import SPACE
from vrptune.tuning.execution.workers import open_workers
from vrptune.tuning.history.folder import open_folder
from vrptune.tuning.targets.base import Run
from vrptune.tuning.targets.function import FunctionTarget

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


def test_a_worker_with_another_version_is_refused(cluster, tmp_path):
    address, add_workers = cluster
    write(tmp_path / "old/sitecustomize.py", "import vrptune\nvrptune.__version__ = '0.1'\n")
    add_workers(1, PYTHONPATH=str(tmp_path / "old"))
    result = cli(
        "influence", "fbd2-R", "--count", 1, "--cluster", address, "-o", tmp_path / "out", status=1
    )
    assert "is refused: its vrptune is 0.1" in result.stderr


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
