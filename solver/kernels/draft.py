"""The solution that annealing works on, made for quick insertions and for undoing them.

Stops 1 to N are the customers, and each vehicle has one more, at the depot. Every place that a
customer can take thus follows a stop, whose 32 bytes say all that is needed to price it.
"""

from typing import NamedTuple

import numpy as np

from ..instance import Instance
from .compiler import Record, Table, inline, kernel, layout, record
from .meter import COPIED_CUSTOMER, TIMED_STOP, charge
from .plan import DEPOT, wide

# A vehicle leaves a stop at `early` if it set out at once, and at `late` if it set out as late as
# the windows so far allow and never waited. To do the rest of its route without waiting it should
# reach `next` at `next_early` or later, and it must by `next_late`. `next` is 0 at a route's end.
_TIME, _LINK = np.int32, np.uint16
_STOP = layout(
    early=_TIME, late=_TIME, next_early=_TIME, next_late=_TIME, leg=_TIME, drive=_TIME,
    next=_LINK, prev=_LINK, route=_LINK, site=_LINK,
)  # fmt: skip
_SITE = layout("ready due service demand")
_ROUTE = layout("load waiting size trial")
# Routes from `span` on are empty, and `spare` is the one last seen to be. The first `touched` of
# `Draft.touched` have changed in this trial, and `settled_waiting` is that of all the others.
# `per_room` is the weight of `packing_change`.
_TALLY = layout(
    "customers capacity vehicles span spare used distance waiting per_distance per_waiting "
    "trial touched settled_waiting kept_used kept_distance kept_waiting",
    per_room=np.float64,
)
# The `early` of a customer on no route: later than any window closes, so nobody can follow it.
ABSENT = 2**31 - 1


class Draft(NamedTuple):
    stop: Table
    route: Table
    kept_stop: Table  # as they were before this trial
    kept_route: Table
    touched: np.ndarray
    site: Table
    arc: Table
    arc_into: Table
    tally: Record
    meter: Record


def new_draft(instance: Instance, meter: Record) -> Draft:
    count = instance.customers
    vehicles = min(instance.vehicles or count, count)
    site, stop = np.zeros(count + 1, _SITE), np.zeros(count + 1 + vehicles, _STOP)
    for name in _SITE.names or ():
        site[name] = getattr(instance, name)
    stop["site"][: count + 1], stop["route"][count + 1 :] = range(count + 1), range(vehicles)
    route = np.zeros(vehicles, _ROUTE)
    tally = record(_TALLY, customers=count, capacity=instance.capacity, vehicles=vehicles)
    tables = stop, route, stop.copy(), route.copy(), np.zeros(vehicles, _LINK), site
    return Draft(*tables, instance._arcs, instance._arcs_into, tally, meter)


@inline
def start_of(draft: Draft, route: int) -> int:
    return draft.tally.customers + 1 + route


@inline
def waiting_across(early: int, late: int, onward: Record) -> int:
    """A route's waiting, given its two times of arrival at the successor of the stop `onward`."""
    return max(0, max(early, onward.next_early) - min(late, onward.next_late))


@inline
def spare_start(draft: Draft) -> int:
    """The start of an empty route, or 0 if the whole fleet is in use."""
    tally = draft.tally
    if tally.used == tally.vehicles:
        return DEPOT
    if draft.route[tally.spare].size:
        tally.spare = 0
        while draft.route[tally.spare].size:
            tally.spare += 1
    return start_of(draft, tally.spare)


@inline
def touch(draft: Draft, route: int) -> None:
    """Call this before a route is changed."""
    tally, row = draft.tally, draft.route[route]
    if row.trial != tally.trial:
        row.trial, draft.touched[tally.touched] = tally.trial, route
        tally.touched += 1
        tally.settled_waiting -= row.waiting
        tally.span = max(tally.span, route + 1)


@inline
def _link(draft: Draft, left: int, right: int, arc: Record) -> None:
    stop = draft.stop[left]
    draft.tally.distance += wide(arc.distance) - stop.leg
    stop.next, stop.leg, stop.drive = right, arc.distance, arc.time
    draft.stop[right].prev = left


@inline
def _resize(draft: Draft, route: int, customers: int, load: int) -> None:
    row = draft.route[route]
    draft.tally.used += min(row.size + customers, 1) - min(row.size, 1)
    row.size += customers
    row.load += load


