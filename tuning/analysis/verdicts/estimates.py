"""Each neighbour's mean change, its standard error, and how far its runs stand out from the elite's."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .baseline import Baseline
from .runs import ELITE, Design, Runs

# Until its own runs say otherwise, a neighbour has the elite's noise, and its change differs between
# instances by this share of its size. That belief weighs as so many runs.
_UNEVEN, _PRIOR_RUNS = 0.3, 6
# Equal costs under equal seeds are no accident if their chance is below this.
_NO_ACCIDENT = 1e-3
# No tie is taken to be rarer than this, so that it takes three to pass that.
_RAREST_TIE = 0.05
# Seeds share their luck if pairing by them leaves less than this share of the variance in the median
# neighbour. That takes so many neighbours, with so many pairs each.
_SHARED_LUCK, _FEWEST_PAIRS = 0.4, 3
# Cox's term for the mean of lognormal costs is trusted up to this variance of their logarithms.
_MOST_SKEW = 1.0
# Ranks are blurred by so many standard deviations, so that equal costs rank alike on every instance,
# and are taken among at most so many of the elite's runs.
_BLUR, _MOST_RANKS = 0.3, 200
# Where most costs are equal the scores scatter little, but their sum is far from normal.
_LEAST_SCATTER = 0.85
# A neighbour whose scores are so many standard errors under 0 may simply be better.
_GAINING = 2
# Effects are taken to be even with the weight of so many runs. Where they are not, this share of the
# neighbours is taken to cause it.
_EVEN_RUNS, _UNEVEN_SHARE = 4, 0.5
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Estimates:
    """By neighbour, with NaN for no runs. `cost` and `elite_cost` are means on the instances it met.

    `effect` is the logarithm of their ratio. Where costs add it is their difference, over the mean
    `spread` of those instances. `error` has `freedom` degrees of freedom. `rank_z` is standard
    normal if the neighbour's runs are like the elite's, and large if they are worse.

    A `tied` neighbour has the elite's cost in every run, and an `inert` one not by chance.
    `against` is by run: the elite's cost that it is set against.
    """

    cost: np.ndarray
    elite_cost: np.ndarray
    spread: np.ndarray
    effect: np.ndarray
    error: np.ndarray
    freedom: np.ndarray
    rank_z: np.ndarray
    tied: np.ndarray
    inert: np.ndarray
    against: np.ndarray

    @property
    def statistic(self) -> np.ndarray:
        """Student's t, or 0 where it is not known."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.nan_to_num(self.effect / self.error, nan=0, posinf=np.inf, neginf=-np.inf)


def estimate(runs: Runs, design: Design, baseline: Baseline) -> Estimates:
    """No run has failed, and the elite has met all their instances.

    Where a neighbour shares the elite's luck, each run is set against the elite's with its seed.
    """
    partner = _partners(runs, design)
    members = [np.flatnonzero(runs.member == member) for member in range(1, design.members)]
    ties = (partner >= 0) & (runs.cost == runs.cost[partner])
    chances = _chances_of_ties(runs, design, ties)
    pairs = [rows[partner[rows] >= 0] for rows in members]
    twin = [
        2 * ties[rows].sum() >= len(rows) and chances[rows].prod() < _NO_ACCIDENT for rows in pairs
    ]
    apart = [rows for rows, alike in zip(pairs, twin, strict=True) if not alike]
    paired_noise = _paired_noise(runs, baseline, partner, apart)
    scores, against = _normal_scores(runs, baseline), baseline.cost.copy()
    uneven = _unevenness([scores[rows] for rows, tie in zip(members, twin, strict=True) if not tie])
    table = np.full((len(members), 7), np.nan)
    for number, rows in enumerate(members):
        centre, noise = baseline.centre[rows], None
        if len(pairs[number]) and (twin[number] or paired_noise is not None):
            rows, noise = pairs[number], 0.0 if twin[number] else paired_noise
            centre, against[rows] = baseline.value[partner[rows]], runs.cost[partner[rows]]
        if len(rows):
            # What differs between instances is no error once a neighbour has met them all.
            unmet = 1 - len(np.unique(runs.instance[rows])) / design.instances
            widening = 1 + uneven * unmet
            rank_z = _rank_z(runs, baseline, rows, scores[rows], widening) if noise is None else 0
            change = _change(runs, design, baseline, rows, against[rows], centre, noise, widening)
            table[number] = *change, rank_z
            if noise is None and len(pairs[number]) == len(rows) and ties[rows].all():
                # Its runs are the elite's own, so their luck is no change.
                against[rows] = runs.cost[rows]
                table[number, [1, 3, 6]] = change[0], 0, 0
    tied = np.array([len(rows) > 0 and ties[rows].all() for rows in pairs], bool)
    cost, elite_cost, spread, effect, error, freedom, rank_zs = table.T
    measured = cost, elite_cost, spread, effect, error, freedom, rank_zs
    return Estimates(*measured, tied, tied & twin, against)


