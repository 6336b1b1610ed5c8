import os
import sys
import tempfile

import numba
import pytest

from tests.support import write
from vrptune.solver.kernels.compiler import cache_folder

find_folder = cache_folder.__wrapped__


def test_each_processor_has_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPTUNE_CACHE", str(tmp_path))
    folders = {find_folder()}
    for setting, value in (("CPU_NAME", "other"), ("CPU_FEATURES", "-avx")):
        monkeypatch.setattr(numba.config, setting, value)
        folders.add(find_folder())
    assert len(folders) == 3


def test_patch_releases_of_python_share_a_folder_and_minor_ones_do_not(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPTUNE_CACHE", str(tmp_path))
    own = find_folder()
    monkeypatch.setattr(sys, "version", "{}.{}.99 (another build)".format(*sys.version_info))
    assert find_folder() == own
    monkeypatch.setattr(sys.implementation, "cache_tag", "cpython-399")
    assert find_folder() != own


@pytest.mark.parametrize("planted", ["nothing", "a link", "an open folder"])
def test_the_fallback_is_the_users_own_and_no_link(tmp_path, monkeypatch, planted):
    monkeypatch.setenv("VRPTUNE_CACHE", str(write(tmp_path / "a file", "") / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    fallback = tmp_path / f"vrptune-{os.getuid()}"
    if planted == "a link":
        fallback.symlink_to(tempfile.mkdtemp())
    elif planted == "an open folder":
        fallback.mkdir()
        fallback.chmod(0o777)
    assert (find_folder().parent == fallback) == (planted == "nothing")
