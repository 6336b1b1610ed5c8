"""A verdict on each neighbour, from all the runs so far."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..paired import ALPHA
from .baseline import Baseline, fit_baseline
from .estimates import Estimates, estimate
from .runs import ELITE, Design, Runs
from .scale import GIVEN, Scale

BETTER, WORSE, SAME, UNCLEAR = "better", "worse", "same", "unclear"
# A neighbour needs this many runs for a verdict.
FEWEST_RUNS = 3
# Pocock's bounds for two looks at the level ALPHA, as tail probabilities, by the number of sides.
_POCOCK = {1: 0.0304, 2: 0.0147}
# The allowance for a look after every round, set by simulation (docs/method.md).
_LOOKS = 1.5
# A test's share of the error rate: the rank test's for `worse`, and the t test's for each side.
# Together they pass 1, since the two tests mostly err on the same runs.
RANK_SHARE, _SIDE_SHARE = 0.7, 0.2
# That of the tests of failures, which chase every crash with further runs.
_FAILURE_SHARE = 0.25
# The factor by which a study's first `better` or `worse` must pass the level, set by simulation.
# Rounds chase the luckiest neighbour, and so lift one or two; so many together need no such factor.
_FIRST_VERDICT, _TOGETHER = 2.5, 3
# One idle parameter spoils a short list of those that matter. So a list of under so many gets only its
# part of the level, but at least the second share.
_LONG_LIST, _OF_A_SHORT_LIST = 8, 0.45
# However many differ, at least this share of the neighbours is taken not to.
_LEAST_NULL = 0.5
# Runs that rank as worse must also have a mean that is worse, by so many standard errors.
_LEANING = 0.5
# The runs with which a neighbour has met every instance, or many of them.
_THOROUGH_LEAST, _THOROUGH_MOST = 10, 40
# The greatest factor by which runs are foreseen to grow, and the elite's part in them.
_FARTHEST, _WITH_ELITE = 100, 1.2


@dataclass(frozen=True)
class Verdicts:
    """Arrays by neighbour, up to `estimates`. Changes are in the unit of the `scale`.

    `low` and `high` bound a 95 % interval; they are NaN for a neighbour that is `rejected` for its
    failures or has too few runs, and `high` is infinite if caps understate the change. `needed`
    estimates the further runs that would settle an unclear one.

    `level` is the p-value at one look that the next `better` or `worse` takes. `scores` has each
    run's change against the elite on its instance, or NaN for a failure.
    """

    verdict: np.ndarray
    change: np.ndarray
    low: np.ndarray
    high: np.ndarray
    p_value: np.ndarray
    p_adjusted: np.ndarray
    runs: np.ndarray
    failures: np.ndarray
    rejected: np.ndarray
    needed: np.ndarray
    estimates: Estimates
    baseline: Baseline
    scale: Scale
    tolerance: float
    tolerance_source: str
    level: float
    scores: np.ndarray

    @property
    def differs(self) -> np.ndarray:
        return np.isin(self.verdict, [BETTER, WORSE])

    def runs_to_be_same(self, luck: float) -> np.ndarray:
        """Further runs, if each true effect is `luck` standard errors nearer to 0 than it seems.

        A neighbour without an error yet is taken to be as noisy as the quieter of the others.
        """
        found, runs = self.estimates, np.maximum(1, self.runs)
        each = (found.error * np.sqrt(runs))[found.error > 0]
        guessed = np.quantile(each, 0.25) / np.sqrt(runs) if len(each) else np.nan
        error = np.where(np.isnan(found.error), guessed, found.error)
        found = replace(found, effect=np.nan_to_num(found.effect), error=error)
        further = _further(runs, _toward_same(found, self.scale, self.tolerance, luck))
        return further + runs - self.runs


def judge(runs: Runs, design: Design, tolerance: float | Runs, alpha: float = ALPHA) -> Verdicts:
    """Compare each neighbour's mean cost over the instances with the elite's.

    `tolerance` is the largest change that does not matter, or else runs of randomly sampled
    configurations (numbered by `member`), from which the default follows. `alpha` bounds the expected
    share of false ones among the verdicts `better` and `worse`.
    """
    failures = runs.failures(design)
    p_failing = failures.p_values()
    p_failing_adjusted = p_failing * len(p_failing) / _FAILURE_SHARE
    rejected = p_failing_adjusted < alpha
    served = runs.instance[~runs.failed & (runs.member == ELITE)]
    usable = ~runs.failed & np.isin(runs.instance, served)
    measured = runs.where(usable)
    baseline = fit_baseline(measured, design)
    found, scale = estimate(measured, design, baseline), Scale.of(measured, design, baseline)
    source = GIVEN
    if isinstance(tolerance, Runs):
        tolerance, source = scale.tolerance(tolerance, design, baseline)

    made, count = failures.runs[1:].sum(axis=1), measured.counts(design)[1:].sum(axis=1)
    exact = design.deterministic & (made >= design.instances) & (count > 0)
    known = ~rejected & (exact | (count > 1))
    enough = known & (exact | (count >= FEWEST_RUNS))
    change = scale.change(found.effect)
    error = np.where(known, found.error * ~exact, np.nan)
    found = replace(
        found, effect=found.effect * (change != 0), error=error, freedom=np.fmax(1, found.freedom)
    )

    looks, tested = _LOOKS if design.sequential else 1, (count > 0) & ~found.inert & ~rejected
    p_value = np.where(enough, np.minimum(1, looks * _p_values(found)), 1)
    p_adjusted = _adjusted(p_value, tested, alpha)
    p_adjusted = np.maximum(p_adjusted, _of_the_parameters(p_value, tested, design.parameter))
    differs = p_adjusted < alpha
    understated, blind = _at_bounds(measured, design, exact)
    # A few equal costs show little where most costs are equal.
    blind |= (error == 0) & (change == 0) & ~(found.inert | exact) & (count < thorough(design))
    low, high = map(scale.change, _bounds(found, design, sides=1))
    same = (low >= -tolerance) & (high <= tolerance) & ~(understated | blind)
    cases = [~enough, same, differs & (change > 0), differs & (change < 0) & ~understated]
    verdict = np.select(cases, [UNCLEAR, SAME, WORSE, BETTER], UNCLEAR)
    # It is not called as good as the elite while its failures may be more than crashes.
    suspect = failures.suspect[1:].any(axis=1) | (p_failing < alpha)
    verdict[suspect & (verdict != WORSE)] = UNCLEAR

    # An interval leaves out what its verdict rules out.
    low, high = map(scale.change, _bounds(found, design, sides=2))
    low = np.maximum(low, np.select([verdict == WORSE, verdict == SAME], [0, -tolerance], -np.inf))
    high = np.minimum(high, np.select([verdict == BETTER, verdict == SAME], [0, tolerance], np.inf))
    high[understated & known] = np.inf
    low[blind & (verdict == UNCLEAR)] = high[blind & (verdict == UNCLEAR)] = np.nan
    hopeless = failures.p_always[ELITE] < alpha * _FAILURE_SHARE
    rescuing = failures.runs[1:, hopeless].any(axis=1) & ~failures.failed[1:, hopeless].any(axis=1)
    verdict[rescuing & ~suspect & ((verdict == SAME) | ~known)] = BETTER
    verdict[rejected] = WORSE

    level = alpha / looks * (differs.sum() + 1) / (tested.sum() + 1)
    progress = np.fmax(_toward_differing(found, level), _toward_same(found, scale, tolerance, 0))
    room = design.instances - made if design.deterministic else np.inf
    # More runs would not lift a bound.
    stuck = (made >= thorough(design)) & (blind | ~known | (understated & ~(found.statistic > 1)))
    needed = np.minimum(room, np.ceil(_WITH_ELITE * _further(count, progress)))
    scores = np.full(len(runs), np.nan)
    scores[usable] = scale.of_runs(measured, found.against, baseline)
    return Verdicts(
        verdict=verdict,
        change=np.where(rejected, np.inf, change),
        low=low,
        high=high,
        p_value=np.where(rejected, p_failing, p_value),
        p_adjusted=np.where(rejected, p_failing_adjusted, p_adjusted),
        runs=made,
        failures=failures.failed[1:].sum(axis=1),
        rejected=rejected,
        needed=np.where((verdict == UNCLEAR) & ~stuck, needed, 0).astype(int),
        estimates=found,
        baseline=baseline,
        scale=scale,
        tolerance=tolerance,
        tolerance_source=source,
        level=level,
        scores=scores,
    )


def thorough(design: Design) -> int:
    """The runs with which a neighbour has met every instance, or many of them."""
    return min(max(design.instances, _THOROUGH_LEAST), _THOROUGH_MOST)


def _p_values(found: Estimates) -> np.ndarray:
    """For one look: the lesser of the rank test's and the t test's, each over its share."""
    by_rank = np.where(found.statistic > _LEANING, special.ndtr(-found.rank_z), 1)
    by_mean = special.stdtr(found.freedom, -abs(found.statistic))
    return np.fmin(by_rank / RANK_SHARE, by_mean / _SIDE_SHARE)


def _adjusted(p_values: np.ndarray, tested: np.ndarray, alpha: float) -> np.ndarray:
    """Benjamini and Hochberg's correction, among the neighbours that could be found to differ.

    In a second stage, after Benjamini, Krieger and Yekutieli, those found in the first do not count
    as chances to err. Until one stands out, all may be noise, and the bar is higher.
    """
    from scipy.stats import false_discovery_control

    adjusted = np.ones(len(p_values))
    if tested.any():
        first = false_discovery_control(p_values[tested])
        stands_out = _FIRST_VERDICT * first.min() < alpha or sum(first < alpha) >= _TOGETHER
        factor = max(np.mean(first >= alpha), _LEAST_NULL) if stands_out else _FIRST_VERDICT
        adjusted[tested] = np.where(first < 1, np.minimum(1, factor * first), 1)
    return adjusted


def _of_the_parameters(
    p_values: np.ndarray, tested: np.ndarray, parameter: np.ndarray
) -> np.ndarray:
    """For each neighbour, that its parameter has no effect: Simes's test within it, corrected across all.

    Beside parameters with many real effects, the values' own correction lets an idle one through. The
    correction is Benjamini and Hochberg's, made stricter while few are found.
    """
    from scipy.stats import false_discovery_control

    adjusted = np.ones(len(p_values))
    if tested.any():
        names, place = np.unique(parameter[tested], return_inverse=True)
        simes = [
            false_discovery_control(p_values[tested][place == k]).min() for k in range(len(names))
        ]
        order, found = np.argsort(simes, kind="stable"), 1 + np.arange(len(simes))
        share = np.clip(found / _LONG_LIST, _OF_A_SHORT_LIST, 1)
        scaled = np.array(simes)[order] * len(simes) / (found * share)
        stepped = np.minimum(1, np.minimum.accumulate(scaled[::-1])[::-1])
        adjusted[tested] = stepped[np.argsort(order)][place]
    return adjusted


def _bounds(found: Estimates, design: Design, sides: int) -> tuple[np.ndarray, np.ndarray]:
    """Of the effects, at 95 % on one side or on both."""
    tail = _POCOCK[sides] if design.sequential else ALPHA / sides
    reach = -special.stdtrit(found.freedom, tail) * found.error
    return found.effect - reach, found.effect + reach


def _at_bounds(runs: Runs, design: Design, exact: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Masks of the neighbours whose change is only a lower bound, and of those that show none.

    The first were capped on an instance where the elite never was. The second have too few runs that
    ended below the cap or the worst possible cost: equal costs there do not show them the same.
    """
    capped = runs.where(runs.capped).counts(design)
    count = runs.counts(design)[1:].sum(axis=1)
    below = runs.where(~runs.capped & (runs.cost < design.ceiling)).counts(design)[1:].sum(axis=1)
    understated = capped[1:, capped[ELITE] == 0].sum(axis=1) > 0
    return understated, below < np.where(exact, 1, np.minimum(count, FEWEST_RUNS))


def _toward_differing(found: Estimates, level: float) -> np.ndarray:
    """How far each statistic has come, as a share of what a verdict takes."""
    by_rank = found.rank_z / -special.ndtri(level * RANK_SHARE)
    return np.fmax(by_rank, abs(found.statistic) / -special.ndtri(level * _SIDE_SHARE))


def _toward_same(found: Estimates, scale: Scale, tolerance: float, luck: float) -> np.ndarray:
    least, most = scale.effect(-tolerance), scale.effect(tolerance)
    with np.errstate(divide="ignore", invalid="ignore"):
        slack = np.minimum(found.effect - least, most - found.effect) / found.error
        return np.minimum(slack + luck, most / found.error) / -special.ndtri(_POCOCK[1])


def _further(count: np.ndarray, progress: np.ndarray) -> np.ndarray:
    """The runs that take a statistic the rest of its way, as it grows with the root of their number."""
    total = count / np.fmin(1, np.fmax(progress, _FARTHEST**-0.5)) ** 2
    return np.maximum(total - count, np.maximum(1, FEWEST_RUNS - count))
