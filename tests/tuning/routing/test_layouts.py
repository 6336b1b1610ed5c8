"""Built-in scenarios generate the scaled layout, and a folder stays with the one that it has."""

import shutil

import pytest

import vrptune
from tests.support import ROOT
from vrptune.instance_generator.generator import layout_of
from vrptune.tuning.loading import load_scenario
from vrptune.tuning.options.shared import Overrides
from vrptune.tuning.records.race import RaceRecord


def layouts(folder, **overrides):
    """Of the instances for tuning and of the fresh ones."""
    scenario = load_scenario("reference-R", folder, Overrides(count=1, **overrides), None, False)
    files = [*scenario.instances, *scenario.target.generate_instances(folder, fresh=True)]
    return {layout_of(folder / file) for file in files}


def test_a_folder_keeps_its_layout_and_so_does_its_study(tmp_path):
    assert layouts(tmp_path / "old", layout="fixed") == layouts(tmp_path / "old") == {"fixed"}
    assert layouts(tmp_path / "new") == {"scaled"}
    with pytest.raises(vrptune.InputError, match="made another way"):
        layouts(tmp_path / "old", layout="scaled")
    shutil.rmtree(tmp_path / "new")
    (tmp_path / "runs.sqlite").touch()
    assert layouts(tmp_path / "not-begun") == {"fixed"}


def test_a_released_folder_goes_on_with_its_instances(tmp_path):
    folder = ROOT / "tests/fixtures/store-format-2/routing/reference-R"
    folder = shutil.copytree(folder, tmp_path / "tuning")
    assert RaceRecord.read(folder).scenario.target.layout == "fixed"
    assert layouts(folder) == {"fixed"}
