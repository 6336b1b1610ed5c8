"""Each way to use Slurm gives the tables that local workers give."""

import re
import socket
import ssl
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, build_opener

import pandas as pd
import psutil
import pytest

import vrptune
from tests.slurm.commands import queued, slurm_says, wait_until
from tests.support import RUNNER, cli, command, own_scenario, stored_runs, tables, write
from tests.test_manual import blocks

pytestmark = [pytest.mark.slurm, pytest.mark.usefixtures("with_r")]

STUDY = "study", "scenario.txt", "--runs", 200, "-o", "out"
# While the folder has a file `hold`, runs after the sixtieth wait, and note their job.
HELD = RUNNER.replace(
    "\n",
    """
echo "$SLURM_JOB_ID" >> calls
if [ -e hold ] && [ "$(wc -l < calls)" -gt 60 ]; then
  echo "$SLURM_JOB_ID $$" >> held
  while [ -e hold ]; do sleep 0.2; done
fi
""",
    1,
)
SUBMIT = '#!/bin/sh\nsbatch --parsable --output="cost-$1-$2-$3" --error=/dev/null ./program "$@"\n'


@pytest.fixture(scope="module")
def local_tables(tmp_path_factory):
    own_scenario(folder := tmp_path_factory.mktemp("local") / "project", runner=HELD)
    cli(*STUDY, "--jobs", 2, cwd=folder)
    assert len(stored_runs(folder / "out")) > 150
    return answer_in(folder / "out")


def answer_in(folder):
    found = {name: table for name, table in tables(folder).items() if "/" not in name}
    assert {"elites.csv", "history.csv"} <= found.keys()
    return found


def lines(name):
    return Path(name).read_text().splitlines() if Path(name).exists() else []


def printed(start):
    (block,) = (own for own in blocks("docs/clusters.md", "sh") if own.startswith(start))
    return block


@contextmanager
def started(*arguments):
    with subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def held_runs(process, count):
    """The job and the process of each."""
    wait_until(lambda: len(lines("held")) >= count or process.poll() is not None)
    assert process.poll() is None, process.stderr.read()
    return [(job, psutil.Process(int(pid))) for job, pid in map(str.split, lines("held"))]


def has_ended(process):
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


def test_the_manuals_line_for_workers_in_jobs(project, local_tables):
    own_scenario(project, runner=HELD)
    slurm_says("sh", "-ec", printed("vrptune study"))
    assert answer_in(project / "out") == local_tables
    assert all(lines("calls")), "a run was made outside a job"
    wait_until(lambda: not queued())
    assert not list(project.glob("slurm-*")) and not list(project.rglob("*.pem"))
    assert len(blocks("docs/clusters.md", r"\w+")) == 2, "a block that no test runs"


def test_the_manuals_job_is_ended_by_its_time_limit_and_resumed(project, local_tables):
    own_scenario(project, runner=HELD)
    script = write(project / "study.sh", printed("#!"))
    (project / "hold").touch()
    job = slurm_says("sbatch", "--parsable", script)
    wait_until(lambda: lines("held"))
    reach_time_limit(job)
    assert "DUE TO TIME LIMIT" in (said := Path(f"slurm-{job}.out").read_text())
    assert "stopped" in said and "Traceback" not in said
    assert not pd.read_csv("out/best.csv")["validated"][0] and Path("out/report.html").exists()
    assert len(kept := stored_runs(project / "out")) == len(lines("calls")) - len(lines("held"))
    (project / "hold").unlink()
    slurm_says("sbatch", "--wait", script)
    assert kept.items() <= stored_runs(project / "out").items()
    assert answer_in(project / "out") == local_tables


def test_a_script_that_ends_at_the_signal_still_leaves_the_best_so_far(project):
    """Without `exec` the shell dies first, and Slurm then kills the study at once."""
    own_scenario(project, runner=HELD)
    script = write(project / "study.sh", printed("#!").replace("exec ", "") + "echo done\n")
    (project / "hold").touch()
    job = slurm_says("sbatch", "--parsable", script)
    wait_until(lambda: lines("held"))
    reach_time_limit(job)
    assert not pd.read_csv("out/best.csv")["validated"][0]


def reach_time_limit(job):
    slurm_says("scontrol", "update", f"JobId={job}", "TimeLimit=1")
    wait_until(lambda: not queued())
    assert queued("--states=TIMEOUT", f"--jobs={job}") == [job]


def test_a_workers_job_is_cancelled_in_mid_study_and_replaced(project, local_tables):
    own_scenario(project, runner=HELD)
    (project / "hold").touch()
    with started(*STUDY, "--cluster", "slurm", "--jobs", 2) as study:
        (job, run), *_ = held_runs(study, 1)
        slurm_says("scancel", job)
        wait_until(lambda: has_ended(run) and job not in queued() and len(queued()) == 2)
        (project / "hold").unlink()
        said = study.stderr.read()
        assert study.wait() == 0, said
    assert "lost 1 of its workers" in said and "Traceback" not in said
    assert answer_in(project / "out") == local_tables


