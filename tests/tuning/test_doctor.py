"""The cure fits the R that is in use."""

import pytest

from tests.support import write
from vrptune.tuning.cli import doctor


def cures(tmp_path, monkeypatch, version):
    write(tmp_path / "bin/apt-get", "").chmod(0o755)
    write(tmp_path / "bin/micromamba", "").chmod(0o755)
    if version:
        write(tmp_path / "bin/R", f"#!/bin/sh\necho R version {version}").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.delenv("R_HOME", raising=False)
    monkeypatch.setenv("CONDA_PREFIX", str(tmp_path))
    monkeypatch.setattr(doctor, "find_spec", lambda name: None)
    return doctor._irace_cure(doctor._find_r()), doctor.diagnose()[1].cure


@pytest.mark.parametrize(
    ("version", "rpy2"), [("", "rpy2==3.6.6"), ("4.2.2", "rpy2==3.6.6"), ("4.6.1", "rpy2>=3.6.7")]
)
def test_in_a_conda_environment(tmp_path, monkeypatch, version, rpy2):
    (tmp_path / "conda-meta").mkdir()
    irace_cure, rpy2_cure = cures(tmp_path, monkeypatch, version)
    assert irace_cure == f"micromamba install -p {tmp_path} -c conda-forge r-irace"
    assert rpy2 in rpy2_cure


@pytest.mark.parametrize(("version", "start"), [("", "sudo apt-get"), ("4.4.0", "Rscript")])
def test_apt_is_not_advised_for_another_r(tmp_path, monkeypatch, version, start):
    assert cures(tmp_path, monkeypatch, version)[0].startswith(start)
