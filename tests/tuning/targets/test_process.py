import sys

import psutil

from tests.support import wait_for
from vrptune.tuning.targets import process


def test_only_the_end_of_a_loud_program_is_kept_and_none_of_it_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "_MOST_OUTPUT", 1000)
    code = "import os; print('step\\n' * 10**6, flush=True); print(os.fstat(1).st_blocks, end='')"
    done = process.call([sys.executable, "-c", code], str(tmp_path), 10**7)
    assert (done.status, len(done.output), done.output[-7:]) == (0, 1000, "step\n\n0")


def test_a_server_that_is_left_running_is_neither_waited_for_nor_cut_off(tmp_path):
    server = (
        "(until [ -e go ]; do sleep 0.02; done; echo late && touch alive) & echo 7; echo no >&2"
    )
    assert process.call(["sh", "-c", server], str(tmp_path), 600) == (0, "7\n", "no\n")
    (tmp_path / "go").touch()
    wait_for((tmp_path / "alive").exists, 20)


def test_a_time_out_ends_the_children_too(tmp_path):
    done = process.call(["sh", "-c", "sleep 600 & echo $!; wait; echo on"], str(tmp_path), 1)
    child = int(done.output)
    assert done.status is None
    wait_for(lambda: not psutil.pid_exists(child) or psutil.Process(child).status() == "zombie", 20)
