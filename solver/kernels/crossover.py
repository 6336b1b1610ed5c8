"""Partially mapped crossover (PMX)."""

import numpy as np

from .compiler import kernel


@kernel
def pmx(
    donor: np.ndarray, base: np.ndarray, start: int, end: int, child: np.ndarray, place: np.ndarray
) -> None:
    """Fill `child` with `donor[start:end]`, and elsewhere with `base`, mapped to avoid repeats.

    `place` is scratch: each customer's position in the donated part, or -1.
    """
    for customer in range(len(place)):
        place[customer] = -1
    for position in range(start, end):
        child[position] = abs(donor[position])
        place[child[position]] = position
    for position in range(len(child)):
        if not start <= position < end:
            customer = abs(base[position])
            while place[customer] >= 0:
                customer = abs(base[place[customer]])
            child[position] = customer
