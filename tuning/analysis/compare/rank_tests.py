"""The statistics of the paper's section 8, from a table of runs."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import combinations

import numpy as np
import pandas as pd

from ....common.errors import log
from ...history.measure import COST, HYPERVOLUME
from ..paired import ALPHA

_CLASS = ["customers", "group"]
_MOST_EXACT_PAIRS = 50  # as in R
MEASURES = ["front_size", "uhv", "cost", "seconds_to_80"]


@dataclass(frozen=True)
class Comparison:
    """`runs` has the columns instance, customers, group, variant, run, and uhv or cost, at least."""

    runs: pd.DataFrame

    @property
    def judged(self) -> str:
        """The column that ranks: a higher uHV is better, and a lower cost."""
        return "uhv" if "uhv" in self.runs else "cost"

    @property
    def measure(self) -> str:
        """That column in words."""
        return (HYPERVOLUME if self.judged == "uhv" else COST).name

    @property
    def variants(self) -> list[str]:
        return self.runs["variant"].unique().tolist()

    @cached_property
    def details(self) -> pd.DataFrame:
        """Means over the runs of each variant on each instance: Tables 7 and 8."""
        groups = self.runs.groupby([*_CLASS, "instance", "variant"], sort=False)
        # Rounded, so that equal runs give equal means whatever their number.
        means = groups[[name for name in MEASURES if name in self.runs]].mean()
        means = means.round(12) if self.judged == "uhv" else means.map(lambda m: float(f"{m:.12g}"))
        return means.assign(runs=groups.size()).reset_index()

    def level_with_best(self, measure: str) -> set[tuple[int, str, str]]:
        """The customers, instance and variant whose runs are not shown worse than the best mean's.

        By Mann and Whitney's test, with Bonferroni's correction. Where the runs are too few for that
        to show anything, only an equal mean is level.
        """
        from scipy.stats import mannwhitneyu

        level, sign = set(), 1 if measure == "uhv" else -1
        for labels, rows in self.runs.dropna(subset=measure).groupby(["customers", "instance"]):
            runs = {variant: sign * values for variant, values in rows.groupby("variant")[measure]}
            best, alpha = max(runs.values(), key=np.mean), ALPHA / max(1, len(runs) - 1)
            for variant, values in runs.items():
                testable = 2 / math.comb(len(values) + len(best), len(values)) < alpha
                if math.isclose(values.mean(), best.mean()) or (
                    testable and mannwhitneyu(values, best).pvalue >= alpha
                ):
                    level.add((*labels, variant))
        return level

    @cached_property
    def _blocks(self) -> dict[tuple[int, str], pd.DataFrame]:
        """For each class, the mean of each variant (columns) on each instance (rows)."""
        blocks = {}
        for labels, rows in self.details.groupby(_CLASS):
            means = rows.pivot(index="instance", columns="variant", values=self.judged)
            means = means[[variant for variant in self.variants if variant in means]]
            if lacking := means.index[means.isna().any(axis=1)].tolist():
                log.warning("left out of the ranks, for lack of a variant: %s", ", ".join(lacking))
            if len(means.dropna()):
                blocks[labels] = means.dropna()
        return blocks

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Friedman's test, then Wilcoxon's for each pair with Bonferroni's correction.

        Each class is tested, and all classes of one size together as the group `all`.
        """
        blocks = dict(self._blocks)
        for size in sorted({size for size, _ in self._blocks}):
            together = pd.concat(
                [b for (n, _), b in self._blocks.items() if n == size], join="inner"
            )
            blocks.setdefault((size, "all"), together)
        rows = []
        for labels, means in blocks.items():
            rows.append((*labels, "friedman", "", "", friedman_p(means.to_numpy())))
            gaps = {(a, b): (means[a] - means[b]).to_numpy() for a, b in combinations(means, 2)}
            # As in R, a pair that never differs has no test and does not count in the correction.
            tested = max(1, sum(gap.any() for gap in gaps.values()))
            for pair, gap in gaps.items():
                rows.append((*labels, "wilcoxon", *pair, min(1.0, tested * signed_rank_p(gap))))
        return pd.DataFrame(rows, columns=[*_CLASS, "test", "first", "second", "p_value"])

    @property
    def too_small(self) -> list[tuple[int, str]]:
        """Classes with so few instances that no pair could pass the correction, whatever its runs."""
        # The least p-value of the signed-rank test on n pairs is 2 ** (1 - n).
        return [
            labels
            for labels, means in self._blocks.items()
            if math.comb(means.shape[1], 2) * 2.0 ** (1 - len(means)) >= ALPHA
        ]

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Table 6: average ranks, and whether the tests fail to tell a variant from the best."""
        rows = []
        p_values = self.tests.set_index([*_CLASS, "first", "second"])["p_value"].to_dict()
        p_values |= {(*labels, b, a): p for (*labels, a, b), p in p_values.items()}
        for labels, means in self._blocks.items():
            ranks = means.rank(axis=1, ascending=self.judged == "cost").mean()
            best, differ = ranks.idxmin(), p_values[*labels, "", ""] < ALPHA
            for variant, rank in ranks.items():
                is_level = not differ or p_values.get((*labels, best, variant), 1) >= ALPHA
                rows.append((*labels, variant, rank, means[variant].mean(), is_level))
        columns = [*_CLASS, "variant", "rank", self.judged, "equal_to_best"]
        return pd.DataFrame(rows, columns=columns)


def signed_rank_p(differences: np.ndarray) -> float:
    """Two-sided, as R's `wilcox.test`, but exact with ties too: R's is too small for few pairs."""
    from scipy.stats import rankdata, wilcoxon

    moved = differences[differences != 0]
    if not len(moved):
        return 1.0
    has_ties = len(np.unique(abs(moved))) < len(moved)
    if len(moved) >= _MOST_EXACT_PAIRS or (len(moved) < len(differences) and not has_ties):
        p_value = wilcoxon(moved, method="asymptotic", correction=True).pvalue
        return max(float(p_value), 2.0 ** (1 - len(moved)))
    # Doubled, since tied ranks end in a half. Each counts towards the sum with probability 1/2.
    ranks = (2 * rankdata(abs(moved))).astype(int)
    chances = reduce(np.convolve, (np.bincount([0, rank]) / 2 for rank in ranks))
    lesser = min(ranks[moved > 0].sum(), ranks[moved < 0].sum())
    return min(1.0, 2 * float(chances[: lesser + 1].sum()))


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
    # For a small table, chi-squared can fall below the chance that all instances rank alike.
    least = math.exp(-math.lgamma(variants + 1) * (centred.any(axis=1).sum() - 1))
    return max(float(stats.chi2.sf(statistic, variants - 1)), least)
