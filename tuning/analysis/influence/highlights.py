"""Which of a neighbourhood's findings come first, and whether more runs are called for."""

import numpy as np
import pandas as pd

from .findings import Influence
from .neighbourhood import Neighbourhood

# With a larger share of the parameters undecided, more runs are worth more than a reduced space.
_MOST_UNDECIDED = 0.5
# Three times the runs nearly halve the intervals.
_SETTLING_FACTOR = 3


def by_influence(study: Influence) -> list[str]:
    """The parameters; by their mean rank, where there are several elites."""
    ranks = study.ranking.groupby("parameter", sort=False)["rank"].mean()
    return list(ranks.sort_values(kind="stable").index)


def decided(effects: pd.DataFrame) -> pd.DataFrame:
    """The rows that are shown better or worse."""
    return effects[effects["verdict"].isin(["better", "worse"])]


def largest_changes(found: Neighbourhood, parameter: str) -> pd.DataFrame:
    """Its decided values, the largest change first. Of ratios, a half is as large as a double."""
    rows = decided(found.effects[found.effects["parameter"] == parameter])
    sizes = (
        np.log1p(rows["change"].clip(lower=-1 + 1e-15)) if found.reading.ratios else rows["change"]
    )
    return rows.loc[sizes.abs().sort_values(ascending=False, kind="stable").index]


def suspects(found: Neighbourhood) -> list[str]:
    """The undecided parameters whose runs differ at all, best rank first."""
    ranking = found.ranking
    return list(ranking["parameter"][ranking["matters"].isna() & (ranking["spread"] > 0)])


def runs_to_settle(found: Neighbourhood) -> int:
    """0 if enough of the parameters are decided."""
    is_open = found.ranking["matters"].isna().mean() > _MOST_UNDECIDED
    return _SETTLING_FACTOR * len(found.record.runs) if is_open else 0
