"""Rules out most of a customer's moves at once, before `moves.py` prices the rest.

What the tests need of each customer lies in rows, and they use only arcs to or from a few fixed
sites, which are rows too. So they compile to vector instructions. They count any other arc as 0,
and thus never rule out an improving move.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from .compiler import inline, kernel
from .meter import NOTED_CUSTOMER, SCREENED_WORD, charge
from .moves import RELOCATE, SWAP
from .plan import DEPOT, Plan, price_joined, route_cost, wide

# A saving is the most distance that a move can gain by breaking the arc into or out of a customer:
# that arc, and all the waiting of the route at its weight.
(
    _ROUTE,
    _ROOM,
    _SAVING_IN,
    _SAVING_OUT,
    _SAVING_BOTH,
    _FINISH_BEFORE,
    _FINISH,
    _LATEST,
    _LATEST_AFTER,
) = _ROWS = range(9)
_MOST = 2**31 - 1
_WORD = 64


def new_screen(customers: int) -> np.ndarray:
    return np.zeros((len(_ROWS), customers + 1), np.int32)


@inline
def _waiting_as_distance(plan: Plan, route: int) -> int:
    return plan.route[route].waiting * plan.tally.per_waiting // plan.tally.per_distance + 1


@kernel
def note_route(plan: Plan, screen: np.ndarray, route: int) -> None:
    """Bring the screen up to date with a route, under the present weights."""
    node, row, waited = plan.node, plan.route[route], _waiting_as_distance(plan, route)
    before, v = DEPOT, wide(row.first)
    leg_in = wide(plan.arc[0, v].distance)
    while v:
        after, leg = wide(node[v].next), node[v].leg
        screen[_ROUTE, v], screen[_ROOM, v] = route, min(plan.tally.capacity - row.load, _MOST)
        screen[_SAVING_IN, v] = min(leg_in + waited, _MOST)
        screen[_SAVING_OUT, v] = min(leg + waited, _MOST)
        screen[_SAVING_BOTH, v] = min(leg_in + leg + waited, _MOST)
        screen[_FINISH_BEFORE, v], screen[_FINISH, v] = (
            node[before].head.finish,
            node[v].head.finish,
        )
        screen[_LATEST, v], screen[_LATEST_AFTER, v] = node[v].tail.latest, node[after].tail.latest
        before, v, leg_in = v, after, leg
    charge(plan.meter, NOTED_CUSTOMER, row.size)


@inline
def _gain(saving: int, needed: int) -> bool:
    """A saving that was cut to fit the screen may be any greater."""
    return (saving >= needed) | (saving == _MOST)


@inline
def _relocations(plan: Plan, screen: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    stop, own, out, into = plan.node[u].stop, plan.node[u].route, plan.arc[u], plan.arc_into[u]
    load, bits = min(stop.load, _MOST), 0
    for v in range(np.uint64(start), np.uint64(end)):
        before = _gain(screen[_SAVING_IN, v], out[v].distance - bar)
        before &= screen[_FINISH_BEFORE, v] <= stop.latest
        before &= screen[_LATEST, v] >= stop.finish + out[v].time
        after = _gain(screen[_SAVING_OUT, v], into[v].distance - bar)
        after &= screen[_FINISH, v] <= stop.latest - into[v].time
        after &= screen[_LATEST_AFTER, v] >= stop.finish
        hopeful = (before | after) & (screen[_ROOM, v] >= load) | (screen[_ROUTE, v] == own)
        bits |= wide(hopeful) << (wide(v) - start)
    return bits


@inline
def _swaps(plan: Plan, screen: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    node, stop, own, bits = plan.node, plan.node[u].stop, plan.node[u].route, 0
    out, into = plan.arc[node[u].prev], plan.arc_into[node[u].next]
    free = node[node[u].next].tail.latest - node[node[u].prev].head.finish
    for v in range(np.uint64(start), np.uint64(end)):
        hopeful = _gain(screen[_SAVING_BOTH, v], wide(out[v].distance) + into[v].distance - bar)
        hopeful &= wide(out[v].time) + into[v].time <= free
        hopeful &= screen[_FINISH_BEFORE, v] <= stop.latest
        hopeful &= screen[_LATEST_AFTER, v] >= stop.finish
        bits |= wide(hopeful | (screen[_ROUTE, v] == own)) << (wide(v) - start)
    return bits


@inline
def _tail_exchanges(plan: Plan, screen: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    finish, latest = plan.node[u].head.finish, plan.node[plan.node[u].next].tail.latest
    out, own, bits = plan.arc[u], plan.node[u].route, 0
    for v in range(np.uint64(start), np.uint64(end)):
        hopeful = _gain(screen[_SAVING_IN, v], out[v].distance - bar)
        hopeful &= screen[_LATEST, v] >= finish + out[v].time
        hopeful &= screen[_FINISH_BEFORE, v] <= latest
        bits |= wide(hopeful & (screen[_ROUTE, v] != own)) << (wide(v) - start)
    return bits


@kernel
def hopeful_neighbours(
    plan: Plan, screen: np.ndarray, operator: int, u: int, near: np.ndarray, others: np.ndarray
) -> int:
    """Put into `others` those of `near` with whom u may have an improving move, and count them."""
    node, own = plan.node, wide(plan.node[u].route)
    before, after = wide(node[u].prev), wide(node[u].next)
    # What u's own route can gain at most, as a distance.
    if operator == RELOCATE:
        removal = price_joined(plan, before, after) - route_cost(plan, own)
        bar = -(removal // plan.tally.per_distance)
    else:
        bar = node[u].leg + _waiting_as_distance(plan, own)
        bar += plan.arc_into[u, before].distance if operator == SWAP else 0
    count = 0
    for word in range(len(near)):
        start, end = _WORD * word, min(_WORD * word + _WORD, screen.shape[1])
        if operator == RELOCATE:
            bits = _relocations(plan, screen, u, start, end, bar)
        elif operator == SWAP:
            bits = _swaps(plan, screen, u, start, end, bar)
        else:
            bits = _tail_exchanges(plan, screen, u, start, end, bar)
        bits &= near[word] if word else near[word] & ~1
        while bits:
            others[count] = start + trailing_zeros(bits)
            count += 1
            bits &= bits - 1
    charge(plan.meter, SCREENED_WORD, len(near))
    return count