def _change(
    runs: Runs,
    design: Design,
    baseline: Baseline,
    rows: np.ndarray,
    against: np.ndarray,
    centre: np.ndarray,
    paired_noise: float | None,
    widening: float,
) -> tuple[float, ...]:
    """The first six of `Estimates`, from the runs at `rows`.

    `paired_noise` is the variance of a difference under one seed, in units of the elite's noise.
    `widening` is the factor on the noise's variance for effects that differ between instances.
    """
    instance = runs.instance[rows]
    weights = baseline.weight[instance] / np.bincount(instance)[instance]
    weights /= weights.sum()
    cost, elite_cost = weights @ runs.cost[rows], weights @ against
    # To first order, the effect is the sum of the differences times `factors`, and adds `shape`
    # times itself to each difference.
    differences = baseline.value[rows] - centre
    if baseline.ratios:
        shape, size = np.ones(len(rows)), baseline.level[instance]
        factors, effect = weights * size / (weights @ size), np.log(cost / elite_cost)
    else:
        shape = baseline.spread[instance]
        factors = weights / (weights @ shape)
        effect = factors @ differences

    noise, shares = factors * baseline.noise[instance], factors * shape
    of_elite = baseline.variance(rows, instance, noise) if paired_noise is None else 0.0
    expected = noise @ noise * (1 if paired_noise is None else paired_noise)
    unmet = 1 - len(np.unique(instance)) / design.instances
    prior = expected * widening + (_UNEVEN * effect) ** 2 * unmet * (shares @ shares)
    squares, repeated = _squares(instance, differences - effect * shape, shares, not unmet)
    seen = factors**2 @ squares * (unmet if design.deterministic else 1) - of_elite * (1 - repeated)
    freedom = max(1, 1 / (shares @ shares) - max(1, repeated * design.instances)) * (len(rows) > 1)
    variance = (_PRIOR_RUNS * prior + freedom * seen) / (_PRIOR_RUNS + freedom)
    if not expected and freedom:
        variance = max(variance, seen)
    # Under skew a lucky neighbour also looks quiet, so none counts as quieter than the elite.
    variance = max(variance, expected) + of_elite
    if baseline.ratios:
        tail = baseline.tail if paired_noise is None else 1
        variance *= max(tail, 1 + min(_MOST_SKEW, variance / (factors @ factors)) / 2)
    freedom += _PRIOR_RUNS * (expected > 0)
    return cost, elite_cost, weights @ shape, effect, np.sqrt(variance), freedom


def _squares(
    instance: np.ndarray, residuals: np.ndarray, shares: np.ndarray, met_all: bool
) -> tuple[np.ndarray, float]:
    """Each run's estimate of its variance, and the share of them that come from repeats alone."""
    counts = np.bincount(instance)[instance]
    within = residuals - np.bincount(instance, residuals)[instance] / counts
    repeated = (counts > 1) & met_all
    kept = np.where(repeated, 1 - 1 / counts, np.maximum(1 - shares, _ROUNDING))
    return np.where(repeated, within, residuals) ** 2 / kept, float(repeated.mean())


