"""K_inj, after PILS (Arnold et al. 2021): force a pattern into a solution and reconnect optimally.

Taking the pattern's customers out leaves *pieces*: for each route touched a head from the depot and
a tail to it, and loose pieces between, of which the pattern is one. Branch and bound chains them
into routes again, nothing reversed.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from .compiler import Record, Table, inline, kernel, layout, record
from .meter import BRANCH, CUT_PATTERN, PIECE_LINK, charge
from .plan import DEPOT, INFEASIBLE, Plan, link, refresh, route_cost, weigh, wide
from .segment import SEGMENT, Segment, join, read, waiting, write

MAX_PATTERN = 12
MAX_BRANCHES = 10_000

# With R routes touched and L loose pieces, heads are pieces 0 to R - 1, then come the loose ones,
# then the tails. `leaving` is the least reduced cost of a link out of the piece.
_PIECE = layout("first last leaving", segment=SEGMENT)
# Step k chooses what follows piece `after`, on the `chain`-th route, among the pieces in `options`.
_STEP = layout("after chain options free bound closed chosen best", route=SEGMENT)
_STATE = layout(
    "routes loose", route=(np.int64, MAX_PATTERN), cut=(np.int64, MAX_PATTERN),
    follows=(np.int64, 3 * MAX_PATTERN),
)  # fmt: skip


class Injector(NamedTuple):
    piece: Table
    step: Table
    link_cost: np.ndarray
    state: Record


def new_injector() -> Injector:
    most = 3 * MAX_PATTERN
    tables = np.zeros(most, _PIECE), np.zeros(most, _STEP), np.zeros((most, most), np.int64)
    return Injector(*tables, record(_STATE))


@inline
def is_present(plan: Plan, pattern: np.ndarray) -> bool:
    broken = 0
    for place in range(1, len(pattern)):
        broken += plan.node[pattern[place - 1]].next != pattern[place]
    return broken == 0


@inline
def _set_piece(piece: Record, first: int, last: int, segment: Segment) -> None:
    piece.first, piece.last = first, last
    write(piece.segment, segment)


@inline
def _cut(plan: Plan, injector: Injector, pattern: np.ndarray) -> None:
    node, state, piece = plan.node, injector.state, injector.piece
    cut, size = state.cut, len(pattern)
    # Sorted by route and position, the customers of one route are side by side.
    for place in range(size):
        customer = wide(pattern[place])
        key = (wide(node[customer].route) << 32) + (wide(node[customer].position) << 16) + customer
        while place and cut[place - 1] > key:
            cut[place] = cut[place - 1]
            place -= 1
        cut[place] = key
    routes = 1
    for place in range(1, size):
        routes += cut[place] >> 32 != cut[place - 1] >> 32

    here = wide(pattern[0])
    segment = read(node[here].stop)
    for place in range(1, size):
        following = wide(pattern[place])
        segment = join(segment, plan.arc[here, following], read(node[following].stop))
        here = following
    _set_piece(piece[routes], wide(pattern[0]), here, segment)

    heads, loose, walked = 0, 1, 0
    for place in range(size):
        route, customer = cut[place] >> 32, cut[place] & 0xFFFF
        if place == 0 or route != cut[place - 1] >> 32:
            before = wide(node[customer].prev)
            _set_piece(piece[heads], DEPOT, before, read(node[before].head))
            state.route[heads] = route
            heads += 1
            continue
        first = here = wide(node[cut[place - 1] & 0xFFFF].next)
        if first != customer:
            segment = read(node[first].stop)
            while node[here].next != customer:
                following = wide(node[here].next)
                segment = join(segment, plan.arc[here, following], read(node[following].stop))
                here = following
                walked += 1
            _set_piece(piece[routes + loose], first, here, segment)
            loose += 1
    tail = routes + loose
    for place in range(size):
        if place == size - 1 or cut[place] >> 32 != cut[place + 1] >> 32:
            after = wide(node[cut[place] & 0xFFFF].next)
            _set_piece(piece[tail], after, DEPOT, read(node[after].tail))
            tail += 1
    state.routes, state.loose = routes, loose
    charge(plan.meter, PIECE_LINK, walked + 2 * size)


@inline
def _link_cost(plan: Plan, source: Record, target: Record) -> int:
    """The arc, and the waiting that it causes even if `source` ends as late as it can."""
    arc, first, second = plan.arc[source.last, target.first], source.segment, target.segment
    end = max(first.latest + first.busy, first.finish)
    gap = max(0, min(second.finish - second.busy, second.latest) - end - arc.time)
    slack = min(
        second.latest - first.finish - arc.time, plan.tally.capacity - first.load - second.load
    )
    return weigh(plan.tally, wide(arc.distance), gap) if slack >= 0 else INFEASIBLE


@inline
def _lower_bound(plan: Plan, injector: Injector, limit: int) -> int:
    """The pieces' own cost plus the assignment bound on the links, which are left reduced."""
    piece, cost, state = injector.piece, injector.link_cost, injector.state
    routes, sources, bound = state.routes, state.routes + state.loose, 0
    for index in range(sources + routes):
        own = read(piece[index].segment)
        bound += weigh(plan.tally, own.distance, waiting(own))
        piece[index].leaving = INFEASIBLE
    for target in range(routes, sources + routes):
        least = INFEASIBLE
        for source in range(sources):
            linked = _link_cost(plan, piece[source], piece[target])
            cost[source, target] = linked = INFEASIBLE if source == target else linked
            least = min(least, linked)
        charge(plan.meter, PIECE_LINK, sources)
        bound += least
        if bound >= limit:
            return bound
        for source in range(sources):
            cost[source, target] -= least
            piece[source].leaving = min(piece[source].leaving, cost[source, target])
    for source in range(sources):
        bound += piece[source].leaving
        if bound >= limit:
            return bound
        state.follows[source] = 0
        for target in range(routes, sources + routes):
            cost[source, target] -= piece[source].leaving
            state.follows[source] |= wide(bound + cost[source, target] < limit) << target
    return bound


