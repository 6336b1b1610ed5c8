"""Built-in scenarios generate the scaled layout, and never write over instances of another."""

import pytest

import vrptune
from vrptune.tuning.loading import load_scenario
from vrptune.tuning.options.shared import Overrides


def generated(folder, **overrides):
    """The instance for tuning, and the fresh one."""
    scenario = load_scenario("reference-R", folder, Overrides(count=1, **overrides), None, False)
    files = [*scenario.instances, *scenario.target.generate_instances(folder, fresh=True)]
    return [(folder / file).read_bytes() for file in files]


@pytest.mark.parametrize(("given", "note"), [(None, b"layout scaled"), ("fixed", b"revision 1")])
def test_a_scenario_generates_the_given_layout_or_the_scaled_one(tmp_path, given, note):
    options = {"category": "R", "count": 1, "layout": given}
    files = [vrptune.generate(tmp_path / str(seed), seed=seed, **options)[0] for seed in (0, 1)]
    assert generated(tmp_path / "out", layout=given) == [file.read_bytes() for file in files]
    assert note in files[0].read_bytes()


def test_instances_of_another_layout_stay_and_the_refusal_names_the_option(tmp_path):
    before = generated(tmp_path, layout="fixed")
    with pytest.raises(vrptune.InputError, match="give the --layout"):
        generated(tmp_path)
    assert generated(tmp_path, layout="fixed") == before
