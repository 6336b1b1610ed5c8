"""The whole front of a small instance, by dynamic programming over subsets of the customers.

A subset is a bit mask, with customer c in bit c - 1. Fronts are filled in one *cell* after another:
first that of the single routes through each subset, then those of the plans that serve a subset.
"""

from typing import NamedTuple

import numpy as np

from .archive import Archive, admit, is_wanted
from .compiler import Record, Table, entry, inline, kernel, layout
from .meter import COMPARED_PATH, EXTENDED_PATH, charge, running
from .plan import Plan
from .segment import SEGMENT, Segment, join, read, waiting, write

# `stops` spells a tour in one integer, the last stop lowest: 4 bits of customer, and 1 to end a route.
_BITS, _CUSTOMER, _ENDS_ROUTE = 5, 15, 16
MOST_CUSTOMERS = 63 // _BITS

PATH = layout("stops", summary=SEGMENT)
POINT = layout("distance waiting stops")
# The work is abandoned when the meter passes `limit`, or when a buffer is full.
STATE = layout("cell paths points limit abandoned")


class Prover(NamedTuple):
    plan: Plan
    path: Table  # from the depot through a subset, not yet back
    first_path: np.ndarray  # of each subset; the next one's ends it
    point: Table
    first_point: np.ndarray  # of each cell, likewise
    sieve: Archive  # the front of the cell at hand
    sieved_stops: np.ndarray  # by the sieve's slot
    state: Record


