"""A verdict on each neighbour, from all the runs so far."""

from dataclasses import dataclass, replace

import numpy as np

from . import bounds, caps, failures
from .bounds import Means
from .estimates import Estimates, estimate
from .runs import ELITE, Design, Runs
from .scales import Scales, fit_scales
from .sharing import share, takes_part

BETTER, WORSE, SAME, UNCLEAR = "better", "worse", "same", "unclear"
# The default tolerance, as a share of what the elite gains over a typical configuration.
TOLERANCE_SHARE = 0.1
# A neighbour needs this many runs of its own for a verdict, whatever the other values suggest.
FEWEST_RUNS = 3
# For `same`, a neighbour's own runs must also rule out a change of this many tolerances.
_OWN_BOUND = 2
_OWN_LEVEL = 0.1
# To foresee runs: luck in standard errors, the greatest factor foreseen, and the elite's part.
_LUCK, _FARTHEST, _WITH_ELITE = 0.5, 100, 1.3
_THOROUGH_LEAST, _THOROUGH_MOST = 10, 40
_DIGITS = 10


@dataclass(frozen=True)
class Verdicts:
    """Arrays by neighbour, up to `tolerance`. A change of 1 is a cost higher by `unit`, on average.

    `low` and `high` bound a 95 % interval, and `error` is the standard error; they are NaN for a
    neighbour that is `rejected` for its failures or has too few runs, and `high` is infinite if caps
    understate the change. `needed` estimates the further
    runs that would settle an unclear one, and `soonest` those of its own that may.

    `scores` has each run's change, freed of its instance's level, or NaN for a failure; `noise` each
    instance's share of the variance; and `failed` marks the runs that failed.
    """

    verdict: np.ndarray
    change: np.ndarray
    low: np.ndarray
    high: np.ndarray
    error: np.ndarray
    p_value: np.ndarray
    p_adjusted: np.ndarray
    runs: np.ndarray
    failures: np.ndarray
    rejected: np.ndarray
    needed: np.ndarray
    soonest: np.ndarray
    tolerance: float
    unit: float
    scores: np.ndarray
    noise: np.ndarray
    failed: np.ndarray


def judge(
    runs: Runs,
    design: Design,
    tolerance: float | Runs,
    alpha: float = bounds.ALPHA,
) -> Verdicts:
    """Compare each neighbour's mean cost over the instances with the elite's.

    `tolerance` is the largest change that does not matter, or else runs of randomly sampled
    configurations (numbered by `member`), from which the default follows. `alpha` bounds the expected
    share of false ones among the verdicts `better` and `worse`.
    """
    failed = runs.failed()
    rejected = failures.rejected(runs, failed, design)
    usable = ~failed & np.isin(runs.instance, runs.instance[~failed & (runs.member == ELITE)])
    measured = runs.where(usable)
    scales = fit_scales(measured, design)
    if isinstance(tolerance, Runs):
        tolerance = TOLERANCE_SHARE * _gain(tolerance, scales)
    found = _estimate(measured, design, scales)
    made, count = (np.bincount(r.member, minlength=design.members)[1:] for r in (runs, measured))
    exact = design.deterministic & (made >= design.instances)
    known = ~rejected & (count > 0) & (exact | (count >= 2) & (found.freedom > 0))
    own, shared = _means(found, known, exact, design, tolerance)

    # Sharing pulls a chance result toward 0, which makes up for the looks.
    looks = np.where(design.sequential & ~takes_part(own.mean, own.error, design), bounds.LOOKS, 1)
    p_value = np.minimum(1, looks * shared.p_values())
    p_adjusted = bounds.adjusted(p_value)
    level = alpha * min(1, (np.count_nonzero(p_adjusted < alpha) + 1) / len(made)) / looks
    own, shared = (
        _with_error_of_unit(m, found.elite_variance * ~exact, scales) for m in (own, shared)
    )

    enough = known & (exact | (count >= FEWEST_RUNS))
    understated = caps.understated(measured, design)
    blind = caps.below_the_bound(measured, design) < np.where(
        exact, 1, np.minimum(count, FEWEST_RUNS)
    )
    verdict = _verdicts(own, shared, p_adjusted < alpha, tolerance, ~(understated | blind))
    verdict[~enough | (understated & (verdict == BETTER))] = UNCLEAR
    low, high = _intervals(own, shared, verdict, tolerance)
    high[understated & known] = np.inf
    low[blind & (verdict == UNCLEAR)] = high[blind & (verdict == UNCLEAR)] = np.nan
    verdict[failures.rescuing(runs, failed, design) & ((verdict == SAME) | ~known)] = BETTER
    verdict[rejected] = WORSE

    room = (design.instances - made if design.deterministic else np.inf) * np.ones(len(made))
    # More runs would not lift a bound.
    stuck = (made >= thorough(design)) & (blind | (understated & (shared.mean <= shared.error)))
    room[(verdict != UNCLEAR) | stuck] = 0
    soonest, needed = np.minimum(_needed(own, shared, count, tolerance, level), room).astype(int)
    scores = np.full(len(runs), np.nan)
    scores[usable] = found.adjusted
    return Verdicts(
        verdict=verdict,
        change=np.select([rejected, known, count > 0], [np.inf, shared.mean, found.change], np.nan),
        low=low,
        high=high,
        error=shared.error,
        p_value=np.where(rejected, 0, p_value),
        p_adjusted=np.where(rejected, 0, p_adjusted),
        runs=made,
        failures=np.bincount(runs.member[failed], minlength=design.members)[1:],
        rejected=rejected,
        needed=needed,
        soonest=soonest,
        tolerance=tolerance,
        unit=float(scales.unit[np.unique(measured.instance)].mean()) if len(measured) else 1.0,
        scores=scores,
        noise=found.noise,
        failed=failed,
    )


