"""The verdicts' error rates over whole studies with all their rounds.

`python -m tests.tuning.analysis.verdicts.rates` prints the figures of docs/method.md.
"""

import numpy as np

from tests.tuning.analysis.verdicts.problems import NOISES, NONE, design, study, target

TOLERANCE = 0.07


def false_claims(instances, noise, studies):
    """The share of studies of pure noise that call any neighbour better or worse."""
    measures = (target(NONE, instances, noise, seed=seed) for seed in range(studies))
    found = (study(measure, design(instances), 0.0, 200)[1] for measure in measures)
    return np.mean([np.isin(own.verdict, ["better", "worse"]).any() for own in found])


def coverage(instances, noise, studies):
    """The share of intervals that hold the true change, and their mean width."""
    covered, widths = [], []
    for seed in range(studies):
        true = np.random.default_rng(seed).normal(0, 0.1, 12)
        measure = target(true, instances, noise, between=0.05, seed=seed)
        _, found = study(measure, design(instances), TOLERANCE, 200)
        covered += list((found.low <= true) & (true <= found.high))
        widths += list(found.high - found.low)
    return np.mean(covered), np.mean(widths)


def false_same(tolerances, budget, studies):
    """How often a lone gain of so many tolerances, among values without effect, is called the same."""
    wrong = []
    for seed in range(studies):
        true = -tolerances * TOLERANCE * np.eye(12)[seed % 12]
        _, found = study(target(true, seed=seed), design(), TOLERANCE, budget)
        wrong.append(found.verdict[seed % 12] == "same")
    return np.mean(wrong)


if __name__ == "__main__":
    for noise in NOISES:
        for instances in (1, 4, 20):
            claims, covered = false_claims(instances, noise, 200), coverage(instances, noise, 60)[0]
            print(
                f"{noise}, {instances} instances: {claims:.1%} claim an effect, {covered:.1%} covered"
            )
    for tolerances in (1.01, 1.5, 2):
        print(
            f"a lone gain of {tolerances} tolerances: {false_same(tolerances, 300, 120):.1%} same"
        )
