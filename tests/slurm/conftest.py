"""A Slurm of one node, inside the namespaces of scripts/with-slurm.sh."""

import os
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest

from tests.slurm.commands import queued, slurm_says, wait_until
from tests.support import BIN, write


def configuration(home):
    settings = {
        "ClusterName": "tests",
        "SlurmUser": "root",
        "SlurmctldHost": "localhost(127.0.0.1)",
        "AuthInfo": f"socket={home}/munge.socket",
        "StateSaveLocation": home / "controller",
        "SlurmctldPidFile": home / "controller.pid",
        "SlurmdSpoolDir": home / "node",
        "SlurmdPidFile": home / "node.pid",
        "MailProg": "/bin/true",
        # It needs no control groups, and still kills what is left of a job once its script has ended.
        "ProctrackType": "proctrack/pgid",
        # Jobs share the node by the CPU, and it claims more of those than the machine may have.
        "SelectType": "select/cons_tres",
        "SelectTypeParameters": "CR_CPU",
        "SlurmdParameters": "config_overrides",
        "SchedulerParameters": "sched_interval=1,batch_sched_delay=0",
        # For a machine that is busy with other work.
        "MessageTimeout": 60,
        "BatchStartTimeout": 120,
        "NodeName": "localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=1000",
    }
    lines = [f"{name}={value}" for name, value in settings.items()]
    lines += [
        "PartitionName=normal Nodes=ALL Default=YES",
        "PartitionName=short Nodes=ALL MaxTime=5",
    ]
    return "\n".join(lines) + "\n"


@pytest.fixture(scope="session")
def daemons():
    if "VRPTUNE_SLURM_SANDBOX" not in os.environ:
        pytest.skip("`make test-slurm` runs these")
    assert [name for _, name in socket.if_nameindex()] == ["lo"]
    with ExitStack() as stack:
        # A socket's path must be short, and munge wants its folder open to all.
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        home.chmod(0o755)
        patch = stack.enter_context(pytest.MonkeyPatch.context())
        patch.setenv("SLURM_CONF", str(write(home / "slurm.conf", configuration(home))))
        patch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
        for name in ("controller", "node"):
            (home / name).mkdir()

        def start(*words):
            """In the foreground, so that it is our child and its id cannot go stale."""
            daemon = stack.enter_context(subprocess.Popen(words))
            stack.callback(daemon.terminate)

        slurm_says("mungekey", "--create", f"--keyfile={home}/munge.key")
        files = (f"--{kind}-file={home}/munge.{kind}" for kind in ("key", "pid", "seed"))
        start("munged", "--foreground", f"--socket={home}/munge.socket", *files)
        wait_until((home / "munge.socket").exists)
        start("slurmctld", "-D")
        start("slurmd", "-D", "-N", "localhost")
        wait_until(lambda: "idle" in slurm_says("sinfo", check=False))
        yield


@pytest.fixture
def project(daemons, tmp_path, monkeypatch):
    """The current folder, whose name the tables have. The test leaves no job behind."""
    (folder := tmp_path / "with space/project").mkdir(parents=True)
    monkeypatch.chdir(folder)
    monkeypatch.setenv("XDG_STATE_HOME", str(folder / "state"))
    yield folder
    slurm_says("scancel", "--user=root")
    wait_until(lambda: not queued())