@inline
def _reconnect(plan: Plan, injector: Injector, current: int) -> bool:
    """Look for chains that cost less than `current`, and leave the best in `step[:].best`."""
    piece, steps, state, tally = injector.piece, injector.step, injector.state, plan.tally
    routes, sources = state.routes, state.routes + state.loose
    root = steps[0]
    root.bound = _lower_bound(plan, injector, current)
    if root.bound >= current:
        return False
    root.after = root.chain = root.closed = 0
    root.free = ((1 << sources) - 1) << routes
    root.options = state.follows[0]
    write(root.route, read(piece[0].segment))
    depth, branches, least = 0, 0, current
    while depth >= 0 and branches < MAX_BRANCHES:
        step = steps[depth]
        if step.options == 0:
            depth -= 1
            continue
        step.chosen = chosen = trailing_zeros(step.options)
        step.options &= step.options - 1
        branches += 1
        bound = step.bound + injector.link_cost[step.after, chosen]
        if bound >= least:
            continue
        arc = plan.arc[piece[step.after].last, piece[chosen].first]
        route = join(read(step.route), arc, read(piece[chosen].segment))
        if route.latest < 0 or route.load > tally.capacity:
            continue
        child = steps[depth + 1]
        child.after, child.chain, child.free = chosen, step.chain, step.free & ~(1 << chosen)
        child.bound, child.closed = bound, step.closed
        if chosen >= sources:
            child.closed += weigh(tally, route.distance, waiting(route))
            child.after = child.chain = step.chain + 1
            if child.closed >= least:
                continue
            if child.chain == routes:
                if child.free == 0:
                    least = child.closed
                    for level in range(sources):
                        steps[level].best = steps[level].chosen
                continue
            route = read(piece[child.chain].segment)
        write(child.route, route)
        child.options = child.free & state.follows[child.after]
        depth += 1
    charge(plan.meter, BRANCH, branches)
    return least < current


@kernel
def inject(plan: Plan, injector: Injector, pattern: np.ndarray) -> bool:
    """Put an absent pattern into the plan if that lowers its weighted sum."""
    piece, state = injector.piece, injector.state
    charge(plan.meter, CUT_PATTERN, 1)
    _cut(plan, injector, pattern)
    current = 0
    for chain in range(state.routes):
        current += route_cost(plan, state.route[chain])
    for loose in range(state.routes, state.routes + state.loose):
        if piece[loose].segment.latest < 0:
            return False
    if not _reconnect(plan, injector, current):
        return False
    for place in range(1, len(pattern)):
        link(plan, state.route[0], wide(pattern[place - 1]), wide(pattern[place]))
    chain = after = 0
    for level in range(state.routes + state.loose):
        chosen = injector.step[level].best
        link(plan, state.route[chain], piece[after].last, piece[chosen].first)
        after = chosen
        if chosen >= state.routes + state.loose:
            refresh(plan, state.route[chain], DEPOT, DEPOT)
            after = chain = chain + 1
    return True