@inline
def _retime(draft: Draft, first: int, last: int) -> None:
    """Pass new times on from `first` and back from `last`, each as far as they make a difference.

    `late` and `next_early` serve only the waiting, and a change to them runs to a route's end. While
    waiting has no weight they are left stale, and so is every waiting in the draft.
    """
    stop, steps, heeded = draft.stop, 0, -wide(draft.tally.per_waiting > 0)
    here = stop[first]
    early, late = wide(here.early), wide(here.late)
    while here.next:
        site, drive, here = draft.site[here.next], here.drive, stop[here.next]
        early = max(early + drive, site.ready) + site.service
        late = min(late + drive, site.due) + site.service
        if (early ^ here.early) | ((late ^ here.late) & heeded) == 0:
            break
        here.early, here.late = early, late
        steps += 1
    here = stop[last]
    early, late = wide(here.next_early), wide(here.next_late)
    route = draft.route[here.route]
    waited = waiting_across(wide(here.early) + here.drive, wide(here.late) + here.drive, here)
    draft.tally.waiting += waited - route.waiting
    route.waiting = waited
    while here.site:
        site, drive, here = draft.site[here.site], here.drive, stop[here.prev]
        early = max(early - drive - site.service, site.ready)
        late = min(late - drive - site.service, site.due)
        if ((early ^ here.next_early) & heeded) | (late ^ here.next_late) == 0:
            break
        here.next_early, here.next_late = early, late
        steps += 1
    charge(draft.meter, TIMED_STOP, steps)


@inline
def insert(draft: Draft, left: int, u: int) -> None:
    """Put an absent customer after the stop `left`, where it must fit."""
    before, new = draft.stop[left], draft.stop[u]
    right, route = wide(before.next), wide(before.route)
    touch(draft, route)
    new.route, new.next_early, new.next_late = route, before.next_early, before.next_late
    _link(draft, left, u, draft.arc_into[u, before.site])
    _link(draft, u, right, draft.arc[u, right])
    _resize(draft, route, 1, draft.site[u].demand)
    _retime(draft, left, u)


@inline
def mark_absent(draft: Draft, u: int) -> None:
    stop = draft.stop[u]
    stop.early, stop.leg, stop.prev = ABSENT, 0, u


@inline
def remove(draft: Draft, left: int, count: int, out: np.ndarray, filled: int) -> bool:
    """Move the `count` customers after the stop `left` to `out`, from the place `filled` on.

    Returns False if the route is late without them, as it can be where a detour is the quicker way.
    The trial must then be undone.
    """
    before = last = draft.stop[left]
    load = 0
    for place in range(filled, filled + count):
        out[place] = u = wide(last.next)
        last = draft.stop[u]
        load += draft.site[u].demand
        draft.tally.distance -= last.leg
        mark_absent(draft, u)
    before.next_early, before.next_late = last.next_early, last.next_late
    _link(draft, left, wide(last.next), draft.arc[before.site, last.next])
    _resize(draft, wide(before.route), -count, -load)
    if wide(before.early) + before.drive > before.next_late:
        return False
    _retime(draft, left, left)
    return True


@inline
def exchange_tails(draft: Draft, one: int, other: int) -> None:
    """Trade all that follows two stops of different routes, which must fit."""
    a, b = draft.stop[one], draft.stop[other]
    touch(draft, wide(a.route))
    touch(draft, wide(b.route))
    a.next, b.next = b.next, a.next
    a.next_early, b.next_early = b.next_early, a.next_early
    a.next_late, b.next_late = b.next_late, a.next_late
    for left in (one, other):
        here, moved, load = draft.stop[left], 0, 0
        route, former = wide(here.route), wide(a.route + b.route - here.route)
        _link(draft, left, wide(here.next), draft.arc[here.site, here.next])
        while here.next:
            moved, load = moved + 1, load + draft.site[here.next].demand
            here = draft.stop[here.next]
            here.route = route
        _resize(draft, route, moved, load)
        _resize(draft, former, -moved, -load)
        _retime(draft, left, left)
        charge(draft.meter, TIMED_STOP, moved)


