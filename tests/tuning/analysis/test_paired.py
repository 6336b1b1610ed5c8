import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support import rscript
from vrptune.tuning.analysis.paired import holm, signed_rank_p, summarise


@pytest.mark.usefixtures("with_r")
def test_signed_rank_and_holm_agree_with_r():
    rng = np.random.default_rng(0)
    samples = [
        rng.normal(0.3, 1, size).round(digits) for size in (1, 8, 20, 60) for digits in (0, 6)
    ]
    samples = [sample for sample in samples if sample.any()]
    listed = ", ".join(f"c({', '.join(map(str, sample))})" for sample in samples)
    code = f"p <- sapply(list({listed}), function(x) wilcox.test(x)$p.value); cat(p, p.adjust(p, 'holm'))"
    ours = np.array(list(map(signed_rank_p, samples)))
    assert [*ours, *holm(ours)] == pytest.approx(list(map(float, rscript(code).split())), rel=1e-5)


@pytest.mark.parametrize(
    ("instances", "seeds", "observations"), [(4, 3, 12), (19, 2, 38), (20, 2, 20)]
)
def test_a_difference_has_the_95_per_cent_t_interval(instances, seeds, observations):
    index = pd.MultiIndex.from_product([range(instances), range(seeds)], names=["instance", "seed"])
    changes = pd.Series(np.random.default_rng(0).normal(1, 1, len(index)), index)
    values = changes.to_numpy().reshape(observations, -1).mean(axis=1)
    found = summarise(changes)
    assert (found.pairs, found.lean, found.mean) == (observations, 1, pytest.approx(values.mean()))
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval(0.95)
    )