@kernel
def _sift(prover: Prover, distance: int, waited: int, stops: int) -> None:
    """Add a wanted point to the front of the cell at hand."""
    sieve = prover.sieve
    if sieve.state.size + 1 == len(sieve.member):
        prover.state.abandoned = 1
        return
    prover.sieved_stops[admit(sieve, distance, waited)] = stops
    charge(prover.plan.meter, COMPARED_PATH, 4 + sieve.state.size // 4)


@inline
def _dominates(first: Segment, second: Segment, opening: int) -> bool:
    """Whether, whatever follows, `first` is no longer, no later and waits no more.

    Waiting falls as `latest` + `busy` rises, until that passes both the path's own end and the last
    `opening` of a window that is still to come.
    """
    needed = min(second.latest + second.busy, max(first.finish, opening))
    return (
        first.distance <= second.distance
        and first.finish <= second.finish
        and first.latest + first.busy >= needed
    )


@inline
def _keep_path(prover: Prover, oldest: int, opening: int, summary: Segment, stops: int) -> bool:
    """Store a path unless one from `oldest` on dominates it, and drop those that it dominates."""
    path, state = prover.path, prover.state
    newest = state.paths
    for place in range(newest - 1, oldest - 1, -1):
        rival = read(path[place].summary)
        if _dominates(rival, summary, opening):
            charge(prover.plan.meter, COMPARED_PATH, (newest - place) // 2)
            return False
        if _dominates(summary, rival, opening):
            state.paths -= 1
            write(path[place].summary, read(path[state.paths].summary))
            path[place].stops = path[state.paths].stops
    charge(prover.plan.meter, COMPARED_PATH, newest - oldest)
    if state.paths == len(path):
        state.abandoned = 1
        return False
    write(path[state.paths].summary, summary)
    path[state.paths].stops = stops
    state.paths += 1
    return True


@inline
def _sift_routes(prover: Prover, subset: int) -> None:
    """A path that cannot get home is kept too: the way by another customer may be quicker."""
    plan, path = prover.plan, prover.path
    depot, opening, left = read(plan.node[0].stop), 0, 0
    for customer in range(1, plan.tally.customers + 1):
        if not subset >> (customer - 1) & 1:
            stop = read(plan.node[customer].stop)
            opening, left = max(opening, stop.finish - stop.busy), left + 1
    # Keeping a dominated path loses no point, and costs the more time the more customers are left.
    rivals = 4**left
    for last in range(1, plan.tally.customers + 1):
        before = subset & ~(1 << (last - 1))
        if before == subset or plan.meter.spent > prover.state.limit:
            continue
        stop, same_end = read(plan.node[last].stop), prover.state.paths
        start, end = prover.first_path[before], prover.first_path[before + 1]
        charge(plan.meter, EXTENDED_PATH, 1 + end - start)
        for place in range(start, end):
            arc = plan.arc[path[place].stops & _CUSTOMER, last]
            longer = join(read(path[place].summary), arc, stop)
            if longer.latest < 0 or longer.load > plan.tally.capacity:
                continue
            stops = path[place].stops << _BITS | last
            oldest = max(same_end, prover.state.paths - rivals)
            if left == 0 or _keep_path(prover, oldest, opening, longer, stops):
                route = join(longer, plan.arc[last, 0], depot)
                if route.latest >= 0 and is_wanted(prover.sieve, route.distance, waiting(route)):
                    _sift(prover, route.distance, waiting(route), stops | _ENDS_ROUTE)
    prover.first_path[subset + 1] = prover.state.paths


@inline
def _size(subset: int) -> int:
    size = 0
    while subset:
        subset, size = subset & (subset - 1), size + 1
    return size


@inline
def _highest(subset: int) -> int:
    """The highest bit alone."""
    while subset & (subset - 1):
        subset &= subset - 1
    return subset


@inline
def _sift_sums(prover: Prover, route_cell: int, rest_cell: int) -> None:
    """Each route of one cell with each plan of another."""
    point, first, meter = prover.point, prover.first_point, prover.plan.meter
    charge(meter, COMPARED_PATH, 1)
    for one in range(first[route_cell], first[route_cell + 1]):
        if meter.spent > prover.state.limit:
            prover.state.abandoned = 1
            return
        charge(meter, COMPARED_PATH, 2 * (first[rest_cell + 1] - first[rest_cell]))
        for other in range(first[rest_cell], first[rest_cell + 1]):
            route, rest = point[one], point[other]
            distance, waited = route.distance + rest.distance, route.waiting + rest.waiting
            if is_wanted(prover.sieve, distance, waited):
                _sift(
                    prover, distance, waited, rest.stops << _BITS * _size(route_cell) | route.stops
                )


@inline
def _sift_plans(prover: Prover, key: int) -> None:
    """The plans for a subset of the first k customers; `key` is 2^k + the subset.

    A plan is the route of its highest customer and a plan for the rest, so each step from k to
    k - 1 takes one vehicle, and k tells how many are left. With k = n, only everyone is needed.
    """
    tally, span = prover.plan.tally, _highest(key)
    subsets = 1 << tally.customers
    subset = span - 1 if span == subsets else key - span
    if subset == 0:
        _sift(prover, subset, subset, subset)  # no route; numba would compile a literal 0 apart
    elif tally.vehicles > tally.customers - _size(span - 1):
        others = rest = subset - _highest(subset)
        while True:
            _sift_sums(prover, subset - rest, subsets - 1 + span // 2 + rest)
            if rest == 0:
                break
            rest = (rest - 1) & others


@inline
def _close_cell(prover: Prover) -> None:
    state, sieve = prover.state, prover.sieve
    if state.points + sieve.state.size > len(prover.point) or prover.plan.meter.spent > state.limit:
        state.abandoned = 1
        return
    for place in range(sieve.state.size):
        member, point = sieve.member[place], prover.point[state.points]
        point.distance, point.waiting = member.distance, member.waiting
        point.stops = prover.sieved_stops[member.slot]
        state.points += 1
    charge(prover.plan.meter, EXTENDED_PATH, 1 + sieve.state.size // 4)
    sieve.state.size = 0
    state.cell += 1
    prover.first_point[state.cell] = state.points


@entry
def prove(prover: Prover) -> bool:
    """Fill cells until the meter pauses. Returns whether the last, the whole front, is done."""
    state, subsets = prover.state, 1 << prover.plan.tally.customers
    while state.cell < 2 * subsets and running(prover.plan.meter) and not state.abandoned:
        if state.cell < subsets:
            _sift_routes(prover, state.cell)
        else:
            _sift_plans(prover, state.cell - subsets + 1)
        _close_cell(prover)
    return state.cell == 2 * subsets and not state.abandoned


def tours_of(stops: np.ndarray, customers: int) -> np.ndarray:
    """A row for each of these points' `stops`."""
    digits = stops[:, None] >> _BITS * np.arange(customers)[::-1]
    return (np.where(digits & _ENDS_ROUTE, -1, 1) * (digits & _CUSTOMER)).astype(np.int16)