@inline
def packing_change(draft: Draft) -> int:
    """What this trial has changed of minus the sum of the squares of the routes' free capacity.

    A route's trip from the depot is saved only when its last customer leaves, so distance gives
    the customers before no reason to go. This sum does: it rewards gathering free room in one route.
    """
    tally, change = draft.tally, 0.0
    for place in range(tally.touched if tally.per_room else 0):
        route = draft.touched[place]
        before, now = draft.kept_route[route].load, draft.route[route].load
        change += float(now - before) * (2 * tally.capacity - before - now)
    return int(tally.per_room * change)


@inline
def _copy_touched(draft: Draft, stop: Table, route: Table, to_stop: Table, to_route: Table) -> None:
    steps = 0
    for place in range(draft.tally.touched):
        index = wide(draft.touched[place])
        to_route[index] = route[index]
        steps += route[index].size + 1
        here = np.uint64(start_of(draft, index))
        while here:
            to_stop[here] = stop[here]
            here = np.uint64(stop[here].next)
    charge(draft.meter, TIMED_STOP, steps)
    draft.tally.trial += 1
    draft.tally.touched, draft.tally.settled_waiting = 0, draft.tally.waiting


@inline
def keep_trial(draft: Draft) -> None:
    tally = draft.tally
    tally.kept_used, tally.kept_distance = tally.used, tally.distance
    tally.kept_waiting = tally.waiting
    _copy_touched(draft, draft.stop, draft.route, draft.kept_stop, draft.kept_route)


@inline
def undo_trial(draft: Draft) -> None:
    """Customers that were absent before the trial must be marked so again."""
    tally = draft.tally
    tally.used, tally.distance = tally.kept_used, tally.kept_distance
    tally.waiting = tally.kept_waiting
    _copy_touched(draft, draft.kept_stop, draft.kept_route, draft.stop, draft.route)


@kernel
def load_draft(draft: Draft, tour: np.ndarray) -> None:
    """Start afresh from a feasible tour. Customers that it lacks are absent."""
    tally, depot = draft.tally, draft.site[0]
    for u in range(1, tally.customers + 1):
        mark_absent(draft, u)
    tally.span = tally.used = tally.distance = tally.waiting = tally.touched = 0
    tally.trial += 1
    for route in range(tally.vehicles):
        row, start = draft.route[route], draft.stop[start_of(draft, route)]
        row.load = row.waiting = row.size = start.next = start.leg = start.drive = 0
        start.early, start.late = depot.ready + depot.service, depot.due + depot.service
        start.next_early, start.next_late = depot.ready, depot.due
        draft.kept_route[route], draft.kept_stop[start_of(draft, route)] = row, start
    left = start_of(draft, tally.span)
    for signed in tour:
        u, route = abs(wide(signed)), tally.span
        _link(draft, left, u, draft.arc[draft.stop[left].site, u])
        _resize(draft, route, 1, draft.site[u].demand)
        draft.stop[left].next_late, draft.stop[u].route, left = -1, route, u
        if signed < 0:
            touch(draft, route)
            _link(draft, u, DEPOT, draft.arc[u, 0])
            draft.stop[u].next_early, draft.stop[u].next_late = depot.ready, depot.due
            _retime(draft, start_of(draft, route), u)
            left = start_of(draft, tally.span)
    keep_trial(draft)
    charge(draft.meter, COPIED_CUSTOMER, 16 * len(tour))


@kernel
def measure_waiting(draft: Draft) -> int:
    """From the links alone, for a draft whose own waiting is stale."""
    total, depot = 0, draft.site[0]
    for route in range(draft.tally.span):
        here = draft.stop[start_of(draft, route)]
        early, late = depot.ready + depot.service, depot.due + depot.service
        while here.next:
            site, drive, here = draft.site[here.next], here.drive, draft.stop[here.next]
            early = max(early + drive, site.ready) + site.service
            late = min(late + drive, site.due) + site.service
        total += max(0, early + here.drive - min(late + here.drive, depot.due))
    charge(draft.meter, TIMED_STOP, draft.tally.customers)
    return total


@kernel
def save_draft(draft: Draft, tour: np.ndarray) -> None:
    filled = 0
    for route in range(draft.tally.span):
        u = wide(draft.stop[start_of(draft, route)].next)
        while u:
            following = wide(draft.stop[u].next)
            tour[filled] = u if following else -u
            u, filled = following, filled + 1
    charge(draft.meter, COPIED_CUSTOMER, 5 * len(tour))