def test_only_its_owner_gets_in_and_a_signal_ends_all_its_jobs(project):
    own_scenario(project, runner=HELD)
    (project / "hold").touch()
    with started(*STUDY, "--cluster", "slurm", "--jobs", 1, "--worker-time", "90m") as study:
        ((job, run),) = held_runs(study, 1)
        assert slurm_says("squeue", "--noheader", "--format=%l") == "1:30:00"
        (key,) = project.rglob("key.pem")
        assert key.stat().st_mode & 0o77 == key.parent.stat().st_mode & 0o77 == 0
        secret = key.read_text().splitlines()[5]
        script = slurm_says("scontrol", "write", "batch_script", job, "-")
        (worker,) = (p for p in run.parents() if "distributed.cli.dask_worker" in p.cmdline())
        logs = [path.read_text() for path in key.parent.glob("*.log")]
        assert logs and secret not in "".join([script, *logs, *worker.environ().values()])
        ports = {
            own.laddr.port
            for process in (psutil.Process(study.pid), worker)
            for own in process.net_connections()
            if own.status == psutil.CONN_LISTEN
        }
        assert sorted(map(answer_to_a_stranger, ports)) == ["no key"] * 2 + ["no page"] * 2
        study.terminate()
        assert study.wait() == 130 and "Traceback" not in study.stderr.read()
    wait_until(lambda: has_ended(run) and not queued())
    assert not key.exists()


def answer_to_a_stranger(port):
    """What one of the study's own ports says to a client without the key."""
    try:
        build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/health", timeout=60)
    except HTTPError as refusal:
        return "no page" if refusal.code == 404 else refusal.code
    except OSError:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        # In TLS 1.3 the handshake ends before the server judges its client. Without TLS this raises.
        with context.wrap_socket(socket.create_connection(("127.0.0.1", port), 60)) as tls:
            with suppress(ssl.SSLError, ConnectionError):
                if tls.recv(1):
                    return "a greeting"
            return "no key"
    return "a page"


def test_a_function_from_python(project):
    def cost(configuration, instance, seed):
        return instance + (configuration["x"] - 0.3) ** 2 + seed % 7 / 1000

    given = {
        "space": {"x": (0.0, 1.0)},
        "target": cost,
        "instances": [1, 2, 3],
        "runs": 60,
        "jobs": 1,
    }
    vrptune.study("far", cluster="slurm", queue="short", worker_time=300, **given)
    vrptune.study("near", **given)
    assert answer_in(project / "far") == answer_in(project / "near")
    wait_until(lambda: not queued())


@pytest.mark.parametrize(
    ("options", "python", "status", "message"),
    [
        (("--queue", "absent"), "", 2, "refused a worker's job: .*[Ii]nvalid partition"),
        (("--queue", "short"), "", 2, "allows no job of 60 minutes; give a --worker-time"),
        ((), "/no/python", 1, "3 workers' jobs have ended(?s:.*)/no/python: No such file"),
    ],
)
def test_workers_that_can_never_start_are_not_waited_for(
    project, monkeypatch, options, python, status, message
):
    own_scenario(project)
    monkeypatch.setenv("DASK_JOBQUEUE__SLURM__PYTHON", python)
    line = *STUDY, "--cluster", "slurm", "--jobs", 1, *options
    assert re.search(message, cli(*line, status=status, timeout=600).stderr)
    wait_until(lambda: not queued())


@pytest.mark.parametrize("verb", ["tune", "study"])
def test_batchmode_queues_several_jobs_at_once(project, tmp_path, verb):
    direct = '#!/bin/sh\n./program "$@" > "cost-$1-$2-$3"\n'
    gated = RUNNER.replace("\n", "\nwhile [ -e hold ]; do sleep 0.2; done\n", 1)
    near, line = tmp_path / "project", (verb, "scenario.txt", "--runs", 60, "-o", "out")
    for folder, mode, runner in ((project, 'batchmode = "slurm"', SUBMIT), (near, "", direct)):
        own_scenario(folder, f'targetEvaluator = "./judge"\n{mode}', runner)
        write(folder / "program", gated).chmod(0o755)
        write(folder / "judge", '#!/bin/sh\ncat "cost-$1-$2-$3"\n').chmod(0o755)
    (project / "hold").touch()
    with started(*line) as process:
        wait_until(lambda: len(queued()) >= 3 or process.poll() is not None)
        (project / "hold").unlink()
        said = process.stderr.read()
        assert process.wait() == 0, said
    cli(*line, cwd=near)
    assert answer_in(project / "out") == answer_in(near / "out")
