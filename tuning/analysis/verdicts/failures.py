"""What failed runs say about a neighbour."""

import numpy as np

from .runs import ELITE, Design, Runs

# An elite that failed this often on an instance, and never succeeded, is taken to fail there always.
ALWAYS = 3
# The level of Fisher's test, which every neighbour takes after every round.
_LEVEL = 0.01


def rejected(runs: Runs, design: Design) -> np.ndarray:
    """A mask of the neighbours that fail where the elite does not.

    As in irace, one failure is enough. But if the elite fails too, and not by a rule that shows,
    a neighbour has to fail more often than chance explains (Fisher's test).
    """
    counts, failures = runs.counts(design), runs.where(runs.failed).counts(design)
    fair = ~_hopeless(counts, failures, design)
    counts, failures = counts[:, fair].sum(axis=1), failures[:, fair].sum(axis=1)
    if not failures[ELITE]:
        return failures[1:] > 0
    from scipy.stats import hypergeom

    both, all_failures = counts[1:] + counts[ELITE], failures[1:] + failures[ELITE]
    return hypergeom.sf(failures[1:] - 1, both, all_failures, counts[1:]) < _LEVEL


def rescuing(runs: Runs, design: Design) -> np.ndarray:
    """A mask of the neighbours that never fail, and have met an instance where the elite always does."""
    counts, failures = runs.counts(design), runs.where(runs.failed).counts(design)
    met = counts[1:, _hopeless(counts, failures, design)].any(axis=1)
    return met & (failures[1:].sum(axis=1) == 0)


def _hopeless(counts: np.ndarray, failures: np.ndarray, design: Design) -> np.ndarray:
    enough = 1 if design.deterministic else ALWAYS
    return (failures[ELITE] == counts[ELITE]) & (counts[ELITE] >= enough)
