"""What runs that ended at a bound say about a neighbour. They count at that bound."""

import numpy as np

from .runs import ELITE, Design, Runs


def understated(runs: Runs, design: Design) -> np.ndarray:
    """A mask of the neighbours that were capped on an instance where the elite never was.

    Their change is only a lower bound, so it can show them worse and nothing else.
    """
    capped = runs.where(runs.is_capped()).counts(design.members, design.instances)
    return capped[1:, capped[ELITE] == 0].sum(axis=1) > 0


def below_the_bound(runs: Runs, design: Design) -> np.ndarray:
    """Each neighbour's number of runs that ended neither at a cap nor at the worst possible cost.

    Two members that both end there have equal costs, but are not shown to be the same.
    """
    below = ~runs.is_capped() & (runs.cost < design.ceiling)
    return np.bincount(runs.member[below], minlength=design.members)[1:]
