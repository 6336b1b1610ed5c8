"""`vrptune.tune`."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import with_options
from ..execution.experiments import open_experiments
from ..from_python.scenario import Given, write_files
from ..history.folder import open_folder
from ..irace.session import RSession
from ..loading import scenario_of
from ..options.shared import Compute, Overrides, TuneOptions
from ..records.tuning import Tuning
from ..report.tables import elite_table
from ..search.race.more import as_begun, race_anew, race_more, with_runs
from ..targets.base import TargetFunction
from .publishing import publish


@with_options
def tune(
    scenario: AnyPath | Mapping[str, Any] | None = None,
    out: AnyPath | None = None,
    *,
    space: Mapping[str, Any] | AnyPath | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    options: TuneOptions,
    overrides: Overrides,
    compute: Compute,
) -> pd.DataFrame:
    """Race a scenario with irace. The same call again resumes.

    Args:
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`. With `space`, a dict of
            irace's options; or leave it out, as in `tune("tuned", space=...)`.
        out: The folder for the runs, `elites.csv`, irace's log and the report.
        space: The parameters by name, as in `study`.
        forbid: `forbid(configuration)` is true for those that must not run.
        target: A function in place of a target runner or `command`, as in `study`.

    Returns:
        The elites, best first: `rank`, then a column a parameter. With `space`, their values are as
        the target gets them, and otherwise texts.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> def seconds(configuration, instance, seed):
        ...     return 1 if configuration["mode"] == "fast" else 2
        >>> space = {"mode": ["slow", "fast"]}
        >>> vrptune.tune("tuned", space=space, target=seconds, runs=100, jobs=1)["mode"][0]
        'fast'
    """
    if space is not None and out is None and not isinstance(scenario, Mapping):
        scenario, out = None, scenario
    if out is None:
        raise InputError("give out=, the folder for the results")
    if options.runs and overrides.budget:
        raise InputError("give either --runs or --budget")
    given = Given(scenario, space, forbid, options.default, target, options)
    with RSession() as session:
        # A built-in scenario's instances are generated later, in the folder.
        loaded = scenario_of(given, overrides, session, Path(out))
        loaded = with_runs(loaded, options.runs) if options.runs else loaded
        with open_folder(out, create=not options.more) as folder:
            loaded = loaded.with_generated_instances(folder.path)
            loaded = as_begun(folder, loaded) if options.more else loaded
            with open_experiments(folder, loaded, session, target, compute) as experiments:
                if options.more:
                    race_more(experiments, options.more)
                else:
                    race_anew(experiments)
            tuned = Tuning.read(folder.path)
            if loaded.from_python:
                write_files(tuned.scenario, folder.path, session)
            publish(folder.path)
    typed = [loaded.space.typed(elite) for elite in tuned.elites]
    return elite_table(replace(tuned, elites=typed) if loaded.from_python else tuned)
