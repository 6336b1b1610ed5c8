"""From a name or a path, and the user's options, to a scenario."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from ..common.errors import InputError
from ..common.files import AnyPath
from .extension import offered
from .from_python.command import require_no_command
from .from_python.scenario import Given, python_scenario, with_default
from .from_python.space import with_predicate
from .from_python.starts import with_starts
from .history.migration.spellings import is_spelled_in
from .irace.rules import Rules
from .irace.scenario_file import read_scenario
from .irace.session import RSession
from .objects import keeping_spellings
from .options.shared import Overrides
from .scenario import Scenario, overridden
from .targets.calling import Calling


def scenario_of(
    given: Given, overrides: Overrides, session: RSession, out: Path | None = None
) -> Scenario:
    """What `study` or `tune` is to work on in the folder `out`: Python's values, a file or a name."""
    with keeping_spellings(lambda text: out is not None and is_spelled_in(out, text)):
        read = _of_a_file if given.space is None else python_scenario
        return with_starts(read(given, overrides, session), given.options.start, session)


def _of_a_file(given: Given, overrides: Overrides, session: RSession) -> Scenario:
    require_no_command(given.options)
    if given.scenario is None:
        raise InputError("give a scenario, or --space and --command")
    require_known(given.scenario)
    if given.target is not None:
        Calling.of(given.target)
    loaded = load_scenario(given.scenario, None, overrides, session, given.target is not None)
    if given.forbid is not None:
        loaded = replace(loaded, space=with_predicate(loaded.space, given.forbid))
        allowed = Rules(loaded.space, session).complete(loaded.initial)
        loaded = replace(loaded, initial=[own for own in allowed if own is not None])
    return with_default(loaded, given.default, session)


def load_scenario(
    source: AnyPath,
    folder: Path | None,
    overrides: Overrides,
    session: RSession,
    for_function: bool,
) -> Scenario:
    """A built-in scenario's instances are generated in `folder`, or not yet if that is None."""
    if is_built_in(source):
        if for_function:
            raise InputError(f"{source} has a target of its own; give target= with a scenario file")
        scenario = offered("built_in", "built_in")(str(source), overrides)
        return scenario.with_generated_instances(folder) if folder else scenario
    path = Path(source) / "scenario.txt" if Path(source).is_dir() else Path(source)
    scenario = overridden(read_scenario(path, session, for_function), overrides)
    if not scenario.instances:
        raise InputError(f"{path}: there is no instance; set trainInstancesDir or give --instances")
    return scenario


def is_built_in(source: AnyPath) -> bool:
    """A name wins over a folder of that name, such as an earlier output."""
    return source in offered("built_in", "NAMES", ())


def require_known(source: AnyPath) -> None:
    """Refuse a mistyped scenario before any folder is made for it."""
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"the scenario must be a file or a name, not {source!r}; give parameters as space="
        )
    if is_built_in(source) or Path(source).exists():
        return
    if Path(source).suffix:
        raise InputError(f"the scenario {source} does not exist")
    raise InputError(f"{source} is neither a file nor a scenario; `vrptune scenarios` lists them")
