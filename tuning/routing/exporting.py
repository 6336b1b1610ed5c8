"""`export_scenario`: an editable copy of a built-in scenario, which stock irace can run."""

import os
import tempfile
from pathlib import Path

from ...common.errors import InputError
from ...common.files import AnyPath, write_text
from ...common.options import with_options
from ...scenarios import catalogue
from ..execution.experiments import Experiments
from ..execution.workers import open_workers
from ..history.folder import open_folder
from ..irace.budget import least_budget, require_budget
from ..irace.r_text import r_string
from ..irace.session import RSession
from .built_in import built_in
from .overrides import ExportedOverrides, LocalCompute
from .settings_files import runner_path, write_bounds, write_settings


def list_scenarios() -> list[str]:
    """The built-in scenarios.

    Returns:
        Their names, which `tune`, `study`, `influence` and `export_scenario` take.

    Example:
        >>> "fbd2-R-reduced" in vrptune.list_scenarios()
        True
    """
    return list(catalogue.BUILT_IN)


@with_options
def export_scenario(
    name: str, out: AnyPath, *, overrides: ExportedOverrides, compute: LocalCompute
) -> Path:
    """Write an editable copy of a built-in scenario, which stock irace can run. It needs no R.

    Args:
        name: One of `list_scenarios`.
        out: The folder for its files, its instances unless `instances` names them, and their
            frozen bounds.

    Returns:
        The path of `scenario.txt`.

    Raises:
        InputError: The name is unknown, the budget too small, or `out` holds other such files.
    """
    entry, folder = catalogue.find(name), Path(out).absolute()
    scenario = built_in(name, overrides)
    require_budget(
        scenario.options, lambda: least_budget(scenario.options, scenario.space.free_count)
    )
    text = entry.scenario_text()
    for option, value in (*scenario.options.items(), ("targetRunner", r_string(runner_path()))):
        text = catalogue.with_option(text, option, value)
    files = {folder / "parameters.txt": entry.parameter_text()}
    if overrides.instances:
        # A list, since stock irace would take every file of the folder, matrices too.
        listed = '""\ntrainInstancesFile = "./instances.txt"'
        text = catalogue.with_option(text, "trainInstancesDir", listed)
        files[folder / "instances.txt"] = "".join(f"{path}\n" for path in scenario.instances)
    files[folder / "scenario.txt"] = text
    for path, content in files.items():
        if path.exists() and path.read_bytes() != os.fsencode(content):
            raise InputError(f"{path} exists and differs; choose another folder")
    scenario = scenario.with_generated_instances(folder)
    with (
        tempfile.TemporaryDirectory() as scratch,
        open_folder(scratch) as pilots,
        open_workers(compute.jobs, None) as workers,
        RSession() as session,
    ):
        experiments = Experiments(workers, pilots, scenario, session)
        experiments.dispatcher.freeze(experiments.instances)
    write_bounds(folder, experiments.dispatcher.bounds)
    write_settings(folder, scenario.target.stored())
    for path, content in files.items():
        write_text(path, content, named=True)  # absent or equal, as checked above
    return folder / "scenario.txt"
