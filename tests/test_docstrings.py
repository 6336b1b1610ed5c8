import doctest
import inspect
import runpy
from pathlib import Path

import pytest

import vrptune
from tests.support import ROOT

PUBLIC = {name: getattr(vrptune, name) for name in vrptune.__all__}
EXAMPLES = [name for name, value in PUBLIC.items() if ">>>" in (value.__doc__ or "")]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_is_documented(name):
    value = PUBLIC[name]
    assert f"### {name}\n" in (ROOT / "docs/api.md").read_text()
    assert value.__doc__
    if inspect.isfunction(value):
        signature = inspect.signature(value)
        assert all(f" {argument}: " in value.__doc__ for argument in signature.parameters)
        assert "Returns:" in value.__doc__ or signature.return_annotation is None


def test_the_reference_is_that_of_todays_docstrings():
    page = runpy.run_path(str(ROOT / "scripts/api_reference.py"))["page"]()
    assert (ROOT / "docs/api.md").read_text() == page + "\n", "run `make docs`"


def test_the_stub_is_that_of_todays_signatures():
    stub = runpy.run_path(str(ROOT / "scripts/api_stub.py"))["stub"]()
    assert (ROOT / "src/vrptune/__init__.pyi").read_text() == stub, "run `make docs`"


@pytest.mark.usefixtures("with_r")
@pytest.mark.parametrize("name", EXAMPLES)
def test_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"vrptune": vrptune, "Path": Path}
    example = doctest.DocTestParser().get_doctest(PUBLIC[name].__doc__, names, name, None, 0)
    assert doctest.DocTestRunner().run(example) == (0, len(example.examples))
