"""What the uHV does not show: two more indicators, and where the runs' fronts lie."""

from collections.abc import Sequence

import moocore
import numpy as np
import pandas as pd

from .rank_tests import Comparison

# Columns of runs.csv; lower is better.
INDICATORS = {"epsilon": moocore.epsilon_additive, "igd_plus": moocore.igd_plus}
Points = Sequence[Sequence[float]]


def indicator_ranks(runs: pd.DataFrame) -> pd.DataFrame:
    """Means and average ranks by each indicator, with the same tests as for the uHV."""
    tables = []
    for name in INDICATORS:
        # A run without a point counts as the worst on its instance.
        worst = runs.groupby(["customers", "instance"])[name].transform("max")
        ranks = Comparison(runs.assign(uhv=-runs[name].astype(float).fillna(worst))).ranks
        ranks.insert(2, "indicator", name)
        tables.append(ranks.rename(columns={"uhv": "mean"}).assign(mean=0 - ranks["uhv"]))
    return pd.concat(tables, ignore_index=True)


def surfaces(runs: Sequence[Points]) -> list[np.ndarray]:
    """The k-th holds the corners of what at least k runs attain, by increasing distance."""
    fronts = [np.array(front, float) for front in runs if len(front)]
    if not fronts:
        return []
    sets = np.repeat(np.arange(len(fronts)), list(map(len, fronts)))
    corners = moocore.eaf(np.concatenate(fronts), sets)
    levels = (corners[corners[:, 2] == level, :2] for level in np.unique(corners[:, 2]))
    return [level[level[:, 0].argsort()] for level in levels]


def attained(runs: Sequence[Points], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The share of the runs that match or beat each point of a grid; a row for each `y`."""
    count = np.zeros((len(y), len(x)))
    for corners in surfaces(runs):
        height = np.append(np.inf, corners[:, 1])[np.searchsorted(corners[:, 0], x, side="right")]
        count += y[:, None] >= height
    return count / len(runs)
