"""Neighbourhoods whose true changes are known."""

import numpy as np

from vrptune.tuning.analysis.verdicts import Design, judge, run_rounds

# Two ordered parameters and two categorical ones.
PARAMETER = np.array([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3])
OFFSET = np.array([-0.4, -0.15, 0.3, 0.6, 0.25, 0.5, 0.75, 1, *[np.nan] * 4])
NONE = np.zeros(12)
# Each has mean 0 and variance 1.
NOISES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "skewed": lambda rng, n: rng.exponential(size=n) - 1,
    "ties": lambda rng, n: ((rng.random(n) < 0.2) - 0.2) / 0.4,
}


def design(instances=20, **options):
    return Design(PARAMETER, OFFSET, instances, **options)


def target(changes, instances=20, noise="normal", scatter=0.1, between=0.0, seed=0):
    """Instances of sizes 1 to 100. `changes` are relative, and differ `between` instances."""
    rng = np.random.default_rng([seed, instances])
    size = 10 ** rng.uniform(0, 2, instances)
    local = rng.normal(0, between, (len(changes), instances))
    local -= local.mean(axis=1, keepdims=True)
    means = 1 + np.vstack([np.zeros(instances), np.asarray(changes)[:, None] + local])

    def measure(member, instance, _):
        return size[instance] * (
            means[member, instance] + scatter * NOISES[noise](rng, len(member))
        )

    return measure


def study(measure, plan, tolerance, budget, cap=np.inf):
    def capping(*runs):
        costs = measure(*runs)
        return np.minimum(costs, cap), np.isfinite(cap) & (costs >= cap)

    runs = run_rounds(capping, plan, tolerance, budget)
    return runs, judge(runs, plan, tolerance)
