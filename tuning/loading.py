"""From a name or a path, and the user's options, to a scenario."""

from dataclasses import replace
from pathlib import Path

from ..common.checks import require_whole
from ..common.errors import InputError
from ..common.files import AnyPath
from ..common.options import flag_name
from .extension import extension
from .irace.scenario_file import read_scenario
from .irace.session import RSession
from .options.shared import Overrides
from .scenario import Scenario


def overridden(scenario: Scenario, overrides: Overrides) -> Scenario:
    options = dict(scenario.options)
    for flag, option, value in (
        ("--budget", "maxExperiments", overrides.budget),
        ("--seed", "seed", overrides.seed),
    ):
        if value is not None:
            require_whole(flag, value, int(option != "seed"))
            options[option] = str(value)
    if overrides.budget is not None:
        options = {
            n: value for n, value in options.items() if n not in ("minExperiments", "maxTime")
        }
    options.setdefault("seed", "0")
    given = overrides.of_the_target()
    if foreign := [name for name in given if name not in scenario.target.OPTIONS]:
        raise InputError(
            f"{flag_name(Overrides, foreign[0])} does not apply to what {scenario.name} tunes"
        )
    scenario = replace(scenario, options=options, target=scenario.target.with_options(**given))
    if overrides.target_version is not None:
        scenario = replace(scenario, target_version=str(overrides.target_version))
    if overrides.stock_ordinals:
        scenario = replace(scenario, stock_ordinals=True)
    if overrides.reference:
        scenario = replace(scenario, reference=str(Path(overrides.reference).absolute()))
    if overrides.instances:
        listed = scenario.target.instances_in(Path(overrides.instances).absolute())
        scenario = replace(scenario, instances=listed)
    return scenario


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
        scenario = extension().scenario(str(source), overrides)
        return with_generated_instances(scenario, folder) if folder else scenario
    path = Path(source) / "scenario.txt" if Path(source).is_dir() else Path(source)
    scenario = overridden(read_scenario(path, session, for_function), overrides)
    if not scenario.instances:
        raise InputError(f"{path}: there is no instance; set trainInstancesDir or give --instances")
    return scenario


def is_built_in(source: AnyPath) -> bool:
    """A name wins over a folder of that name, such as an earlier output."""
    return source in extension().scenario_names()


def with_generated_instances(scenario: Scenario, folder: Path) -> Scenario:
    generated = scenario.target.generate_instances(folder, fresh=False)
    return replace(scenario, instances=generated or scenario.instances)


def require_known(source: AnyPath) -> None:
    """Refuse a mistyped scenario before any folder is made for it."""
    if is_built_in(source) or Path(source).exists():
        return
    if Path(source).suffix:
        raise InputError(f"the scenario {source} does not exist")
    raise InputError(f"{source} is neither a file nor a scenario; `vrptune scenarios` lists them")
