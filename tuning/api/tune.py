"""`vrptune.tune`."""

import pandas as pd

from ...common.files import AnyPath
from ...common.options import with_options
from ..execution.experiments import open_experiments
from ..history.folder import open_folder
from ..irace.session import RSession
from ..loading import load_scenario, require_known
from ..options.shared import Compute, Overrides, TuneOptions
from ..report.publishing import publish
from ..report.tables import elite_table
from ..search.race.more import as_raced, race_anew, race_more
from ..targets.base import TargetFunction


@with_options
def tune(
    scenario: AnyPath,
    out: AnyPath,
    *,
    target: TargetFunction | None = None,
    options: TuneOptions,
    overrides: Overrides,
    compute: Compute,
) -> pd.DataFrame:
    """Race a scenario with irace. The same call again resumes.

    Args:
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`.
        out: The folder for the runs, `elites.csv`, irace's log and the report.
        target: `target(configuration, instance, seed)`, in place of the scenario's target runner.
            It returns a cost, or a list of points to minimise.

    Returns:
        The elites, best first: `rank`, then a column a parameter.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> _ = Path("parameters.txt").write_text('mode "--mode " c (slow, fast)')
        >>> _ = Path("scenario.txt").write_text("instances = 1:5; maxExperiments = 100")
        >>> def seconds(configuration, instance, seed):
        ...     return 1 if configuration["mode"] == "fast" else 2
        >>> vrptune.tune("scenario.txt", "tuned", target=seconds, jobs=1)["mode"][0]
        'fast'
    """
    require_known(scenario)
    with open_folder(out, create=not options.more) as folder, RSession() as session:
        loaded = load_scenario(scenario, folder.path, overrides, session, target is not None)
        loaded = as_raced(folder, loaded) if options.more else loaded
        with open_experiments(folder, loaded, session, target, compute) as experiments:
            tuned = race_more(experiments, options.more) if options.more else race_anew(experiments)
        publish(folder.path)
    return elite_table(tuned)
