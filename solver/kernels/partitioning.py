"""Looks among pooled routes for some that serve the same customers as some routes in use.

A chain takes one route in use out, then covers an open customer with a candidate, takes out the
routes that this one cuts into, and so on until no customer is open. Prices cancel in such an
exchange, so its gain is the excess taken out less the excess put in. As in Lin and Kernighan's
search, a chain is followed only while that gain stays above a floor.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from .archive import Archive, admit, is_wanted
from .compiler import Record, Table, entry, inline, kernel, layout, record
from .meter import CHAIN_LINK, COPIED_CUSTOMER, SIFTED_WORD, charge, running
from .plan import wide
from .route_pool import customers_of
from .route_prices import Market, excess_of, is_in_use

# Sets of candidates are bit sets of this many words.
WORDS = 16
CANDIDATES = 64 * WORDS
_LONGEST_CHAIN = 24
# Less is rounding error, since distances are whole numbers.
_LEAST_GAIN = 1e-6

# The chain so far: `route` came in last, `out` routes have gone out, and the totals are the whole
# solution's. `free` candidates overlap nothing that came in; `untried` ones may come next.
_LINK = layout(
    "route out distance waiting routes",
    gain=np.float64,
    free=(np.int64, WORDS),
    untried=(np.int64, WORDS),
)
_USE = layout(excess=np.float64, is_out=np.uint8, is_done=np.uint8)
_STATE = layout("candidates started finished", floor=np.float64)


class Chains(NamedTuple):
    market: Market
    archive: Archive
    candidate: np.ndarray  # routes of the pool, the least excess first
    serving: np.ndarray  # each customer's candidates
    use: Table  # for each route of the pool
    covered: np.ndarray
    out: np.ndarray
    link: Table
    state: Record


def new_chains(market: Market, archive: Archive) -> Chains:
    sites = len(market.price)
    return Chains(
        market,
        archive,
        candidate=np.zeros(CANDIDATES, np.uint16),
        serving=np.zeros((sites, WORDS), np.int64),
        use=np.zeros(len(market.pool.route), _USE),
        covered=np.zeros(sites, np.uint8),
        out=np.zeros(sites, np.uint16),
        link=np.zeros(_LONGEST_CHAIN + 1, _LINK),
        state=record(_STATE),
    )


@inline
def _count_bits(word: int) -> int:
    """LLVM knows this loop, and makes it one instruction."""
    count = 0
    while word:
        word &= word - 1
        count += 1
    return count


@inline
def _index_candidates(chains: Chains) -> None:
    market, serving = chains.market, chains.serving
    for customer in range(len(serving)):
        for word in range(WORDS):
            serving[customer, word] = 0
    for place in range(chains.state.candidates):
        route = wide(chains.candidate[place])
        market.pool.route[route].promising = 1
        chains.use[route].excess = excess_of(market, route)
        for customer in customers_of(market.pool, route):
            serving[customer, place >> 6] |= 1 << (place & 63)
    charge(market.draft.meter, CHAIN_LINK, chains.state.candidates)


@inline
def _start_over(chains: Chains) -> None:
    market, root = chains.market, chains.link[0]
    root.distance = root.waiting = root.routes = 0
    for customer in range(1, len(market.owner)):
        route = wide(market.owner[customer])
        row, use = market.pool.route[route], chains.use[route]
        if market.pool.stops[row.start] == customer:
            use.excess, use.is_done = excess_of(market, route), 0
            root.distance, root.waiting = root.distance + row.distance, root.waiting + row.waiting
            root.routes += 1
    for word in range(WORDS):
        root.free[word] = -1


@inline
def _dearest_left(chains: Chains) -> int:
    """The route in use with the most excess, of those that no chain has started from; or -1."""
    best = -1
    for route in chains.market.owner[1:]:
        use = chains.use[route]
        if not use.is_done and (best < 0 or use.excess > chains.use[best].excess):
            best = wide(route)
    charge(chains.market.draft.meter, SIFTED_WORD, 4 * len(chains.market.owner))
    return best


@inline
def _ban(chains: Chains, route: int, link: Record) -> None:
    customers = customers_of(chains.market.pool, route)
    for customer in customers:
        for word in range(WORDS):
            link.free[word] &= ~chains.serving[customer, word]
    charge(chains.market.draft.meter, SIFTED_WORD, WORDS * len(customers))


@inline
def _count_in(chains: Chains, route: int, link: Record, sign: int) -> None:
    row = chains.market.pool.route[route]
    link.distance += sign * row.distance
    link.waiting += sign * row.waiting
    link.routes += sign
    link.gain -= sign * chains.use[route].excess


@inline
def _take_out(chains: Chains, route: int, link: Record) -> None:
    chains.use[route].is_out, chains.out[link.out] = 1, route
    link.out += 1
    _count_in(chains, route, link, -1)


@inline
def _push(chains: Chains, route: int, last: Record, link: Record) -> None:
    link.route, link.out, link.gain = route, last.out, last.gain
    link.distance, link.waiting, link.routes = last.distance, last.waiting, last.routes
    _count_in(chains, route, link, 1)
    for customer in customers_of(chains.market.pool, route):
        chains.covered[customer], owner = 1, wide(chains.market.owner[customer])
        if not chains.use[owner].is_out:
            _take_out(chains, owner, link)
    charge(chains.market.draft.meter, CHAIN_LINK, 1)


@inline
def _pop(chains: Chains, last: Record, link: Record) -> None:
    for customer in customers_of(chains.market.pool, link.route):
        chains.covered[customer] = 0
    for place in range(last.out, link.out):
        chains.use[chains.out[place]].is_out = 0


@inline
def _branch(chains: Chains, link: Record) -> bool:
    """Leave untried the candidates of the open customer that has fewest. False if none is open."""
    scarcest, fewest, steps = 0, CANDIDATES + 1, 0
    for route in chains.out[: link.out]:
        for customer in customers_of(chains.market.pool, wide(route)):
            if fewest and not chains.covered[customer]:
                count, steps = 0, steps + WORDS
                for word in range(WORDS):
                    count += _count_bits(link.free[word] & chains.serving[customer, word])
                if count < fewest:
                    scarcest, fewest = wide(customer), count
    for word in range(WORDS):
        link.untried[word] = link.free[word] & chains.serving[scarcest, word]
    charge(chains.market.draft.meter, SIFTED_WORD, steps)
    return scarcest > 0


@inline
def _next_candidate(chains: Chains, link: Record) -> int:
    for word in range(WORDS):
        bits = link.untried[word]
        if bits:
            link.untried[word] = bits & (bits - 1)
            return wide(chains.candidate[64 * word + trailing_zeros(bits)])
    return -1


@inline
def _append(market: Market, route: int, tour: np.ndarray, filled: int) -> int:
    for customer in customers_of(market.pool, route):
        tour[filled], filled = customer, filled + 1
    tour[filled - 1] = -tour[filled - 1]
    return filled


@kernel
def _close(chains: Chains, length: int) -> bool:
    """Offer the archive what a finished chain makes. If that gains, put it in use and say so."""
    market, archive, link = chains.market, chains.archive, chains.link[length]
    if link.routes > market.draft.tally.vehicles:
        return False
    if is_wanted(archive, link.distance, link.waiting):
        tour, filled = archive.tours[admit(archive, link.distance, link.waiting)], 0
        for place in range(1, length + 1):
            filled = _append(market, chains.link[place].route, tour, filled)
        for customer in range(1, len(market.owner)):
            route = wide(market.owner[customer])
            if not chains.covered[customer] and customers_of(market.pool, route)[0] == customer:
                filled = _append(market, route, tour, filled)
        charge(market.draft.meter, COPIED_CUSTOMER, 5 * filled)
    if link.gain < _LEAST_GAIN:
        return False
    for place in range(1, length + 1):
        for customer in customers_of(market.pool, chains.link[place].route):
            market.owner[customer] = chains.link[place].route
    return True


@kernel
def _follow_chains(chains: Chains, first: int, links: int) -> bool:
    """Depth first from one route in use, for so many links at most, or until a chain gains."""
    link, root, length, gained = chains.link, chains.link[0], 0, False
    root.out, root.gain = 0, 0
    _take_out(chains, first, root)
    _branch(chains, root)
    while length >= 0:
        route = -1 if gained or links <= 0 else _next_candidate(chains, link[length])
        if route < 0:
            if length:
                _pop(chains, link[length - 1], link[length])
            length -= 1
            continue
        last, new = link[length], link[length + 1]
        _push(chains, route, last, new)
        if new.gain > chains.state.floor and not is_in_use(chains.market, route):
            links -= 1
            for word in range(WORDS):
                new.free[word] = last.free[word]
            _ban(chains, route, new)
            if not _branch(chains, new):
                gained = _close(chains, length + 1)
            elif length + 1 < _LONGEST_CHAIN:
                length += 1
                continue
        _pop(chains, last, new)
    chains.use[first].is_out = 0
    _count_in(chains, first, root, 1)
    return gained


@entry
def exchange_routes(chains: Chains, links: int) -> None:
    """Start chains from each route in use, until none gains. Goes on after a pause."""
    if not chains.state.started:
        _index_candidates(chains)
        _start_over(chains)
        chains.state.started = 1
    while running(chains.market.draft.meter):
        first = _dearest_left(chains)
        if first < 0:
            chains.state.finished = 1
            return
        if _follow_chains(chains, first, links):
            _start_over(chains)
        else:
            chains.use[first].is_done = 1
            _ban(chains, first, chains.link[0])
