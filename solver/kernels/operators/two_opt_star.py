"""2-opt*: `right` follows u, and what followed u follows `left`."""

import numpy as np

from ..compiler import Record, inline
from ..meter import PRICED_MOVE, SCREENED_WORD, charge
from ..moves import NEW_ROUTE, keep_better
from ..plan import (
    DEPOT,
    Plan,
    leg_between,
    link,
    price_joined,
    route_cost,
    weigh,
    wide,
)
from ..screening import (
    FINISH_BEFORE,
    LATEST,
    ROUTE,
    SAVING_IN,
    WORD,
    collect,
    gain,
    waiting_as_distance,
)


def find(plan: Plan, move: Record, u: int, others: np.ndarray, near: np.ndarray) -> None:
    """Try each of `others` as u's successor, the tails exchanged, and ending the route at u."""
    node, tally = plan.node, plan.tally
    own, after = wide(node[u].route), wide(node[u].next)
    cut = price_joined(plan, u, DEPOT) + price_joined(plan, DEPOT, after)
    keep_better(move, cut - route_cost(plan, own), DEPOT, DEPOT, wide(NEW_ROUTE))
    for other in others:
        v = wide(other)
        route, before = wide(node[v].route), wide(node[v].prev)
        forth, back = plan.arc[u, v], plan.arc_into[after, before]
        added = wide(forth.distance) + back.distance - node[u].leg - leg_between(plan, before, v)
        waited = plan.route[own].waiting + plan.route[route].waiting
        slack = min(
            abs(route - own) - 1,
            move.change - 1 - weigh(tally, added, -waited),
            node[v].tail.latest - node[u].head.finish - forth.time,
            node[after].tail.latest - node[before].head.finish - back.time,
        )
        if slack >= 0:
            cost = price_joined(plan, u, v) + price_joined(plan, before, after)
            change = cost - route_cost(plan, own) - route_cost(plan, route)
            keep_better(move, change, before, v, route)
            charge(plan.meter, PRICED_MOVE, 2)


def make(plan: Plan, move: Record, u: int, own: int, other: int) -> None:
    after = wide(plan.node[u].next)
    link(plan, own, u, move.right)
    link(plan, other, move.left, after)


@inline
def _hopeful(plan: Plan, table: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    finish, latest = plan.node[u].head.finish, plan.node[plan.node[u].next].tail.latest
    out, own, bits = plan.arc[u], plan.node[u].route, 0
    for v in range(np.uint64(start), np.uint64(end)):
        hopeful = gain(table[SAVING_IN, v], out[v].distance - bar)
        hopeful &= table[LATEST, v] >= finish + out[v].time
        hopeful &= table[FINISH_BEFORE, v] <= latest
        bits |= wide(hopeful & (table[ROUTE, v] != own)) << (wide(v) - start)
    return bits


def screen(plan: Plan, table: np.ndarray, u: int, near: np.ndarray, others: np.ndarray) -> int:
    bar = plan.node[u].leg + waiting_as_distance(plan, wide(plan.node[u].route))
    count = 0
    for word in range(len(near)):
        start, end = WORD * word, min(WORD * word + WORD, table.shape[1])
        count = collect(_hopeful(plan, table, u, start, end, bar), near, word, others, count)
    charge(plan.meter, SCREENED_WORD, len(near))
    return count
