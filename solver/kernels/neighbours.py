"""Granular neighbourhoods under the metrics d1, d2 and d3 (equations 5 and 6).

d2 has a neighbourhood for each subproblem and customer, so each is a bit set, made on first use.
"""

from typing import NamedTuple

import numpy as np

from ..instance import Instance
from .compiler import Record, inline, kernel, layout, record
from .meter import RANKED_NEIGHBOUR, charge
from .plan import Plan, wide

_STATE = layout("count ranges_known distance_range waiting_range")
# A key is the metric's value above these bits, and the customer in them, which breaks ties.
_CUSTOMER_BITS = 13


class Neighbours(NamedTuple):
    bits: np.ndarray  # [metric, customer, word]; bit 0, the depot's, says that the set is made
    waiting_share: np.ndarray  # of each metric
    window: np.ndarray  # [ready, ready + service] of each site
    keys: np.ndarray
    state: Record


def new_neighbours(instance: Instance, shares: np.ndarray, granularity: float) -> Neighbours:
    """With a metric for each of these `shares` of waiting."""
    sites = instance.customers + 1
    count = min(sites - 2, max(1, int(granularity * instance.customers / 100 + 0.5)))
    return Neighbours(
        np.zeros((len(shares), sites, sites // 64 + 1), np.int64),
        shares,
        np.array([instance.ready, instance.ready + instance.service], np.int64),
        np.zeros(sites, np.int64),
        record(_STATE, count=count),
    )


def fill_from(near: Neighbours, matrix: np.ndarray) -> None:
    """Make the first metric's sets of each row's least entries. Ties go to the lower number."""
    for u in range(1, len(matrix)):
        ranked = 1 + np.argsort(matrix[u, 1:], kind="stable")
        chosen = np.zeros(64 * near.bits.shape[2], bool)
        chosen[0] = chosen[ranked[ranked != u][: near.state["count"]]] = True
        near.bits[0, u] = np.packbits(chosen, bitorder="little").view("<i8")


@inline
def contains(bits: np.ndarray, customer: int) -> int:
    return (bits[customer >> 6] >> (customer & 63)) & 1


@inline
def _waiting_between(plan: Plan, near: Neighbours, u: int, v: int) -> int:
    return max(0, near.window[0, v] - near.window[1, u] - plan.arc[u, v].time)


@kernel
def _measure_ranges(plan: Plan, near: Neighbours) -> None:
    shortest = least = 2**40
    longest = most = 0
    for u in range(1, len(near.keys)):
        for v in range(1, len(near.keys)):
            if u != v:
                distance, waited = plan.arc[u, v].distance, _waiting_between(plan, near, u, v)
                shortest, longest = min(shortest, distance), max(longest, distance)
                least, most = min(least, waited), max(most, waited)
    near.state.distance_range = max(1, longest - shortest)
    near.state.waiting_range = max(1, most - least)
    near.state.ranges_known = 1
    charge(plan.meter, RANKED_NEIGHBOUR, len(near.keys) ** 2)


@inline
def _dividing_key(keys: np.ndarray, count: int, low: int, high: int) -> int:
    """A number from `low` to `high` that exactly `count` of the distinct keys lie below.

    Counting compiles to vector instructions, which makes bisection several times as quick as quickselect.
    """
    while True:
        middle, below = (low + high) >> 1, 0
        for place in range(len(keys)):
            below += keys[place] < middle
        if below == count:
            return middle
        low, high = (middle + 1, high) if below < count else (low, middle)


@kernel
def make_neighbourhood(plan: Plan, near: Neighbours, metric: int, u: int) -> None:
    if not near.state.ranges_known:
        _measure_ranges(plan, near)
    share, keys, sites = near.waiting_share[metric], near.keys, len(near.keys)
    per_distance = 2.0**32 * max(1 - share, 1e-6) / near.state.distance_range
    per_waiting = 2.0**32 * share / near.state.waiting_range
    # Equation 5 subtracts the least distance; any offset within the range gives the same order.
    offset, arcs = plan.arc[u, 1 if u > 1 else sites - 1].distance, plan.arc[u]
    ready, leaving = near.window[0], near.window[1, u]
    for v in range(sites):
        value = per_distance * (arcs[v].distance - offset)
        value += per_waiting * max(0, ready[v] - leaving - arcs[v].time)
        keys[v] = (int(min(value, 2.0**48)) << _CUSTOMER_BITS) + v
    keys[0] = keys[u] = 0
    least = most = 0
    for v in range(sites):
        least, most = min(least, keys[v]), max(most, keys[v])
    # The depot goes first, since its bit says that the set is made, and u goes last.
    keys[0], keys[u] = least - 1, most + 1
    bound = _dividing_key(keys, near.state.count + 1, least, most + 1)
    bits = near.bits[metric, u]
    for word in range(len(bits)):
        found, start = 0, 64 * word
        for v in range(np.uint64(start), np.uint64(min(start + 64, sites))):
            found |= wide(keys[v] < bound) << (wide(v) - start)
        bits[word] = found
    charge(plan.meter, RANKED_NEIGHBOUR, sites)
