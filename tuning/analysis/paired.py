"""Paired statistics, and the scores that they compare."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from .verdicts import Runs

ALPHA = 0.05
# With this many instances, each is one observation. With fewer, each instance and seed is.
ENOUGH_PAIRS = 20


@dataclass(frozen=True)
class Difference:
    """A mean, its 95 % t interval, the signed-rank p-value, and the sign that the ranks lean to."""

    mean: float
    low: float
    high: float
    p_value: float
    lean: int
    pairs: int


def with_scores(table: pd.DataFrame, measure: str) -> pd.DataFrame:
    """Add `score`: the uHV, or the cost relative to its instance's typical cost; NaN for a failure."""
    cost, instance = table["cost"].to_numpy(float), table["instance"]
    if measure == "uHV":
        return table.assign(score=np.where(np.isfinite(cost), np.maximum(0, -cost), np.nan))
    number = pd.factorize(instance)[0]
    finite = table["cost"].mask(Runs(0 * number, number, 0 * number, cost).failed())
    typical = finite.groupby(instance).transform("median")
    # The scatter takes over where costs lie around 0, so no instance is blown up.
    scatter = (finite - typical).abs().groupby(instance).transform("mean")
    score = (finite - typical) / np.maximum(typical.abs(), scatter).replace(0, 1)
    return table.assign(score=score)


def better_sign(measure: str) -> int:
    return 1 if measure == "uHV" else -1


def by_pair(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby(["instance", "seed"], sort=False)["score"].mean()


def summarise(changes: pd.Series) -> Difference:
    """`changes` is indexed by instance and seed."""
    from scipy.stats import rankdata

    if changes.empty:
        return Difference(np.nan, np.nan, np.nan, 1.0, 0, 0)
    by_instance = changes.groupby(level="instance").mean()
    values = (by_instance if len(by_instance) >= ENOUGH_PAIRS else changes).to_numpy().round(12)
    count, mean = len(values), float(values.mean())
    margin = np.nan
    if count > 1:
        margin = special.stdtrit(count - 1, 1 - ALPHA / 2) * values.std(ddof=1) / np.sqrt(count)
    moved = values[values != 0]
    lean = int(np.sign(np.sign(moved) @ rankdata(abs(moved))))
    return Difference(mean, mean - margin, mean + margin, signed_rank_p(values), lean, count)


def signed_rank_p(differences: np.ndarray) -> float:
    """Two-sided, as R's `wilcox.test`: exact for under 50 pairs without ties or zeros."""
    from scipy.stats import wilcoxon

    moved = differences[differences != 0]
    if not len(moved):
        return 1.0
    exact = len(np.unique(abs(moved))) == len(differences) < 50
    method = "exact" if exact else "asymptotic"
    return float(wilcoxon(moved, method=method, correction=not exact).pvalue)


def can_differ(pairs: int, tests: int) -> bool:
    """Whether the least p-value that the signed-rank test can give survives the correction."""
    return tests * 2.0 ** (1 - pairs) < ALPHA


def holm(p_values: np.ndarray) -> np.ndarray:
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def verdicts(table: pd.DataFrame, measure: str) -> pd.Series:
    """better, worse or unclear, for rows of `change`, `lean` and `p_adjusted`."""
    sure = (table["p_adjusted"] < ALPHA) & (np.sign(table["change"]) == table["lean"])
    good = table["change"] * better_sign(measure) > 0
    return pd.Series(np.where(sure, np.where(good, "better", "worse"), "unclear"), table.index)


def friedman_p(blocks: np.ndarray) -> float:
    """With the correction for ties. SciPy's takes neither two variants nor a table of ties."""
    from scipy import stats  # half a second, which only a comparison should pay

    count, variants = blocks.shape
    if count < 2 or variants < 2:
        return 1.0
    centred = stats.rankdata(blocks, axis=1) - (variants + 1) / 2
    if not centred.any():
        return 1.0
    statistic = (variants - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum()
    return float(stats.chi2.sf(statistic, variants - 1))
