from math import prod

import pytest

from vrptune.scenarios.catalogue import BUILT_IN
from vrptune.tuning.analysis.influence.neighbours import neighbours
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.options.shared import Overrides
from vrptune.tuning.routing.built_in import built_in


def scenario(name):
    return built_in(name, Overrides())


def test_the_papers_28_scenarios_and_their_sizes():
    def size(name):
        return prod(len(parameter.domain) for parameter in scenario(name).space.parameters)

    assert sum(not name.startswith("anneal") for name in BUILT_IN) == 28
    assert (size("fbd2-R"), size("hybrid-C"), size("bd3-C-reduced")) == (388_800, 6 * 388_800, 1458)
    assert (scenario("fbd2-R").budget, scenario("fbd2-R-reduced").budget) == (2000, 1000)
    assert scenario("fbd2-R").options["nbIterations"] == "8"


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_default_lies_in_its_space(name):
    space, elite = scenario(name).space, BUILT_IN[name].elite
    assert list(elite) == space.names
    for parameter in space.parameters:
        value, domain = elite[parameter.name], parameter.domain
        numeric = parameter.kind in ("i", "r")
        assert float(domain[0]) <= float(value) <= float(domain[1]) if numeric else value in domain


def test_an_elite_has_36_neighbours_one_change_away():
    elite = BUILT_IN["hybrid-R"].elite
    found = neighbours(elite, Rules(scenario("hybrid-R").space, None), 5, {})
    assert len({tuple(n.configuration.values()) for n in found}) == 36
    assert all(len(n.configuration.items() - elite.items()) == 1 for n in found)
