"""Relocate, swap and 2-opt*: the best move of one customer u, and making it.

A move between routes is priced in constant time. It is dropped unpriced if a window or the capacity
forbids it, or if its distance change outweighs all the waiting of its routes, which is the most
that it could save. The tests share one `min`, since one branch costs less than several.
"""

import numpy as np

from .compiler import Record, inline, kernel, layout
from .meter import PRICED_MOVE, charge
from .neighbours import contains
from .plan import (
    DEPOT,
    Plan,
    leg_between,
    link,
    price,
    price_between,
    price_joined,
    refresh,
    route_cost,
    spare_route,
    weigh,
    wide,
)
from .segment import join, read

RELOCATE, SWAP, TWO_OPT_STAR = range(3)

# Relocate puts u between `left` and `right`, swap exchanges u and `right`, and 2-opt* makes `right`
# follow u. `route` is the other route, or NEW_ROUTE. `checked` belongs to the local search.
MOVE = layout("change left right route checked")
NEW_ROUTE = -1


@inline
def _keep_better(move: Record, change: int, left: int, right: int, route: int) -> None:
    if change < move.change:
        move.change, move.left, move.right, move.route = change, left, right, route


@kernel
def _price_reordered(plan: Plan, before: int, opener: int, start: int, end: int, closer: int,
                     after: int) -> int:  # fmt: skip
    """A route of `before`'s head, `opener`, the stops `start` to `end`, `closer`, `after`'s tail.

    Each of `opener`, `start` and `closer` is left out if 0.
    """
    node, steps = plan.node, 1
    route, here = read(node[before].head), before
    if opener:
        route, here = join(route, plan.arc[here, opener], read(node[opener].stop)), opener
    while start and route.latest >= 0:
        route, here = join(route, plan.arc[here, start], read(node[start].stop)), start
        start = wide(node[start].next) if start != end else DEPOT
        steps += 1
    if closer:
        route, here = join(route, plan.arc[here, closer], read(node[closer].stop)), closer
    charge(plan.meter, PRICED_MOVE, 1 + steps // 8)
    return price(plan.tally, join(route, plan.arc[here, after], read(node[after].tail)))


@inline
def _try_place(plan: Plan, move: Record, u: int, left: int, right: int, route: int,
               removal: int) -> None:  # fmt: skip
    """`removal` is what taking u out of its route changes."""
    node, tally, target = plan.node, plan.tally, plan.route[route]
    stop, reach, leave = node[u].stop, plan.arc_into[u, left], plan.arc[u, right]
    detour = wide(reach.distance) + leave.distance - leg_between(plan, left, right)
    arrival = node[left].head.finish + reach.time
    if route != node[u].route:
        gain = move.change - 1 - removal - weigh(tally, detour, -target.waiting)
        onward = node[right].tail.latest - leave.time - max(stop.finish, arrival + stop.busy)
        if min(gain, stop.latest - arrival, onward, tally.capacity - target.load - stop.load) >= 0:
            change = removal + price_between(plan, left, u, right) - route_cost(plan, route)
            _keep_better(move, change, left, right, route)
            charge(plan.meter, PRICED_MOVE, 1)
    elif left != u and right != u:
        before, after = wide(node[u].prev), wide(node[u].next)
        saved = node[u].leg + plan.arc_into[u, before].distance - plan.arc[before, after].distance
        if weigh(tally, detour - saved, -target.waiting) >= move.change:
            return
        if node[left].position < node[u].position:
            if arrival > stop.latest or stop.finish > node[before].stop.latest:
                return
            cost = _price_reordered(plan, left, u, right, before, DEPOT, after)
        else:
            if node[left].stop.finish > stop.latest or stop.finish > node[right].tail.latest:
                return
            cost = _price_reordered(plan, before, DEPOT, after, left, u, right)
        _keep_better(move, cost - route_cost(plan, route), left, right, route)


@kernel
def best_relocate(plan: Plan, move: Record, u: int, others: np.ndarray, near: np.ndarray) -> None:
    """Try u on either side of each of `others`, and alone on a new route."""
    node, own = plan.node, wide(plan.node[u].route)
    removal = price_joined(plan, wide(node[u].prev), wide(node[u].next)) - route_cost(plan, own)
    alone = price_between(plan, DEPOT, u, DEPOT)
    _keep_better(move, removal + alone, DEPOT, DEPOT, wide(NEW_ROUTE))
    for other in others:
        v = wide(other)
        route, after = wide(node[v].route), wide(node[v].next)
        _try_place(plan, move, u, wide(node[v].prev), v, route, removal)
        # The place after v is otherwise tried as the place before its successor.
        if after == 0 or not contains(near, after):
            _try_place(plan, move, u, v, after, route, removal)


@kernel
def best_swap(plan: Plan, move: Record, u: int, others: np.ndarray) -> None:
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
                _keep_better(move, cost, u, v, route)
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
            cost = _price_reordered(plan, before, last, start, wide(node[last].prev), first, after)
            _keep_better(move, cost - route_cost(plan, own), u, v, own)


@kernel
def best_two_opt_star(plan: Plan, move: Record, u: int, others: np.ndarray) -> None:
    """Try each of `others` as u's successor, the tails exchanged, and ending the route at u."""
    node, tally = plan.node, plan.tally
    own, after = wide(node[u].route), wide(node[u].next)
    cut = price_joined(plan, u, DEPOT) + price_joined(plan, DEPOT, after)
    _keep_better(move, cut - route_cost(plan, own), DEPOT, DEPOT, wide(NEW_ROUTE))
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
            _keep_better(move, change, before, v, route)
            charge(plan.meter, PRICED_MOVE, 2)


@kernel
def make_move(plan: Plan, operator: int, u: int, move: Record) -> int:
    """Change u's route and another, and return that other."""
    node, left, right = plan.node, move.left, move.right
    own, before, after = wide(node[u].route), wide(node[u].prev), wide(node[u].next)
    route = spare_route(plan) if move.route == NEW_ROUTE else move.route
    if operator == TWO_OPT_STAR:
        link(plan, own, u, right)
        link(plan, route, left, after)
    elif operator == RELOCATE:
        link(plan, own, before, after)
        link(plan, route, left, u)
        link(plan, route, u, right)
    else:
        before_v, after_v = wide(node[right].prev), wide(node[right].next)
        # Where the two are adjacent, each takes the other's place as a neighbour too.
        link(plan, own, u if before == right else before, right)
        link(plan, own, right, u if after == right else after)
        link(plan, route, right if before_v == u else before_v, u)
        link(plan, route, u, right if after_v == u else after_v)
    refresh(plan, own, DEPOT, DEPOT)
    if route != own:
        refresh(plan, route, DEPOT, DEPOT)
    return route
