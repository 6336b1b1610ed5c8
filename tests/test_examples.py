"""The notebook in a real kernel, and the README's lines of Python."""

import re
import subprocess
import sys

import pandas as pd
import pytest

import vrptune
from tests.support import NOT_DRAWN, ROOT


@pytest.mark.usefixtures("with_r")
def test_the_notebook_goes_from_a_function_to_its_boxplots(tmp_path):
    nbclient, nbformat = pytest.importorskip("nbclient"), pytest.importorskip("nbformat")
    notebook, shown = nbformat.read(ROOT / "examples/interpolation.ipynb", 4), []

    class Client(nbclient.NotebookClient):
        def process_message(self, message, *place):
            shown.append(str(message["content"]))
            return super().process_message(message, *place)

    Client(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    said = "\n".join(shown)
    assert re.search(
        r"<progress .* left; best cost so far about [\d.]+, from \d+ runs?: kernel=", said
    )
    assert "the answer is surely better than the default" in said and "<iframe" in said
    assert "image/png" in said and NOT_DRAWN not in said and "Warning" not in said
    ranking = pd.read_csv(tmp_path / "rbf-study/ranking.csv", index_col="parameter")
    assert ranking.at["smoothing", "rank"] <= 2


@pytest.mark.usefixtures("without_r", "with_figures")
def test_ten_lines_give_an_answer_and_boxplots_without_r(tmp_path):
    code = re.search(r"(?s)```python\n(.*?)```", (ROOT / "README.md").read_text())[1]
    (tmp_path / "tune.py").write_text(code.replace("runs=500", "runs=200"))
    done = subprocess.run([sys.executable, "tune.py"], cwd=tmp_path, capture_output=True, text=True)
    assert "'strategy': 'best1bin'" in done.stdout, done.stderr
    assert (tmp_path / "de/influence.png").stat().st_size and NOT_DRAWN not in done.stderr


def test_the_python_page(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/python.md").read_text()):
        exec(code, {"vrptune": vrptune})
    limited, told = capsys.readouterr().out.splitlines()
    assert limited == "{'depth': 6} True" and re.fullmatch(r"\{'heat': 1[78]\d\}", told)
