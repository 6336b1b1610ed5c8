"""Sorted lists of each customer's closest others, for ruin and recreate. Each is made on first use."""

from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, inline, kernel, layout
from .draft import Draft
from .meter import SORTED_NEIGHBOUR, charge
from .plan import wide

_ADJACENT = 100
_UNREACHABLE = 2**40
_WAITING_WEIGHT = 0.2
# A predecessor must be left by `limit`, and a successor be content with an arrival at `limit`.
_PARTNER = layout(customer=np.uint32, limit=np.int32)


class Proximity(NamedTuple):
    adjacent: np.ndarray  # each customer, then its nearest others
    before: Table  # those that suit it best as its predecessor
    after: Table
    keys: np.ndarray


def new_proximity(customers: int, partners: int) -> Proximity:
    sites, others = customers + 1, customers - 1
    return Proximity(
        np.zeros((sites, min(_ADJACENT, customers)), np.uint16),
        np.zeros((sites, min(partners, others)), _PARTNER),
        np.zeros((sites, min(partners, others)), _PARTNER),
        np.zeros((3, sites), np.int64),
    )


@inline
def _separation(first: Record, arc: Record, second: Record) -> int:
    """How badly one site suits as another's successor: the distance, and the forced waiting."""
    if first.ready + first.service + arc.time > second.due:
        return _UNREACHABLE
    waited = second.ready - arc.time - first.service - first.due
    return arc.distance + int(_WAITING_WEIGHT * max(0, waited))


@inline
def _keep_least(keys: np.ndarray, size: int, filled: int, key: int, v: int) -> None:
    place, key = min(filled, size - 1), (key << 16) + v
    if filled < size or key < keys[place]:
        while place and keys[place - 1] > key:
            keys[place] = keys[place - 1]
            place -= 1
        keys[place] = key


@kernel
def _rank_others(draft: Draft, near: Proximity, u: int) -> None:
    keys, own, partners = near.keys, draft.site[u], near.before.shape[1]
    adjacent, out, into, filled = near.adjacent[u], draft.arc[u], draft.arc_into[u], 0
    keys[0, 0] = u - 2**16
    for v in range(1, len(near.adjacent)):
        if v != u:
            both_ways = wide(out[v].distance) + into[v].distance
            _keep_least(keys[0], len(adjacent), filled + 1, both_ways, v)
            _keep_least(keys[1], partners, filled, _separation(draft.site[v], into[v], own), v)
            _keep_least(keys[2], partners, filled, _separation(own, out[v], draft.site[v]), v)
            filled += 1
    for place in range(len(adjacent)):
        adjacent[place] = keys[0, place] & 0xFFFF
    for place in range(partners):
        before, after = near.before[u, place], near.after[u, place]
        before.customer, after.customer = keys[1, place] & 0xFFFF, keys[2, place] & 0xFFFF
        before.limit = own.due - into[before.customer].time
        after.limit = min(own.ready + own.service + out[after.customer].time, 2**31 - 1)
    charge(draft.meter, SORTED_NEIGHBOUR, 2 * len(near.adjacent) + 20 * len(adjacent))


@inline
def rank_once(draft: Draft, near: Proximity, u: int) -> None:
    if not near.adjacent[u, 0]:
        _rank_others(draft, near, u)
