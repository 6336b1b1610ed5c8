"""Which variants of a comparison lead."""

import pandas as pd

from .rank_tests import Comparison


def leading(comparison: Comparison) -> pd.Series:
    """A mask of `ranks`: those level with the best, or where no test is possible the best alone."""
    ranks = comparison.ranks
    is_best = ranks["rank"] == ranks.groupby(["customers", "group"])["rank"].transform("min")
    is_untested = ranks.set_index(["customers", "group"]).index.isin(comparison.too_small)
    return is_best.where(is_untested, ranks["equal_to_best"])


def closest_rival(comparison: Comparison) -> str:
    """The best of the variants after the first, by its mean rank."""
    return comparison.ranks.groupby("variant")["rank"].mean()[comparison.variants[1:]].idxmin()
