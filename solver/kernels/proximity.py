"""Sorted lists of each customer's closest others, for ruin and recreate."""

import numpy as np

from .compiler import Record, entry, inline
from .meter import SORTED_NEIGHBOUR, charge
from .plan import Plan, wide

_UNREACHABLE = 2**40


@inline
def _separation(plan: Plan, u: int, v: int, arc: Record) -> float:
    """How badly v suits as u's successor: the distance, plus a share of the forced waiting."""
    first, second = plan.node[u].stop, plan.node[v].stop
    if first.finish + arc.time > second.latest:
        return float(_UNREACHABLE)
    waited = second.finish - second.busy - arc.time - first.busy - first.latest
    return arc.distance + 0.2 * max(0, waited)


@inline
def _keep_least(row: np.ndarray, keys: np.ndarray, filled: int, v: int, key: float) -> None:
    place = min(filled, len(row) - 1)
    if filled < len(row) or key < keys[place]:
        while place and keys[place - 1] > key:
            row[place], keys[place] = row[place - 1], keys[place - 1]
            place -= 1
        row[place], keys[place] = v, key


@entry
def rank_others(plan: Plan, adjacent: np.ndarray, partners: np.ndarray, keys: np.ndarray) -> None:
    """`adjacent` goes by distance and starts with the customer itself; `partners` heeds windows."""
    for u in range(1, len(adjacent)):
        _keep_least(adjacent[u], keys[0], wide(0), u, -1.0)
        filled = 0
        for v in range(1, len(adjacent)):
            if v != u:
                forth, back = plan.arc[u, v], plan.arc_into[u, v]
                if partners.shape[1]:
                    suits = min(_separation(plan, u, v, forth), _separation(plan, v, u, back))
                    _keep_least(partners[u], keys[1], filled, v, suits)
                filled += 1
                _keep_least(adjacent[u], keys[0], filled, v, float(forth.distance + back.distance))
    charge(plan.meter, SORTED_NEIGHBOUR, len(adjacent) ** 2)
