"""A built-in scenario, from its entry in the catalogue."""

from dataclasses import replace

from ...common.errors import InputError, log
from ...scenarios import catalogue
from ..irace.budget import fitted
from ..irace.parameter_file import read_space
from ..options.shared import Overrides
from ..scenario import Scenario, overridden
from ..space import Configuration, Space
from .target import SolverTarget

NAMES = tuple(catalogue.BUILT_IN)


def built_in(name: str, overrides: Overrides) -> Scenario:
    """Needs no R. Without `--instances`, its target will generate them."""
    entry = catalogue.find(name)
    whole = read_space(entry.space_file)
    space = Space(tuple(p for p in whole.parameters if p.name in entry.elite))
    generated = 0 if overrides.instances else overrides.count or catalogue.INSTANCES
    if overrides.layout and overrides.instances:
        raise InputError("--layout is for generated instances, and --instances takes their place")
    target = SolverTarget(
        entry.variant,
        entry.category,
        work=catalogue.WORK,
        generated=generated,
        layout=overrides.layout,
    )
    options = catalogue.whole_options(entry.scenario_text())
    del options["postselection"]
    scenario = Scenario(entry.name, space, target, [], options)
    scenario = overridden(scenario, replace(overrides, count=None, layout=None))
    smaller = fitted(scenario.options, space.free_count)
    if smaller != scenario.options and int(smaller["maxExperiments"]) == scenario.budget:
        log.warning(
            "%s: %s iterations fit %d runs", entry.name, smaller["nbIterations"], scenario.budget
        )
    return replace(scenario, options=smaller | {"maxExperiments": str(scenario.budget)})


def published_elite(name: str) -> Configuration:
    return catalogue.find(name).elite
