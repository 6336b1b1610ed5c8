"""From a name or a path, and the user's options, to a scenario."""

from pathlib import Path

from ..common.errors import InputError
from ..common.files import AnyPath
from .extension import offered
from .irace.scenario_file import read_scenario
from .irace.session import RSession
from .options.shared import Overrides
from .scenario import Scenario, overridden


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
        scenario = offered("built_in", "named_scenario")(str(source), overrides)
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
    if is_built_in(source) or Path(source).exists():
        return
    if Path(source).suffix:
        raise InputError(f"the scenario {source} does not exist")
    raise InputError(f"{source} is neither a file nor a scenario; `vrptune scenarios` lists them")
