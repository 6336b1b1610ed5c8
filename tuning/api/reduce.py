"""`vrptune.reduce`."""

from contextlib import nullcontext
from pathlib import Path

import pandas as pd

from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.reduction import run_reduction
from ..history.folder import open_folder
from ..irace.session import RSession
from ..options.influence import ReduceOptions
from .publishing import publish
from .validate import folders_of


@with_options
def reduce(folder: AnyPath, out: AnyPath, *, options: ReduceOptions) -> pd.DataFrame:
    """Write a smaller scenario, from what `influence` measured. It makes no run.

    Args:
        folder: A study's folder, or a tuning's that `influence` has studied.
        out: The folder for the new `scenario.txt` and the files that it names.

    Returns:
        Each parameter's `old` range, its `new` range, the `reason`, and the share that is `left`.

    Raises:
        InputError: `folder` has not been studied, or `out` holds another scenario.
    """
    top, place = folders_of(Path(folder))
    with open_folder(top, create=False) as outer, RSession() as session:
        with nullcontext(outer) if place == top else open_folder(place, create=False) as opened:
            table = run_reduction(opened, Path(out), session, options)
        publish(outer.path)
    return table
