"""Runs docs/extending.md at a tiny budget."""

import re

import pandas as pd
import pytest

from tests.support import write
from tests.test_manual import blocks, run

SHRUNK = {
    r"work=0\.15": "work=0.002",
    "count=10, budget=400": "count=2, budget=200, jobs=1",
    "count=4": "count=2, customers=30",
    "seeds=5": "seeds=1, jobs=1",
    r'"tuned"\)': '"tuned", jobs=1)',
}


@pytest.mark.usefixtures("with_r")
@pytest.mark.parametrize("figures", ["0", pytest.param("1", marks=pytest.mark.long)])
def test_a_metric_and_an_operator_are_tuned_and_compared(tmp_path, monkeypatch, figures):
    monkeypatch.setenv("VRPTUNE_FIGURES", figures)
    operator, *steps = blocks("docs/extending.md", "python")
    script = "\n".join(steps)
    for long, short in SHRUNK.items():
        script, found = re.subn(long, short, script)
        assert found, long
    write(tmp_path / "or_opt.py", operator)
    run(f"python {write(tmp_path / 'thesis.py', script)}", tmp_path)
    varied = pd.read_csv(tmp_path / "tuned/effects.csv")
    assert {"metric", "operators"} <= set(varied["parameter"])
    assert figures == "0" or (tmp_path / "tuned/influence.png").exists()
    runs = pd.read_csv(tmp_path / "compared/runs.csv")
    assert runs["variant"].value_counts().to_dict() == {"mine": 2, "fbd2": 2, "annealed": 2}
