"""The verdicts' error rates over all their rounds. benchmarks/claims.py has those of whole studies."""

import numpy as np

from tests.tuning.analysis.verdicts.problems import (
    NOISES,
    NONE,
    design,
    drifting,
    luckiest,
    study,
    target,
)  # fmt: skip

TOLERANCE, BUDGET = 0.07, 200
# A machine that gets steadily faster, and one on which another job starts.
SPEEDS = {"steady": lambda made: 1.3 - made / 1000, "sudden": lambda made: 1 + 0.3 * (made > 110)}


def claims(found):
    return np.isin(found.verdict, ["better", "worse"])


def false_claims(instances, noise, studies):
    """The share of studies of pure noise that call any neighbour better or worse."""
    measures = (target(NONE, instances, noise, seed=seed) for seed in range(studies))
    return np.mean(
        [claims(study(own, design(instances), 0.0, BUDGET)[1]).any() for own in measures]
    )


def false_claims_after_a_race(studies, speed=None):
    """The same for an elite that was chosen for its luck, on a machine whose `speed` may change."""
    wrong = []
    for seed in range(studies):
        measure = target(NONE, scatter=0.03, seed=seed)
        known = luckiest(measure, 20)
        measure = drifting(measure, speed) if speed else measure
        wrong.append(claims(study(measure, design(), 0.0, BUDGET, known=known)[1]).any())
    return np.mean(wrong)


def with_effects(instances, noise, studies):
    """Half of the neighbours differ. Gives the share of intervals that hold the true change, their
    median width, and the share of the verdicts `better` and `worse` that are false."""
    covered, widths, wrong = [], [], []
    for seed in range(studies):
        rng, size = np.random.default_rng(seed), 0.1 if noise in list(NOISES)[:3] else 0.7
        true = np.expm1(rng.normal(size / 2, size, 12)) * (rng.random(12) < 0.5)
        measure = target(true, instances, noise, between=0.05, seed=seed)
        _, found = study(measure, design(instances), TOLERANCE, BUDGET)
        given = ~np.isnan(found.low)
        covered += list(((found.low <= true) & (true <= found.high))[given])
        widths += list((found.high - found.low)[given])
        wrong += list((np.sign(true) != np.sign(found.change))[claims(found)])
    return np.mean(covered), np.median(widths), np.mean(wrong)


def false_same(tolerances, budget, studies):
    """How often a lone gain of so many tolerances, among values without effect, is called the same."""
    wrong = []
    for seed in range(studies):
        true = -tolerances * TOLERANCE * np.eye(12)[seed % 12]
        _, found = study(target(true, seed=seed), design(), TOLERANCE, budget)
        wrong.append(found.verdict[seed % 12] == "same")
    return np.mean(wrong)
