"""`vrptune.history`."""

from pathlib import Path

import pandas as pd

from ...common.files import AnyPath
from ..search.race.adopting import history_table


def history(source: AnyPath, *, fronts: bool = False) -> pd.DataFrame:
    """Every run of a tuning, a study, a comparison or an irace log. It changes no file.

    Args:
        source: A folder that vrptune wrote, also one that is still running; or a log of stock irace.
        fronts: Add the column `front`, with the points of each run that returned some.

    Returns:
        The table of `history.csv`, in the order of asking: `run`, `stage`, `instance`, `seed`, `bound`,
        `cost`, the `time` that the target reported, `status` (measured, capped, failed or timed out),
        `target` (a number for each version of it), any further measures, and a typed column for each
        parameter. Under `maximize`, the column `cost` has the score.

    Raises:
        InputError: `source` is neither.

    Example:
        >>> _ = vrptune.influence("fbd2-R-reduced", "tried", count=1, work=0.001, seeds=0)
        >>> vrptune.history("tried")["stage"].value_counts().to_dict()
        {'neighbours': 19, 'random samples': 15, 'pilots': 1}
    """
    return history_table(Path(source), fronts)
