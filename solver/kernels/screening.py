"""Rules out most of a customer's moves at once, before an operator prices the rest.

What the tests need of each customer lies in rows, and they use only arcs to or from a few fixed
sites, which are rows too. So they compile to vector instructions. They count any other arc as 0,
and thus never rule out an improving move. Their `bar` is the most that u's own route can gain, as
a distance.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from .compiler import inline, kernel
from .meter import NOTED_CUSTOMER, charge
from .plan import DEPOT, Plan, wide

# A saving is the most distance that a move can gain by breaking the arc into or out of a customer:
# that arc, and all the waiting of the route at its weight.
(
    ROUTE,
    ROOM,
    SAVING_IN,
    SAVING_OUT,
    SAVING_BOTH,
    FINISH_BEFORE,
    FINISH,
    LATEST,
    LATEST_AFTER,
) = _ROWS = range(9)
MOST = 2**31 - 1
WORD = 64


def new_screen(customers: int) -> np.ndarray:
    return np.zeros((len(_ROWS), customers + 1), np.int32)


@inline
def waiting_as_distance(plan: Plan, route: int) -> int:
    return plan.route[route].waiting * plan.tally.per_waiting // plan.tally.per_distance + 1


@kernel
def note_route(plan: Plan, screen: np.ndarray, route: int) -> None:
    """Bring the screen up to date with a route, under the present weights."""
    node, row, waited = plan.node, plan.route[route], waiting_as_distance(plan, route)
    before, v = DEPOT, wide(row.first)
    leg_in = wide(plan.arc[0, v].distance)
    while v:
        after, leg = wide(node[v].next), node[v].leg
        screen[ROUTE, v], screen[ROOM, v] = route, min(plan.tally.capacity - row.load, MOST)
        screen[SAVING_IN, v] = min(leg_in + waited, MOST)
        screen[SAVING_OUT, v] = min(leg + waited, MOST)
        screen[SAVING_BOTH, v] = min(leg_in + leg + waited, MOST)
        screen[FINISH_BEFORE, v], screen[FINISH, v] = (
            node[before].head.finish,
            node[v].head.finish,
        )
        screen[LATEST, v], screen[LATEST_AFTER, v] = node[v].tail.latest, node[after].tail.latest
        before, v, leg_in = v, after, leg
    charge(plan.meter, NOTED_CUSTOMER, row.size)


@inline
def gain(saving: int, needed: int) -> bool:
    """A saving that was cut to fit the screen may be any greater."""
    return (saving >= needed) | (saving == MOST)


@inline
def collect(bits: int, near: np.ndarray, word: int, others: np.ndarray, count: int) -> int:
    """Add the customers of one word that are in both sets to the first `count` of `others`."""
    bits &= near[word] if word else near[word] & ~1
    while bits:
        others[count] = WORD * word + trailing_zeros(bits)
        count += 1
        bits &= bits - 1
    return count


def every_neighbour(
    plan: Plan, table: np.ndarray, u: int, near: np.ndarray, others: np.ndarray
) -> int:
    """The screen of an operator that has none."""
    count = 0
    for word in range(len(near)):
        count = collect(near[word], near, word, others, count)
    return count
