"""Neighbourhoods whose true changes are known."""

import numpy as np

from vrptune.tuning.analysis.verdicts.judging import judge
from vrptune.tuning.analysis.verdicts.rounds import Rounds
from vrptune.tuning.analysis.verdicts.runs import Design, Runs

# Two ordered parameters and two categorical ones.
PARAMETER = np.array([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3])
OFFSET = np.array([-0.4, -0.15, 0.3, 0.6, 0.25, 0.5, 0.75, 1, *[np.nan] * 4])
NONE = np.zeros(12)
# Factors on a cost, each with a mean of 1. The first three have the standard deviation `size`.
NOISES = {
    "normal": lambda rng, n, size: 1 + size * rng.normal(size=n),
    "skewed": lambda rng, n, size: 1 + size * (rng.exponential(size=n) - 1),
    "two values": lambda rng, n, size: 1 + size * ((rng.random(n) < 0.2) - 0.2) / 0.4,
    "lognormal": lambda rng, n, _: rng.lognormal(-0.5, 1, n),
    "Pareto": lambda rng, n, _: (1 + rng.pareto(2, n)) / 2,
    "Student": lambda rng, n, _: 1 + 0.5 * rng.standard_t(2, n),
}


def sizes(instances):
    return 10 ** np.random.default_rng(instances).uniform(0, 2, instances)


def design(instances=20, **options):
    """Each instance counts alike, whatever its size."""
    return Design(PARAMETER, OFFSET, instances, **{"goal": "balanced"} | options)


def runs_of(member, instance, seed, cost, cap=np.inf, earlier=False):
    numbers = (np.asarray(column, int) for column in (member, instance, seed))
    failed, capped = np.isinf(cost), np.isfinite(cost) & (cost >= cap)
    return Runs(*numbers, np.where(capped, cap, cost), failed, capped, np.full(len(cost), earlier))


def grid(costs):
    """Runs from an array by member, instance and seed."""
    return runs_of(*(index.ravel() for index in np.indices(costs.shape)), costs.ravel())


def target(changes, instances=20, noise="normal", scatter=0.1, between=0.0, seed=0):
    """Instances of sizes 1 to 100. `changes` are relative, and differ `between` instances."""
    rng, size = np.random.default_rng([seed, instances]), sizes(instances)
    local = rng.normal(0, between, (len(changes), instances))
    local -= local.mean(axis=1, keepdims=True)
    means = 1 + np.vstack([np.zeros(instances), np.asarray(changes)[:, None] + local])

    def measure(member, instance, _):
        return size[instance] * means[member, instance] * NOISES[noise](rng, len(member), scatter)

    return measure


def failing(measure, where):
    return lambda *runs: np.where(where(*runs), np.inf, measure(*runs))


def drifting(measure, speed):
    """`speed` gives the factor on a cost from the number of runs before it."""
    made = [0]

    def slowed(member, *rest):
        made[0] += len(member)
        return measure(member, *rest) * speed(np.arange(made[0] - len(member), made[0]))

    return slowed


def luckiest(measure, instances, rivals=8, runs=40):
    """The runs by which the elite was chosen from `rivals` that are all as good."""
    member, instance, seed = np.zeros(runs, int), np.arange(runs) % instances, -1 - np.arange(runs)
    tries = [measure(member, instance, seed) for _ in range(rivals)]
    best = min(tries, key=lambda costs: np.mean(costs / sizes(instances)[instance]))
    return runs_of(member, instance, seed, best, earlier=True)


def study(measure, plan, tolerance, budget, cap=np.inf, known=None, expected=None):
    """The runs of a whole study, with all its rounds, and their verdicts."""
    known, left = known or Runs.none(), [budget]

    def within_budget(wanted):
        columns = np.array(wanted[: left[0]], int).reshape(-1, 3).T
        left[0] -= columns.shape[1]
        return runs_of(*columns, measure(*columns), cap)

    expected = np.zeros(plan.members - 1) if expected is None else expected
    runs = Rounds(plan, known, expected).run(within_budget, tolerance)
    return runs, judge(runs, plan, tolerance)
