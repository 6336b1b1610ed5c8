"""`vrptune.validate`."""

import pandas as pd

from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.validate.running import run_validation
from ..execution.experiments import open_experiments
from ..history.folder import open_folder
from ..irace.session import RSession
from ..options.shared import Compute
from ..options.validate import ValidateOptions
from ..records.race import RaceRecord
from ..report.publishing import publish
from ..targets.base import TargetFunction


@with_options
def validate(
    folder: AnyPath,
    reduced: AnyPath | None = None,
    *,
    target: TargetFunction | None = None,
    options: ValidateOptions,
    compute: Compute,
) -> pd.DataFrame:
    """Run the default and the best elites on instances and seeds that no race saw.

    Args:
        folder: A tuning folder. The results go into it.
        reduced: The tuning of its reduced scenario, whose best elite then runs too.
        target: The function that was tuned, if one was.

    Returns:
        The table of `validation-tests.csv`: a row for each pair of configurations.

    Raises:
        InputError: A folder holds no finished tuning, or the two have different parameters.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.
    """
    retuned = None if reduced is None else RaceRecord.read(reduced)
    with open_folder(folder, create=False) as opened, RSession() as session:
        tuned = RaceRecord.read(folder)
        with open_experiments(opened, tuned.scenario, session, target, compute) as experiments:
            validation = run_validation(experiments, tuned, retuned, options)
        publish(opened.path)
    return validation.differences
