"""`best`: the best move of all customers."""

import numpy as np

from ..compiler import Record


def advance(order: np.ndarray, seen: int, change: int, rng: Record) -> int:
    return len(order) - seen