def thorough(design: Design) -> int:
    """The runs with which a neighbour has met every instance, or many of them."""
    return min(max(design.instances, _THOROUGH_LEAST), _THOROUGH_MOST)


def _verdicts(
    own: Means, shared: Means, significant: np.ndarray, tolerance: float, may_be_same: np.ndarray
) -> np.ndarray:
    low, high = shared.interval()
    # The neighbour's own runs must agree, or a cliff would lend its height to the value beside it.
    differs = significant & (own.p_values() < _OWN_LEVEL)
    same = may_be_same & shared.within(tolerance) & own.within(_OWN_BOUND * tolerance)
    cases = [same, differs & (low > 0) & (own.mean > 0), differs & (high < 0) & (own.mean < 0)]
    return np.select(cases, [SAME, WORSE, BETTER], UNCLEAR)


def _estimate(runs: Runs, design: Design, scales: Scales) -> Estimates:
    if len(runs):
        return estimate(replace(runs, cost=scales.changes(runs.instance, runs.cost)), design)
    none = np.zeros(design.members - 1)
    return Estimates(none, np.diag(none), none, np.ones(design.instances), 0.0, runs.cost)


def _gain(sampled: Runs, scales: Scales) -> float:
    """How far the median sampled configuration lies above the elite, among those that never failed."""
    sampled = sampled.where(~np.isnan(scales.level[sampled.instance]))
    sampled = sampled.where(~np.isin(sampled.member, sampled.member[sampled.failed()]))
    if not len(sampled):
        return 0.0
    member = np.unique(sampled.member, return_inverse=True)[1]
    sums = np.bincount(member, scales.changes(sampled.instance, sampled.cost))
    return max(0.0, float(np.median(sums / np.bincount(member))))


def _means(
    found: Estimates, known: np.ndarray, exact: np.ndarray, design: Design, tolerance: float
) -> tuple[Means, Means]:
    """The changes from each neighbour's own runs, and from those of its whole parameter."""
    change = np.where(known, found.change.round(_DIGITS), np.nan)
    covariance = np.where(exact[:, None] | exact, 0, found.covariance)
    error = np.where(known, np.sqrt(np.diag(covariance)).round(_DIGITS), np.nan)
    own = Means(change, error, np.maximum(1, found.freedom), design.sequential)
    mean, narrower = share(change, error, covariance, design, tolerance)
    # With the other values' runs come their degrees of freedom.
    more = np.divide(error, narrower, out=np.ones(len(error)), where=narrower > 0) ** 2
    return own, Means(mean, narrower, own.freedom * np.clip(more, 1, 3), design.sequential)


def _with_error_of_unit(means: Means, elite_variance: np.ndarray, scales: Scales) -> Means:
    """A relative change is divided by the elite's cost, which has an error of its own."""
    stretch = np.maximum(0, (1 + scales.sign * means.mean) ** 2 - 1)
    return replace(means, error=np.sqrt(means.error**2 + stretch * elite_variance))


def _intervals(
    own: Means, shared: Means, verdict: np.ndarray, tolerance: float
) -> tuple[np.ndarray, np.ndarray]:
    """Intervals that hold also where a value is unlike those beside it, less what a verdict rules out."""
    low, high = shared.interval()
    own_low, own_high = replace(own, sequential=False).interval()
    low = np.where((verdict == WORSE) & (own_low <= 0), low, np.minimum(low, own_low))
    high = np.where((verdict == BETTER) & (own_high >= 0), high, np.maximum(high, own_high))
    limit = np.where(verdict == SAME, tolerance, np.inf)
    return np.maximum(low, -limit), np.minimum(high, limit)


def _needed(
    own: Means, shared: Means, count: np.ndarray, tolerance: float, level: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The further runs after which a verdict may follow: with luck, and as a rule."""
    with np.errstate(divide="ignore", invalid="ignore"):
        to_be_same = np.minimum(
            shared.error_to_lie_within(tolerance, _LUCK) / shared.error,
            own.error_to_lie_within(_OWN_BOUND * tolerance, _LUCK) / own.error,
        )
        to_differ = shared.error_to_differ(level, _LUCK) / shared.error
        lucky = count / np.maximum(to_differ, to_be_same) ** 2
        error = np.maximum(
            shared.error_to_differ(level, 0), shared.error_to_lie_within(tolerance, 0)
        )
        usual = count * np.minimum(_FARTHEST, (own.error / error) ** 2)
    least = np.maximum(1, FEWEST_RUNS - count)
    return np.ceil(np.fmax(lucky - count, least)), np.ceil(
        np.fmax(usual - count, least) * _WITH_ELITE
    )
