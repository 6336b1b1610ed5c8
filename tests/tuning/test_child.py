import subprocess
import sys
from concurrent.futures import CancelledError

import pytest

from tests.support import wait_for, write
from vrptune.tuning.child import Child, ChildDiedError

SERVER = """
import os, tempfile
def serve(receive, send):
    while receive() != "die":
        send((os.getpid(), tempfile.mkdtemp()))
    os._exit(3)
"""
PARENT = """
import os
from vrptune.tuning.child import Child
child = Child("served", private_tmpdir=True)
print(child.ask("where")[1], flush=True)
os.kill(os.getpid(), 9)
"""


@pytest.fixture
def temporary(tmp_path, monkeypatch):
    write(tmp_path / "served.py", SERVER)
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    return folder


def test_another_process_follows_a_death_and_none_follows_closing(temporary):
    child = Child("served", private_tmpdir=True)
    first, _ = child.ask("where")
    with pytest.raises(ChildDiedError, match="exited with 3"):
        child.ask("die")
    assert child.ask("where")[0] != first
    child.close()
    with pytest.raises(CancelledError):
        child.ask("where")
    assert not list(temporary.iterdir())


def test_the_private_folder_goes_when_the_parent_is_killed(temporary):
    done = subprocess.run([sys.executable, "-c", PARENT], capture_output=True, text=True)
    assert done.returncode == -9 and done.stdout.startswith(str(temporary))
    wait_for(lambda: not list(temporary.iterdir()), 10)
