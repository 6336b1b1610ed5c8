"""`vrptune.reduce`."""

from pathlib import Path

import pandas as pd

from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.reduction import run_reduction
from ..history.folder import open_folder
from ..irace.session import RSession
from ..options.influence import ReduceOptions
from .publishing import publish


@with_options
def reduce(folder: AnyPath, out: AnyPath, *, options: ReduceOptions) -> pd.DataFrame:
    """Write a smaller scenario, from what `influence` measured. It makes no run.

    Args:
        folder: A tuning folder that `influence` has studied.
        out: The folder for the new `scenario.txt` and the files that it names.

    Returns:
        Each parameter's `old` range, its `new` range, the `reason`, and the share that is `left`.

    Raises:
        InputError: `folder` has not been studied, or `out` holds another scenario.
    """
    with open_folder(folder, create=False) as opened, RSession() as session:
        table = run_reduction(opened, Path(out), session, options)
        publish(opened.path)
    return table
