"""Relocate: u goes between `left` and `right`."""

import numpy as np

from ..compiler import Record, inline
from ..meter import PRICED_MOVE, SCREENED_WORD, charge
from ..moves import NEW_ROUTE, keep_better, price_reordered
from ..neighbours import contains
from ..plan import (
    DEPOT,
    Plan,
    leg_between,
    link,
    price_between,
    price_joined,
    route_cost,
    weigh,
    wide,
)
from ..screening import (
    FINISH,
    FINISH_BEFORE,
    LATEST,
    LATEST_AFTER,
    MOST,
    ROOM,
    ROUTE,
    SAVING_IN,
    SAVING_OUT,
    WORD,
    collect,
    gain,
)


@inline
def _try_place(plan: Plan, move: Record, u: int, left: int, right: int, route: int,
               removal: int) -> None:  # fmt: skip
    """`removal` is what taking u out of its route changes."""
    node, tally, target = plan.node, plan.tally, plan.route[route]
    stop, reach, leave = node[u].stop, plan.arc_into[u, left], plan.arc[u, right]
    detour = wide(reach.distance) + leave.distance - leg_between(plan, left, right)
    arrival = node[left].head.finish + reach.time
    if route != node[u].route:
        margin = move.change - 1 - removal - weigh(tally, detour, -target.waiting)
        onward = node[right].tail.latest - leave.time - max(stop.finish, arrival + stop.busy)
        if (
            min(margin, stop.latest - arrival, onward, tally.capacity - target.load - stop.load)
            >= 0
        ):
            change = removal + price_between(plan, left, u, right) - route_cost(plan, route)
            keep_better(move, change, left, right, route)
            charge(plan.meter, PRICED_MOVE, 1)
    elif left != u and right != u:
        before, after = wide(node[u].prev), wide(node[u].next)
        saved = node[u].leg + plan.arc_into[u, before].distance - plan.arc[before, after].distance
        if weigh(tally, detour - saved, -target.waiting) >= move.change:
            return
        if node[left].position < node[u].position:
            if arrival > stop.latest or stop.finish > node[before].stop.latest:
                return
            cost = price_reordered(plan, left, u, right, before, DEPOT, after)
        else:
            if node[left].stop.finish > stop.latest or stop.finish > node[right].tail.latest:
                return
            cost = price_reordered(plan, before, DEPOT, after, left, u, right)
        keep_better(move, cost - route_cost(plan, route), left, right, route)


def find(plan: Plan, move: Record, u: int, others: np.ndarray, near: np.ndarray) -> None:
    """Try u on either side of each of `others`, and alone on a new route."""
    node, own = plan.node, wide(plan.node[u].route)
    removal = price_joined(plan, wide(node[u].prev), wide(node[u].next)) - route_cost(plan, own)
    alone = price_between(plan, DEPOT, u, DEPOT)
    keep_better(move, removal + alone, DEPOT, DEPOT, wide(NEW_ROUTE))
    for other in others:
        v = wide(other)
        route, after = wide(node[v].route), wide(node[v].next)
        _try_place(plan, move, u, wide(node[v].prev), v, route, removal)
        # The place after v is otherwise tried as the place before its successor.
        if after == 0 or not contains(near, after):
            _try_place(plan, move, u, v, after, route, removal)


def make(plan: Plan, move: Record, u: int, own: int, other: int) -> None:
    link(plan, own, wide(plan.node[u].prev), wide(plan.node[u].next))
    link(plan, other, move.left, u)
    link(plan, other, u, move.right)


@inline
def _hopeful(plan: Plan, table: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    stop, own, out, into = plan.node[u].stop, plan.node[u].route, plan.arc[u], plan.arc_into[u]
    load, bits = min(stop.load, MOST), 0
    for v in range(np.uint64(start), np.uint64(end)):
        before = gain(table[SAVING_IN, v], out[v].distance - bar)
        before &= table[FINISH_BEFORE, v] <= stop.latest
        before &= table[LATEST, v] >= stop.finish + out[v].time
        after = gain(table[SAVING_OUT, v], into[v].distance - bar)
        after &= table[FINISH, v] <= stop.latest - into[v].time
        after &= table[LATEST_AFTER, v] >= stop.finish
        hopeful = (before | after) & (table[ROOM, v] >= load) | (table[ROUTE, v] == own)
        bits |= wide(hopeful) << (wide(v) - start)
    return bits


def screen(plan: Plan, table: np.ndarray, u: int, near: np.ndarray, others: np.ndarray) -> int:
    node = plan.node[u]
    removal = price_joined(plan, wide(node.prev), wide(node.next))
    bar = -((removal - route_cost(plan, wide(node.route))) // plan.tally.per_distance)
    count = 0
    for word in range(len(near)):
        start, end = WORD * word, min(WORD * word + WORD, table.shape[1])
        count = collect(_hopeful(plan, table, u, start, end, bar), near, word, others, count)
    charge(plan.meter, SCREENED_WORD, len(near))
    return count
