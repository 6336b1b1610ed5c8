"""`vrptune.compare`."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import with_options
from ...scenarios.catalogue import WORK
from ...solver.budget import Budget
from ...solver.formats.reader import instance_files
from ...solver.read_options import ReadOptions
from ..analysis.compare.rank_tests import Comparison
from ..api.publishing import publish
from ..execution.workers import open_workers
from ..history.folder import open_folder
from ..options.shared import Compute
from .comparing import Conditions, run_comparison
from .entrants import entrants_of
from .options import CompareOptions
from .overrides import ComparedOverrides


@with_options
def compare(
    instances: Sequence[AnyPath],
    out: AnyPath,
    *,
    variants: Sequence[str | Callable[..., Any]] | Mapping[str, str | Callable[..., Any]],
    options: CompareOptions,
    overrides: ComparedOverrides,
    compute: Compute,
) -> pd.DataFrame:
    """Run each variant on each instance with the same seeds, then rank and test them.

    Args:
        instances: Files or folders. Without a `reference`, an instance's bounds come from all its runs.
        out: The folder for the runs, tables, figures and report.
        variants: Each a variant's name, perhaps with values, as in `fbd2:p_local_search=0.75`; a tuning
            folder (for its best elite); a study's folder (for its answer); `FOLDER+FOLDER` for one
            elite a category; or a folder of another algorithm's fronts. `LABEL=` may stand before it.
            Or a function `f(instance, seed)`, which keeps to its own budget and returns a `Front`,
            or a list of `Solution` or of (distance, waiting). In a dict, the keys are the labels.

    Returns:
        Each variant's average rank and mean uHV in each class, and whether it equals the best.

    Raises:
        InputError: An instance, a variant or an option is wrong.
    """
    entrants = entrants_of(variants)
    budget = Budget.of(overrides.time, overrides.work) or Budget("work", WORK)
    reading = ReadOptions.of(vars(overrides))
    conditions = Conditions(budget, options.seeds, overrides.reference, reading, options.category)
    files = instance_files([instances] if isinstance(instances, str | Path) else instances, reading)
    if not files:
        raise InputError("give instance files or folders, or --from with a table of runs")
    with open_folder(out) as folder:
        with open_workers(compute.jobs, compute.remote) as workers:
            runs = run_comparison(workers, folder, files, entrants, conditions)
        publish(folder.path)
    return Comparison(runs).ranks
