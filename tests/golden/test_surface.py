"""Every name, argument and flag of every release is still there."""

import json

import pytest

from tests.golden.surface import surface
from tests.support import ROOT


@pytest.fixture(
    params=sorted(ROOT.glob("tests/fixtures/release-*/surface.json")), ids=lambda p: p.parent.name
)
def released(request):
    return json.loads(request.param.read_text())


def positional(arguments):
    return [name for name, (kind, _) in arguments.items() if kind != "KEYWORD_ONLY"]


def required(arguments):
    return {name for name, (_, default) in arguments.items() if default == "required"}


def test_a_released_call_still_fits(released):
    today = surface()["python"]
    for name, old in released["python"].items():
        new = today[name]
        assert positional(new)[: len(positional(old))] == positional(old), name
        assert old.keys() <= new.keys(), name
        assert not old or required(new) <= required(old), name


def test_a_released_command_keeps_its_flags(released):
    today = surface()["commands"]
    for name, flags in released["commands"].items():
        assert set(flags) <= set(today[name]), name
