"""`first-best`: the best move of the first customer, in random order, that has an improving one."""

import numpy as np

from ..compiler import Record
from ..random_numbers import below


def advance(order: np.ndarray, seen: int, change: int, rng: Record) -> int:
    if change < 0:
        return 0
    drawn = seen + below(rng, len(order) - seen)
    order[seen], order[drawn] = order[drawn], order[seen]
    return 1
