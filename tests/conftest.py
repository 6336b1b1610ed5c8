import gc
import os
import shutil
import subprocess

import pytest

from tests.support import BIN, DATA, NOT_DRAWN, ROOT, TINY

# Figures are most of a small study's time, so a test that looks at them asks for `with_figures`.
os.environ["VRPTUNE_FIGURES"] = "0"


def pytest_collection_finish():
    # Each full collection would go through all the imported libraries again.
    gc.freeze()
    gc.set_threshold(20_000)


def need(present, what):
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing")


@pytest.fixture(scope="session")
def with_r():
    need(shutil.which("Rscript"), "R")


@pytest.fixture(scope="session")
def with_browser():
    need(shutil.which("chromedriver"), "chromedriver")


@pytest.fixture(scope="session")
def data():
    if not DATA.is_dir():
        lack = pytest.fail if "VRPTUNE_DATA" in os.environ else pytest.skip
        lack(f"the public instances and results are not in {DATA}")
    return DATA


@pytest.fixture(scope="session")
def session(with_r):
    from vrptune.tuning.irace.session import RSession

    with RSession() as started:
        yield started


@pytest.fixture(scope="session")
def tiny_study(with_r, tmp_path_factory):
    """`make run` at a tiny budget, made once for all test processes. Do not change it."""
    from filelock import FileLock

    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "study"
    with FileLock(f"{folder}.lock"):
        if not (folder / "report.html").exists():
            options = " ".join(map(str, (*TINY, "--jobs", 2)))
            words = ["make", "run", f"RESULTS={folder}", f"OPTIONS={options}"]
            env = os.environ | {"VRPTUNE_FIGURES": "1"}
            result = subprocess.run(words, cwd=ROOT, env=env, capture_output=True, text=True)
            assert result.returncode == 0, result.stderr
            assert "changed" not in result.stderr and NOT_DRAWN not in result.stderr
    return folder


@pytest.fixture(autouse=True)
def every_figure_is_drawn(caplog):
    """A report only warns of a part that failed, which would let the test pass."""
    yield
    assert not [line for line in caplog.get_records("call") if NOT_DRAWN in line.getMessage()]


@pytest.fixture
def with_figures(monkeypatch):
    monkeypatch.setenv("VRPTUNE_FIGURES", "1")


@pytest.fixture
def without_images(monkeypatch):
    """Any figures are drawn, but their PDF and PNG files are empty."""
    from vrptune.tuning.report import gallery

    def drawn(plot, kinds, draw=gallery._draw):
        drawing, contents = draw(plot, [])
        return drawing, dict.fromkeys(kinds, b"") | contents

    monkeypatch.setattr(gallery, "_draw", drawn)


@pytest.fixture
def without_exact_method(monkeypatch):
    """So that `anneal` anneals on a tiny instance too."""
    monkeypatch.setattr("vrptune.solver.exact_search.MOST_CUSTOMERS", 0)


@pytest.fixture
def study_copy(tiny_study, tmp_path):
    return shutil.copytree(tiny_study, tmp_path / "moved study")


@pytest.fixture
def without_r(monkeypatch):
    """R is looked for in the processes that this test starts, and not found."""
    monkeypatch.setenv("PATH", str(BIN))
    monkeypatch.delenv("R_HOME", raising=False)
