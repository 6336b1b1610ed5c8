import pytest

from tests.support import write
from vrptune.tuning.execution import cpus
from vrptune.tuning.execution.workers import count_jobs

VERSION_1 = {"cpu/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("variables", "membership", "files", "expected"),
    [
        ({}, "0::/", {"cpu.max": "max 100000\n"}, 32),
        ({"SLURM_CPUS_PER_TASK": "2", "SLURM_CPUS_ON_NODE": "8"}, "", {}, 2),
        ({"SLURM_CPUS_ON_NODE": "8"}, "", {}, 8),
        ({"SLURM_CPUS_ON_NODE": "64"}, "", {}, 32),
        ({"SLURM_CPUS_PER_TASK": "many"}, "", {}, 32),
        ({}, "0::/", {"cpu.max": "50000 100000\n"}, 1),
        ({}, "0::/a/b:c", {"a/cpu.max": "250000 100000\n", "a/b:c/cpu.max": "max 100000\n"}, 3),
        ({}, "2:cpu,cpuacct:/docker/1", VERSION_1 | {"cpu/cpu.cfs_quota_us": "400000\n"}, 4),
        ({}, "2:cpu:/\n0::/", VERSION_1 | {"cpu/cpu.cfs_quota_us": "-1\n"}, 32),
    ],
)
def test_the_workers_are_as_many_as_the_cpus_that_were_granted(
    tmp_path, monkeypatch, variables, membership, files, expected
):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(32), raising=False)
    monkeypatch.setattr("os.environ", variables)
    monkeypatch.setattr(cpus, "_MEMBERSHIPS", write(tmp_path / "cgroup", membership))
    monkeypatch.setattr(cpus, "_CGROUPS", tmp_path)
    for name, text in files.items():
        write(tmp_path / name, text)
    assert (count_jobs(None), count_jobs(5)) == (expected, 5)
