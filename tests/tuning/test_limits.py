"""Sizes far above real use are refused before any folder is made."""

import pytest

import vrptune
from tests.support import own_scenario, write
from tests.tuning.python_studies import SPACE, noisy


@pytest.mark.parametrize("command", [vrptune.study, vrptune.tune])
@pytest.mark.parametrize(
    ("given", "limit"),
    [
        ({"runs": 10**9}, "--runs must be .* to 1,000,000"),
        ({"more": 10**9}, "--more must be .* to 1,000,000"),
        ({"budget": 10**9}, "--budget must be .* to 1,000,000"),
        ({"scenario": {"maxExperiments": 1e9}}, "maxExperiments may number 1,000,000"),
        ({"space": {f"p{k}": (0, 1) for k in range(2001)}}, "parameters may number 2,000"),
        ({"space": {"k": list(range(10_001))}}, "values of k may number 10,000"),
    ],
)
def test_a_job_past_a_limit_is_refused(tmp_path, command, given, limit):
    with pytest.raises(vrptune.InputError, match=limit):
        command(out=tmp_path / "out", **{"space": SPACE, "target": noisy} | given)
    assert not (tmp_path / "out").exists()


@pytest.mark.usefixtures("with_r")
def test_files_past_a_limit_are_refused(tmp_path):
    many = "".join(f'p{k} "" r (0, 1)\n' for k in range(2001))
    starts = write(tmp_path / "starts.csv", "x\n" + "0.5\n" * 10_001)
    for limit, files, given in (
        ("parameters.txt: the parameters may number 2,000", {"parameters": many}, {}),
        ("maxExperiments may number 1,000,000", {"budget": "1e9"}, {}),
        ("starts.csv: the configurations may number 10,000", {}, {"start": starts}),
    ):
        with pytest.raises(vrptune.InputError, match=limit):
            vrptune.tune(own_scenario(tmp_path / "own", **files), tmp_path / "out", **given)


def test_the_sizes_of_other_commands_have_limits_too(tmp_path):
    for option in ("seeds", "grid", "elites", "runs"):
        with pytest.raises(vrptune.InputError, match=f"--{option} must be a whole number"):
            vrptune.influence(tmp_path, **{option: 10**7})
    with pytest.raises(vrptune.InputError, match="to 10,000"):
        vrptune.validate(tmp_path, seeds=10**7)
