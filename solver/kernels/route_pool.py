"""The routes that annealing has met, kept so that they can be put together in other ways."""

from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, inline, kernel, layout, record, view
from .draft import Draft, start_of
from .meter import POOLED_ROUTE, TIMED_STOP, charge
from .plan import wide

_ROUTES, _STOPS_A_ROUTE = 2**15, 16

# `key` stands for the set of customers. A `promising` route outlives the next clearing.
_ROUTE = layout("key distance waiting", start=np.uint32, size=np.uint16, promising=np.uint8)
_STATE = layout("routes filled")


class RoutePool(NamedTuple):
    route: Table
    stops: np.ndarray  # the customers of all routes, end to end
    bucket: np.ndarray  # a hash table of each route's number plus 1
    tag: np.ndarray  # a key is the XOR of its customers' tags
    state: Record


def new_pool(customers: int, routes: int = _ROUTES) -> RoutePool:
    """`routes` must be a power of 2, and over twice `customers`: see `make_room`."""
    return RoutePool(
        np.zeros(routes, _ROUTE),
        np.zeros(routes * _STOPS_A_ROUTE, np.uint16),
        np.zeros(2 * routes, np.uint16),
        np.random.default_rng(0).integers(2**63, size=customers + 1),
        record(_STATE),
    )


@view
def customers_of(pool: RoutePool, route: int) -> np.ndarray:
    row = pool.route[route]
    return pool.stops[row.start : row.start + row.size]


@kernel
def remember(pool: RoutePool, draft: Draft, route: int) -> int:
    """Add a route of the draft, and return its number in the pool. `make_room` comes first.

    Of two with the same customers, one that is no better in either objective gives way.
    """
    stop, state, own = draft.stop, pool.state, draft.route[route]
    here = start = stop[start_of(draft, route)]
    key, distance = 0, wide(here.leg)
    while here.next:
        key ^= pool.tag[here.next]
        here = stop[here.next]
        distance += here.leg
    charge(draft.meter, POOLED_ROUTE, 1)
    charge(draft.meter, TIMED_STOP, own.size)

    place = key & (len(pool.bucket) - 1)
    while pool.bucket[place]:
        number = wide(pool.bucket[place]) - 1
        row = pool.route[number]
        if row.key == key and row.size == own.size:
            if row.distance <= distance and row.waiting <= own.waiting:
                return number
            if distance <= row.distance and own.waiting <= row.waiting:
                break
        place = (place + 1) & (len(pool.bucket) - 1)
    else:
        number, row = state.routes, pool.route[state.routes]
        row.key, row.start, row.size, row.promising = key, state.filled, own.size, 0
        state.routes, state.filled = number + 1, state.filled + own.size
        pool.bucket[place] = number + 1

    row.distance, row.waiting, here = distance, own.waiting, start
    for place in range(row.start, row.start + row.size):
        pool.stops[place], here = here.next, stop[here.next]
    return number


@inline
def _move(pool: RoutePool, number: int) -> None:
    """Append a route to those kept so far, which all lie before it."""
    state, row = pool.state, pool.route[number]
    for step in range(row.size):
        pool.stops[state.filled + step] = pool.stops[row.start + step]
    row.start, row.promising = state.filled, 0
    place = row.key & (len(pool.bucket) - 1)
    while pool.bucket[place]:
        place = (place + 1) & (len(pool.bucket) - 1)
    pool.route[state.routes], pool.bucket[place] = row, state.routes + 1
    state.routes, state.filled = state.routes + 1, state.filled + row.size


@kernel
def make_room(pool: RoutePool, draft: Draft) -> None:
    """If a whole solution might not fit, keep only the promising routes and the newest quarter.

    They get other numbers, and fill half of the pool at most.
    """
    state, count = pool.state, pool.state.routes
    spare_routes, spare_stops = len(pool.route) - count, len(pool.stops) - state.filled
    if spare_routes >= draft.tally.used and spare_stops >= draft.tally.customers:
        return
    for place in range(len(pool.bucket)):
        pool.bucket[place] = 0
    state.routes = state.filled = 0
    for number in range(count):
        has_room = 2 * state.routes < len(pool.route) and 2 * state.filled < len(pool.stops)
        if has_room and (pool.route[number].promising or 4 * number >= 3 * count):
            _move(pool, number)
    charge(draft.meter, POOLED_ROUTE, state.routes)


@inline
def remember_touched(pool: RoutePool, draft: Draft) -> None:
    """Add the routes that the current trial has changed."""
    make_room(pool, draft)
    for place in range(draft.tally.touched):
        route = wide(draft.touched[place])
        if draft.route[route].size:
            remember(pool, draft, route)
