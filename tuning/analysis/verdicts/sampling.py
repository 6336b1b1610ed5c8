"""Runs rounds until every neighbour is decided or the budget is spent."""

from collections.abc import Callable

import numpy as np

from .judging import judge
from .rounds import first_round, next_round
from .runs import Design, Runs

# From arrays of member, instance and seed number to the costs of those runs, and a mask of the
# capped ones. It ends the study by answering only the first few.
Measure = Callable[[np.ndarray, np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]


def run_rounds(measure: Measure, design: Design, tolerance: float | Runs, budget: int) -> Runs:
    """Ask `measure` for at most `budget` runs, a round at a time, and return them all in order.

    A member's runs on an instance have the seed numbers 0, 1, ... `tolerance` is as for `judge`.
    """
    member, instance, seed = (np.zeros(0, int) for _ in range(3))
    runs = Runs(member, instance, seed, np.zeros(0))
    counts = np.zeros((design.members, design.instances), int)
    pairs = first_round(design)[:budget]
    while pairs:
        member, instance = np.array(pairs).T
        seed = np.zeros(len(pairs), int)
        for place, pair in enumerate(pairs):
            seed[place] = counts[pair]
            counts[pair] += 1
        cost, capped = measure(member, instance, seed)
        new = member[: len(cost)], instance[: len(cost)], seed[: len(cost)], cost, capped
        runs = Runs(*map(np.concatenate, zip(runs.columns(), new, strict=True)))
        if len(runs) >= budget or len(cost) < len(pairs):
            break
        pairs = next_round(runs, design, judge(runs, design, tolerance))[: budget - len(runs)]
    return runs
