"""Ask and tell."""

import math

import pandas as pd
import pytest

import vrptune
from tests.tuning.python_studies import DEFAULT, SPACE, noisy

pytestmark = pytest.mark.usefixtures("without_r")
GIVEN = {"space": SPACE, "instances": [1, 2, 5], "default": DEFAULT, "runs": 60}


def cost_of(trial):
    return noisy(trial.configuration, trial.instance, trial.seed)


def test_told_in_any_order_and_across_restarts_it_is_the_same_study(tmp_path):
    unbroken = vrptune.study(tmp_path / "study", target=noisy, jobs=1, **GIVEN)
    out, made = tmp_path / "out", []
    with vrptune.session(out, **GIVEN) as session:
        assert session.best is None
        first, *others = iter(session.ask, None)
        for trial in reversed(others):
            session.tell(trial, cost_of(trial))
        assert session.open == [first] and not session.finished
    assert others and len(vrptune.history(out)) == len(others)
    with vrptune.session(out, **GIVEN) as session:
        assert session.open == [first]
        session.tell(first.id, cost_of(first))
        lost = session.ask()
    with vrptune.session(out, **GIVEN) as session:
        while trial := session.ask():
            session.tell(trial, cost_of(trial))
            made.append(trial)
    assert lost in made and session.finished and session.best == unbroken.best
    told, ran = (vrptune.history(own).drop(columns="folder") for own in (out, tmp_path / "study"))
    pd.testing.assert_frame_equal(told, ran)
    with vrptune.session(out, **GIVEN) as session:
        assert session.finished and session.ask() is None


def test_a_wrong_telling_is_refused_and_loses_nothing(tmp_path):
    with vrptune.session(tmp_path, **GIVEN) as session:
        trial = session.ask()
        for cost in (None, math.nan, "high"):
            with pytest.raises(vrptune.InputError, match="tell needs a cost"):
                session.tell(trial, cost)
        session.tell(trial, 3)
        with pytest.raises(vrptune.InputError, match="told already"):
            session.tell(trial, 4)
        with pytest.raises(vrptune.VrptuneError, match="another vrptune is working"):
            vrptune.session(tmp_path, **GIVEN)
    with pytest.raises(vrptune.InputError, match="has ended"):
        session.ask()
    assert vrptune.history(tmp_path)["cost"].tolist() == [3]


def test_a_small_session_gives_several_trials_before_the_first_is_told(tmp_path):
    with vrptune.session(tmp_path, space={"heat": (150.0, 250.0)}, runs=30) as oven:
        assert len({trial.configuration["heat"] for trial in iter(oven.ask, None)}) == 5
