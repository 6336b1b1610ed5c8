"""Ranks the parameters by how far their values move the cost, and says how sure each rank is."""

from dataclasses import dataclass

import numpy as np

from .judging import Verdicts
from .runs import Design

_DRAWS = 1000


@dataclass(frozen=True)
class Ranks:
    """By parameter number. Rank 1 has the largest `spread`; `first` to `last` is a 95 % range."""

    spread: np.ndarray
    rank: np.ndarray
    first: np.ndarray
    last: np.ndarray


def rank_parameters(design: Design, verdicts: Verdicts) -> Ranks:
    """A spread is the gap between a parameter's best and worst values, the elite's among them.

    Values that failed have no mean and are left out. The range of a rank comes from drawing the
    changes anew within their errors; a parameter without any measured value may have any rank.
    """
    count = design.parameter.max() + 1
    known = np.isfinite(verdicts.error)
    change, error = np.where(known, verdicts.change, 0), np.where(known, verdicts.error, 0)
    draws = np.random.default_rng(0).standard_normal((_DRAWS, len(change)))
    changes = np.vstack([change, change + error * draws])
    spreads = np.zeros((len(changes), count))
    for parameter in range(count):
        own = changes[:, design.parameter == parameter]
        spreads[:, parameter] = own.max(axis=1, initial=0) - own.min(axis=1, initial=0)
    rank = 1 + np.argsort(np.argsort(-spreads[0], kind="stable"))
    above = (spreads[1:, None, :] > spreads[1:, :, None]).sum(axis=2)
    not_below = (spreads[1:, None, :] >= spreads[1:, :, None]).sum(axis=2)
    first = np.minimum(rank, 1 + np.quantile(above, 0.025, axis=0, method="lower"))
    last = np.maximum(rank, np.quantile(not_below, 0.975, axis=0, method="higher"))
    measured = np.bincount(design.parameter, known, count) > 0
    return Ranks(spreads[0], rank, np.where(measured, first, 1), np.where(measured, last, count))
