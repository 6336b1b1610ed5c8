"""Swap: u and `right` take each other's place."""

import numpy as np

from ..compiler import Record, inline
from ..meter import PRICED_MOVE, SCREENED_WORD, charge
from ..moves import keep_better, price_reordered
from ..plan import (
    DEPOT,
    Plan,
    leg_between,
    link,
    price_between,
    route_cost,
    weigh,
    wide,
)
from ..screening import (
    FINISH_BEFORE,
    LATEST_AFTER,
    ROUTE,
    SAVING_BOTH,
    WORD,
    collect,
    gain,
    waiting_as_distance,
)


def find(plan: Plan, move: Record, u: int, others: np.ndarray, near: np.ndarray) -> None:
    node, tally, arc, into = plan.node, plan.tally, plan.arc, plan.arc_into
    own, before_u, after_u = wide(node[u].route), wide(node[u].prev), wide(node[u].next)
    legs_u = arc[before_u, u].distance + node[u].leg
    for other in others:
        v = wide(other)
        route, before_v, after_v = wide(node[v].route), wide(node[v].prev), wide(node[v].next)
        u_in, u_out = into[u, before_v], arc[u, after_v]
        v_in, v_out = arc[before_u, v], into[after_u, v]
        added = wide(u_in.distance) + u_out.distance + v_in.distance + v_out.distance
        added -= legs_u + leg_between(plan, before_v, v) + node[v].leg
        if route != own:
            waited = plan.route[own].waiting + plan.route[route].waiting
            slack = min(
                move.change - 1 - weigh(tally, added, -waited),
                node[u].stop.latest - node[before_v].head.finish - u_in.time,
                node[v].stop.latest - node[before_u].head.finish - v_in.time,
                node[after_v].tail.latest - node[u].stop.finish - u_out.time,
                node[after_u].tail.latest - node[v].stop.finish - v_out.time,
            )
            if slack >= 0:
                cost = price_between(plan, before_u, v, after_u) - route_cost(plan, own)
                cost += price_between(plan, before_v, u, after_v) - route_cost(plan, route)
                keep_better(move, cost, u, v, route)
                charge(plan.meter, PRICED_MOVE, 2)
            continue
        first, last = (u, v) if node[u].position < node[v].position else (v, u)
        start = wide(node[first].next)
        if start == last:
            added += wide(arc[u, v].distance) + arc[v, u].distance
            start = DEPOT
        hopeful = weigh(tally, added, -plan.route[own].waiting) < move.change
        if hopeful and node[last].stop.finish <= node[first].stop.latest:
            before, after = wide(node[first].prev), wide(node[last].next)
            cost = price_reordered(plan, before, last, start, wide(node[last].prev), first, after)
            keep_better(move, cost - route_cost(plan, own), u, v, own)


def make(plan: Plan, move: Record, u: int, own: int, other: int) -> None:
    node, v = plan.node, move.right
    before, after = wide(node[u].prev), wide(node[u].next)
    before_v, after_v = wide(node[v].prev), wide(node[v].next)
    # Where the two are adjacent, each takes the other's place as a neighbour too.
    link(plan, own, u if before == v else before, v)
    link(plan, own, v, u if after == v else after)
    link(plan, other, v if before_v == u else before_v, u)
    link(plan, other, u, v if after_v == u else after_v)


@inline
def _hopeful(plan: Plan, table: np.ndarray, u: int, start: int, end: int, bar: int) -> int:
    node, stop, own, bits = plan.node, plan.node[u].stop, plan.node[u].route, 0
    out, into = plan.arc[node[u].prev], plan.arc_into[node[u].next]
    free = node[node[u].next].tail.latest - node[node[u].prev].head.finish
    for v in range(np.uint64(start), np.uint64(end)):
        hopeful = gain(table[SAVING_BOTH, v], wide(out[v].distance) + into[v].distance - bar)
        hopeful &= wide(out[v].time) + into[v].time <= free
        hopeful &= table[FINISH_BEFORE, v] <= stop.latest
        hopeful &= table[LATEST_AFTER, v] >= stop.finish
        bits |= wide(hopeful | (table[ROUTE, v] == own)) << (wide(v) - start)
    return bits


def screen(plan: Plan, table: np.ndarray, u: int, near: np.ndarray, others: np.ndarray) -> int:
    node = plan.node[u]
    bar = node.leg + plan.arc_into[u, node.prev].distance
    bar += waiting_as_distance(plan, wide(node.route))
    count = 0
    for word in range(len(near)):
        start, end = WORD * word, min(WORD * word + WORD, table.shape[1])
        count = collect(_hopeful(plan, table, u, start, end, bar), near, word, others, count)
    charge(plan.meter, SCREENED_WORD, len(near))
    return count