def _rank_z(
    runs: Runs, baseline: Baseline, rows: np.ndarray, scores: np.ndarray, widening: float
) -> float:
    """The sum of the runs' normal scores, over its standard deviation."""
    instance = runs.instance[rows]
    # Between weighing the instances alike, which is most powerful, and as the goal does.
    stake = baseline.weight * baseline.spread * (baseline.size if baseline.ratios else 1)
    weights = np.sqrt(stake[instance]) / np.bincount(instance)[instance]
    factors = weights / np.sqrt(1 + 1 / baseline.count[instance])
    variance = factors @ factors + baseline.variance(rows, instance, factors)
    # Runs that are far better show that instances disagree, and that the others may be a chance pick.
    contrary = 2 * np.average(np.minimum(scores, 0) ** 2, weights=weights**2)
    return float(weights @ scores / np.sqrt(variance * max(widening, contrary)))


def _unevenness(scores: list[np.ndarray]) -> float:
    """The variance of an effect between instances, in units of the noise, from all neighbours' `scores`.

    A value that helps on some instances and harms on others looks plainly worse on a chance pick of
    them, and its own runs cannot show that. But others of its kind then have runs that are better
    than noise explains, without being better on the whole.
    """
    pooled = np.concatenate([[], *(s for s in scores if s.sum() > -_GAINING * np.sqrt(len(s)))])
    better = pooled[pooled < 0]
    return max(0.0, (better @ better - len(better)) / (len(better) + _EVEN_RUNS)) / _UNEVEN_SHARE


def _normal_scores(runs: Runs, baseline: Baseline) -> np.ndarray:
    """Each run's rank among the elite's as a normal deviate, whatever the shape of the noise."""
    if not len(pool := baseline.residuals):
        return np.zeros(len(runs))
    if len(pool) > _MOST_RANKS:
        pool = np.quantile(pool, (np.arange(_MOST_RANKS) + 0.5) / _MOST_RANKS)
    scale = baseline.noise * np.sqrt(1 + 1 / np.maximum(1, baseline.count))
    standard = (baseline.value - baseline.centre) / scale[runs.instance]
    below = special.ndtr((np.append(standard, pool)[:, None] - pool) / _BLUR).sum(axis=1)
    scores, elite = np.split(special.ndtri((below + 0.5) / (len(pool) + 1)), [len(runs)])
    return (scores - elite.mean()) / max(elite.std(), _LEAST_SCATTER)


def _partners(runs: Runs, design: Design) -> np.ndarray:
    """For each run, the place of the elite's with its instance and seed, or -1."""
    seeds = runs.seed * (not design.deterministic)
    keys = list(zip(runs.instance.tolist(), seeds.tolist(), strict=True))
    places = {keys[place]: place for place in np.flatnonzero(runs.member == ELITE)}
    return np.array([places.get(key, -1) for key in keys], int)


def _chances_of_ties(runs: Runs, design: Design, ties: np.ndarray) -> np.ndarray:
    """For a run that ties with the elite's: the share of unrelated runs on its instance with its cost."""
    chances, others = np.ones(len(runs)), design.others
    for place in np.flatnonzero(ties & (runs.member != ELITE)):
        unrelated = ~ties if design.deterministic else runs.seed != runs.seed[place]
        costs = np.append(
            runs.cost[unrelated & (runs.instance == runs.instance[place])],
            others.cost[others.instance == runs.instance[place]],
        )
        equal = np.count_nonzero(costs == runs.cost[place])
        chances[place] = max(_RAREST_TIE, (equal + 0.5) / (len(costs) + 1))
    return chances


def _paired_noise(
    runs: Runs, baseline: Baseline, partner: np.ndarray, members: list[np.ndarray]
) -> float | None:
    """The variance of a difference under one seed, in units of the noise, if seeds share their luck."""
    shares, variances = [], []
    for rows in members if len(baseline.residuals) else ():
        noise = baseline.noise[runs.instance[rows]]
        plain = (baseline.value - baseline.centre)[rows] / noise
        if len(rows) >= _FEWEST_PAIRS and plain.var():
            paired = (baseline.value[rows] - baseline.value[partner[rows]]) / noise
            shares.append(paired.var() / plain.var())
            variances.append(paired.var(ddof=1))
    shared = len(shares) >= _FEWEST_PAIRS and np.median(shares) < _SHARED_LUCK
    return float(np.median(variances)) if shared else None
