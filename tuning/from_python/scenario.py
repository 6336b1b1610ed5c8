"""A whole scenario from `space=`, `instances=` and the other arguments, and its files for irace."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...common.errors import InputError, log
from ..history.costs import BALANCED
from ..irace.budget import fitted
from ..irace.rules import Rules
from ..irace.scenario_options import handed_on, notice_idle, screen
from ..irace.scenario_writer import write_scenario
from ..irace.session import RSession
from ..options.shared import Overrides, SearchOptions
from ..scenario import Scenario, overridden
from ..space import Space
from ..targets.base import Target, TargetFunction
from ..targets.calling import Calling
from ..targets.function import FunctionTarget
from .command import command_target, require_no_command, timing_options
from .configurations import Named, checked, listed_in
from .space import with_predicate
from .spaces import is_parameter_file, space_and_default

# The race's budget where none is given; a study then makes five times as many runs.
_USUAL_BUDGET = "200"
_FILES = "scenario"


@dataclass(frozen=True)
class Given:
    """The arguments of `study` and `tune` that say what is tuned."""

    scenario: Any
    space: Any = None
    forbid: Callable[[dict[str, Any]], object] | None = None
    default: Named | None = None
    target: TargetFunction | None = None
    options: SearchOptions = field(default_factory=SearchOptions)


def python_scenario(given: Given, overrides: Overrides, session: RSession) -> Scenario:
    """It needs no R."""
    if not isinstance(given.scenario, Mapping | None):
        raise InputError("give either a scenario's file or space=, not both")
    is_command = given.options.command is not None
    space, default = space_and_default(given.space, given.default, for_function=not is_command)
    space = space if given.forbid is None else with_predicate(space, given.forbid)
    name, target = _target_of(given, space, overrides)
    options = timing_options(given.options, overrides) | dict(given.scenario or {})
    tested = options.pop("testInstances", None)
    none = ["none"] if is_command else [None]
    scenario = Scenario(
        name=name,
        space=space,
        target=target,
        instances=target.instance_texts(
            none if overrides.instances is None else overrides.instances
        ),
        options=_options(options, overrides.goal, space.free_count),
        test_instances=[] if tested is None else target.instance_texts(tested),
        from_python=True,
    )
    return with_default(overridden(scenario, replace(overrides, instances=None)), default, session)


def _target_of(given: Given, space: Space, overrides: Overrides) -> tuple[str, Target]:
    """With the name of its folder in a study."""
    if given.options.command is not None:
        if given.target is not None:
            raise InputError("give either target= or command=, not both")
        command = command_target(given.options, space, is_parameter_file(given.space), overrides)
        return "command", command
    require_no_command(given.options)
    if given.target is None:
        raise InputError("space= needs target=, a function of the configuration, or --command")
    Calling.of(given.target)
    name = getattr(given.target, "__name__", "")
    return name if re.fullmatch(r"\w+", name) else "function", FunctionTarget(objects=True)


def with_default(scenario: Scenario, default: Named | None, session: RSession) -> Scenario:
    """The default is the first of the configurations that irace starts from."""
    if default is None:
        return scenario
    first, *others = listed_in(default, scenario.space, "the default", only_best=True)
    if others:
        raise InputError(f"the default: {default} holds {1 + len(others)} configurations; give one")
    first = checked(first, Rules(scenario.space, session), "the default")
    initial = [first, *(own for own in scenario.initial if own != first)]
    return replace(scenario, initial=initial, stated_default=first)


def write_files(scenario: Scenario, folder: Path, session: RSession | None) -> None:
    """For a scenario that has none. They are for the user, and no stage reads them."""
    try:
        write_scenario(scenario, folder / _FILES, session)
    except InputError as fault:
        log.warning("irace's files are not written: %s", fault)


def _options(given: dict[str, Any], goal: str | None, free_parameters: int) -> dict[str, str]:
    """A function's cost is its plain mean, unless the user says otherwise."""
    spelled = {n: [str(int(own) if isinstance(own, bool) else own)] for n, own in given.items()}
    known = screen(spelled, "scenario=")
    options = handed_on(known, irace_4=False)
    if others := [name for name in known if name not in options and known[name] != ["0"]]:
        raise InputError(f"scenario=: {others[0]} does not apply to this space=")
    notice_idle(known, options, "scenario=")
    if goal != BALANCED:
        options.setdefault("testType", "t-test")
    if options.keys().isdisjoint({"maxExperiments", "minExperiments", "maxTime"}):
        return fitted(options | {"maxExperiments": _USUAL_BUDGET}, free_parameters)
    return options
