"""`compare --from`: the statistics of a comparison, from a table of its runs."""

from pathlib import Path

import pandas as pd

from ...common.files import AnyPath
from ...common.ownership import disown
from ..analysis.compare.rank_tests import Comparison
from ..analysis.compare.run_table import read_run_table
from ..history.folder import open_folder
from ..records.comparison import ComparisonRecord
from ..records.succession import begin, discard
from .publishing import publish


def compare_table(table: AnyPath, out: AnyPath) -> pd.DataFrame:
    """Rank and test the variants in a table of runs. It makes no run.

    Args:
        table: A CSV file with the columns `instance`, `variant` and `uhv`, as in `runs.csv`.
            In place of `uhv` it may have `cost`, where lower is better.
        out: The folder for the tables, figures and report.

    Returns:
        Each variant's average rank and mean uHV or cost in each class, and whether it equals the best.

    Raises:
        InputError: A column is missing or a row is wrong.

    Example:
        >>> _ = Path("mine.csv").write_text("instance,variant,uhv\\nR101,a,0.9\\nR101,b,0.8")
        >>> vrptune.compare_table("mine.csv", "ranked")["rank"].tolist()
        [1.0, 2.0]
    """
    runs = read_run_table(Path(table))
    with open_folder(out) as folder:
        disown(Path(table))
        discard(folder, ComparisonRecord)
        begin(folder, ComparisonRecord, {"table": Path(table).name})
        folder.write(ComparisonRecord(runs.to_dict("list")))
        publish(folder.path)
    return Comparison(runs).ranks
