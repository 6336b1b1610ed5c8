import numpy as np
import pytest
from scipy import stats

from tests.support import rscript
from vrptune.tuning.analysis.compare.rank_tests import signed_rank_p
from vrptune.tuning.analysis.paired import difference


@pytest.mark.usefixtures("with_r")
def test_signed_rank_agrees_with_r():
    rng = np.random.default_rng(0)
    samples = [rng.normal(0.3, 1, size).round(6) for size in (1, 8, 20, 60)]
    samples += [np.append(samples[2], 0), rng.normal(0.3, 2, 90).round()]
    listed = ", ".join(f"c({', '.join(map(str, sample))})" for sample in samples)
    code = f"p <- sapply(list({listed}), function(x) wilcox.test(x)$p.value); cat(p)"
    ours = np.array(list(map(signed_rank_p, samples)))
    assert ours == pytest.approx(list(map(float, rscript(code).split())), rel=1e-5)


def test_signed_rank_with_ties_counts_every_choice_of_signs():
    sample = np.array([1, 1, 1, 2, 2, -1, 3, 3, -2, 0])
    exact = stats.wilcoxon(sample, method=stats.PermutationMethod(n_resamples=2**10))
    assert signed_rank_p(sample) == pytest.approx(exact.pvalue)


def plain(costs, against, instance=None, weights=None, **options):
    instance = np.arange(len(costs)) if instance is None else instance
    weights = np.ones(instance.max() + 1) if weights is None else weights
    return difference(
        np.array(costs, float), np.array(against, float), instance, weights, **options
    )


@pytest.mark.parametrize(
    ("instances", "seeds", "observations"), [(4, 3, 12), (19, 2, 38), (20, 2, 20)]
)
@pytest.mark.parametrize("comparisons", [1, 3])
def test_costs_around_zero_get_the_paired_t_test(instances, seeds, observations, comparisons):
    costs, against = np.random.default_rng(0).normal([[0.5], [0]], 1, (2, instances * seeds))
    found = plain(costs, against, np.arange(instances).repeat(seeds), comparisons=comparisons)
    test = stats.ttest_1samp((costs - against).reshape(observations, -1).mean(axis=1), 0)
    ends = test.confidence_interval(1 - 0.05 / comparisons)
    assert found.amounts == pytest.approx((costs.mean() - against.mean(), *ends))
    assert found.shares == pytest.approx(np.array(found.amounts) / abs(against).mean())
    assert (found.pairs, found.one_sign) == (observations, False)
    assert (found.p_value, found.p_adjusted) == pytest.approx(
        (test.pvalue, min(1, comparisons * test.pvalue))
    )


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_share_is_that_of_the_two_means_in_any_unit(unit):
    against = unit * np.array([1, 2, 3, 40, 500])
    costs = against * [0.50, 0.51, 0.49, 0.52, 0.50]
    found = plain(costs, against, comparisons=3)
    assert found.shares[0] == pytest.approx(costs.sum() / against.sum() - 1)
    logs = [np.log(np.delete(costs, k).sum() / np.delete(against, k).sum()) for k in range(5)]
    reach = stats.t.ppf(1 - 0.025 / 3, 4) * np.sqrt(4 * np.var(logs))
    assert found.shares[1:] == pytest.approx((1 + found.shares[0]) * np.exp([-reach, reach]) - 1)
    assert (found.verdict, plain(against, costs).verdict) == ("better", "worse")
    assert plain(-costs, -against).shares[0] == pytest.approx(-found.shares[0])


def test_weights_give_a_weighted_mean_in_the_costs_unit():
    found = plain([1, 300], [2, 100], weights=np.array([99.0, 1]))
    assert (found.mean, found.mean_against) == pytest.approx((3.99, 2.98))


def test_the_verdict_follows_the_interval_and_the_adjusted_p_value():
    rng, between = np.random.default_rng(1), 0
    for _ in range(300):
        found = plain(*rng.lognormal([[0], [0.5]], 0.5, (2, 8)), comparisons=3)
        assert (found.verdict != "unclear") == (found.p_adjusted < 0.05)
        assert (found.verdict == "better") == (found.shares[2] < 0) and found.shares[1] > -1
        between += found.p_value < 0.05 < found.p_adjusted
    assert between > 20


@pytest.mark.parametrize(("spread", "least"), [(0.3, 0.94), (1.0, 0.93)])
def test_intervals_cover_the_true_ratio_of_skewed_costs(spread, least):
    rng, covered = np.random.default_rng(2), 0
    for _ in range(1000):
        costs = rng.lognormal(0, spread, (2, 24)) * [[0.7], [1]] * rng.uniform(1, 3, 24)
        _, low, high = plain(*costs).shares
        covered += low <= -0.3 <= high
    assert least <= covered / 1000 <= 0.97


@pytest.mark.parametrize(
    ("costs", "against", "shares", "verdict"),
    [
        ([7, 7, 7], [7, 7, 7], (0, 0, 0), "unclear"),
        ([0, 0, 0], [0, 0, 0], (0, 0, 0), "unclear"),
        ([0, 0, 0], [0, 1, 1], (-1, -1, 1.1513), "unclear"),
        ([1], [2], (-0.5, np.nan, np.nan), "unclear"),
        ([1, 2], [2, 4], (-0.5, -0.5, -0.5), "better"),
    ],
)
def test_ties_zeros_and_a_single_pair(costs, against, shares, verdict):
    found = plain(costs, against)
    assert found.shares == pytest.approx(shares, abs=1e-4, nan_ok=True) and found.verdict == verdict
