"""Prices for the customers, which show the few pooled routes that a good solution can hold.

They approach the duals of the linear relaxation of set partitioning. At a temperature T a route
has the share exp(-excess / T), where its excess is its cost less the prices of its customers. The
prices are moved in turn until the shares around each customer add up to 1, and then T falls.
"""

from typing import NamedTuple

import numpy as np

from .compiler import Record, entry, inline, layout, record
from .draft import Draft, load_draft
from .meter import BALANCED_SHARE, POOLED_ROUTE, TIMED_STOP, charge
from .plan import wide
from .route_pool import RoutePool, customers_of, make_room, remember

# A route with more excess than this, in temperatures, has no share to speak of.
_NEGLIGIBLE = 12
_MOST_EXPONENT = 200
# A route costs its distance and `rate` times its waiting.
_STATE = layout("routes", rate=np.float64)


class Market(NamedTuple):
    draft: Draft
    pool: RoutePool
    owner: np.ndarray  # each customer's route in the solution to be improved
    price: np.ndarray
    active: np.ndarray  # the `state.routes` routes that have a share
    share: np.ndarray
    ends: np.ndarray  # customer c's places in `active` are `serving[ends[c - 1] : ends[c]]`
    serving: np.ndarray
    state: Record


def new_market(draft: Draft, pool: RoutePool) -> Market:
    sites, routes = len(pool.tag), len(pool.route)
    return Market(
        draft,
        pool,
        owner=np.zeros(sites, np.uint16),
        price=np.zeros(sites),
        active=np.zeros(routes, np.uint16),
        share=np.zeros(routes),
        ends=np.zeros(sites + 1, np.uint32),
        serving=np.zeros(len(pool.stops), np.uint16),
        state=record(_STATE),
    )


@inline
def excess_of(market: Market, route: int) -> float:
    row = market.pool.route[route]
    excess = row.distance + market.state.rate * row.waiting
    for customer in customers_of(market.pool, route):
        excess -= market.price[customer]
    return excess


@inline
def is_in_use(market: Market, route: int) -> bool:
    return market.owner[market.pool.stops[market.pool.route[route].start]] == route


@entry
def open_market(market: Market, tour: np.ndarray) -> None:
    """Pool the routes of a tour, and split the cost of each evenly among its customers."""
    draft, pool = market.draft, market.pool
    load_draft(draft, tour)
    make_room(pool, draft)
    for own in range(draft.tally.span):
        route = remember(pool, draft, own)
        row = pool.route[route]
        for customer in customers_of(pool, route):
            market.owner[customer] = route
            market.price[customer] = (row.distance + market.state.rate * row.waiting) / row.size


@inline
def _activate(market: Market, temperature: float) -> None:
    """The routes in use always have a share, so that no customer is without one."""
    pool, ends, count = market.pool, market.ends, 0
    for customer in range(len(ends)):
        ends[customer] = 0
    for route in range(pool.state.routes):
        exponent = -excess_of(market, route) / temperature
        if exponent > -_NEGLIGIBLE or is_in_use(market, route):
            market.active[count] = route
            market.share[count] = np.exp(min(max(exponent, -_MOST_EXPONENT), _MOST_EXPONENT))
            count += 1
            for customer in customers_of(pool, route):
                ends[customer + 1] += 1
    for customer in range(1, len(ends)):
        ends[customer] += ends[customer - 1]
    for place in range(count):
        for customer in customers_of(pool, wide(market.active[place])):
            market.serving[ends[customer]] = place
            ends[customer] += 1
    market.state.routes = count
    charge(market.draft.meter, BALANCED_SHARE, pool.state.filled)
    charge(market.draft.meter, TIMED_STOP, pool.state.routes + wide(ends[-1]))
    charge(market.draft.meter, POOLED_ROUTE, count)


@entry
def settle_prices(market: Market, temperature: float, sweeps: int) -> None:
    _activate(market, temperature)
    share, ends = market.share, market.ends
    for _ in range(sweeps):
        for customer in range(1, len(market.price)):
            places, total = market.serving[ends[customer - 1] : ends[customer]], 1e-300
            for place in places:
                total += share[place]
            factor = 1 / total
            for place in places:
                share[place] *= factor
            market.price[customer] -= temperature * np.log(total)
    charge(market.draft.meter, BALANCED_SHARE, sweeps * (wide(ends[-1]) + 8 * len(ends)))
