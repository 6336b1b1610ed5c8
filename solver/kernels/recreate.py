"""Greedy insertion with blinks (Christiaens and Vanden Berghe 2020).

A place is named by the stop that it follows. One loop gathers those that windows and loads allow,
and another prices them; neither branches on what it finds, since a wrong guess costs more than both.
"""

from typing import NamedTuple

import numpy as np

from .compiler import Record, inline, kernel, layout, record
from .draft import Draft, insert, spare_start, start_of, waiting_across
from .meter import INSERTED_CUSTOMER, PRICED_PLACE, SCREENED_PLACE, charge
from .plan import DEPOT, INFEASIBLE, weigh, wide
from .proximity import Proximity, rank_once
from .random_numbers import below, shuffle, uniform
from .ruin import Ruins

_STATE = layout("visit", blink=np.float64)
# A blink passes over the best place. Now and then, all places are passed over for a new route.
_ALONE_PER_BLINK = 0.05
# A place's key is its price above these bits, and the stop in them.
_STOP_BITS = 14
_NO_PLACE = 2**63 - 1


class Builder(NamedTuple):
    places: np.ndarray
    gathered_in: np.ndarray  # the visit in which each place was last looked at
    keys: np.ndarray
    state: Record


def new_builder(customers: int, blink: float) -> Builder:
    stops = 2 * customers + 2
    buffers = np.zeros(2 * stops, np.uint16), np.zeros(stops, np.int64), np.zeros(stops, np.int64)
    return Builder(*buffers, record(_STATE, blink=blink))


@inline
def _sort_absent(draft: Draft, ruins: Ruins, keys: np.ndarray, rng: Record) -> None:
    out, count = ruins.out, ruins.state.absent
    shuffle(rng, out, count)
    # Out of 14: 4 at random, 2 by demand, 2 far first, 1 near first, 3 narrow window first, 2 by time.
    rule = below(rng, 14)
    if rule < 4:
        return
    for place in range(count):
        customer = out[place]
        site, from_depot = draft.site[customer], wide(draft.arc[0, customer].distance)
        if rule < 6:
            key = -site.demand
        elif rule < 8:
            key = -from_depot
        elif rule < 9:
            key = from_depot
        elif rule < 12:
            key = site.due - site.ready - site.service
        else:
            key = site.ready + site.service if rule == 12 else -site.due
        while place and keys[place - 1] > key:
            keys[place], out[place] = keys[place - 1], out[place - 1]
            place -= 1
        keys[place], out[place] = key, customer


@inline
def _allows(draft: Draft, left: int, leave_by: int, arrive_at: int, most_load: int) -> bool:
    stop = draft.stop[left]
    in_time = (stop.early <= leave_by) & (stop.next_late >= arrive_at)
    return in_time & (draft.route[stop.route].load <= most_load)


@inline
def _gather_near(draft: Draft, near: Proximity, ruins: Ruins, builder: Builder, u: int) -> int:
    """The places beside u's partners and in the ruins."""
    places, seen, site, count = builder.places, builder.gathered_in, draft.site[u], np.uint64(0)
    due, finish, most_load = site.due, site.ready + site.service, draft.tally.capacity - site.demand
    builder.state.visit = visit = builder.state.visit + 1
    before, after = near.before[u], near.after[u]
    for index in range(len(before)):
        places[count] = left = before[index].customer
        seen[left] = visit
        count += np.uint64(_allows(draft, left, before[index].limit, finish, most_load))
    for index in range(len(after)):
        places[count] = last = draft.stop[after[index].customer].prev
        unseen, seen[last] = seen[last] != visit, visit
        count += np.uint64(unseen & _allows(draft, last, due, after[index].limit, most_load))
    for index in range(ruins.state.gaps):
        places[count] = gap = ruins.gap[index]
        count += np.uint64((seen[gap] != visit) & _allows(draft, gap, due, finish, most_load))
    charge(draft.meter, SCREENED_PLACE, 2 * len(before) + ruins.state.gaps)
    return wide(count)


@inline
def _gather_all(draft: Draft, places: np.ndarray, u: int) -> int:
    site, count, end = draft.site[u], np.uint64(0), start_of(draft, draft.tally.span)
    due, finish, most_load = site.due, site.ready + site.service, draft.tally.capacity - site.demand
    for left in range(np.uint64(1), np.uint64(end)):
        places[count] = left
        count += np.uint64(_allows(draft, left, due, finish, most_load))
    charge(draft.meter, SCREENED_PLACE, end)
    return wide(count)


@inline
def _cheapest(draft: Draft, places: np.ndarray, count: int, u: int, passed: int) -> int:
    """The least key above `passed` among the places where u fits."""
    site, into, out, least = draft.site[u], draft.arc_into[u], draft.arc[u], _NO_PLACE
    ready, due, service = site.ready, site.due, site.service
    per_distance, per_waiting = draft.tally.per_distance, draft.tally.per_waiting
    # Of `packing_change`, the part that differs between routes.
    per_load = 2 * draft.tally.per_room * site.demand
    for index in range(count):
        stop = draft.stop[places[index]]
        route = draft.route[stop.route]
        reach, leave = into[stop.site], out[stop.next]
        arrival, onward = wide(stop.early) + reach.time, service + leave.time
        early = max(arrival, ready) + onward
        late = min(wide(stop.late) + reach.time, due) + onward
        waited = waiting_across(early, late, stop) - route.waiting
        detour = wide(reach.distance) + leave.distance - stop.leg
        price = per_distance * detour + per_waiting * waited
        if per_load:
            price -= int(per_load * route.load)
        key = (price << _STOP_BITS) + places[index]
        # All ones where the place is ruled out, and then the key becomes _NO_PLACE.
        out_of_it = ((due - arrival) | (stop.next_late - early) | -wide(key <= passed)) >> 63
        least = min(least, key ^ ((key ^ _NO_PLACE) & out_of_it))
    charge(draft.meter, PRICED_PLACE, count)
    return least


@inline
def _choose(draft: Draft, builder: Builder, rng: Record, count: int, u: int) -> int:
    """The place for u among those gathered and a new route, or 0."""
    places, blink, spare = builder.places, builder.state.blink, spare_start(draft)
    chance, chosen, passed = uniform(rng), DEPOT, wide(-_NO_PLACE)
    if spare:
        count = 0 if chance < blink * _ALONE_PER_BLINK else count
        places[count] = spare
        count += 1
    while True:
        passed = _cheapest(draft, places, count, u, passed)
        if passed == _NO_PLACE:
            return chosen
        chosen = passed & (2**_STOP_BITS - 1)
        if chance >= blink:
            return chosen
        chance = uniform(rng)


@kernel
def recreate(
    draft: Draft, near: Proximity, ruins: Ruins, builder: Builder, rng: Record, ceiling: int
) -> None:
    """Insert each absent customer where it costs least; those that fit nowhere stay absent.

    Under a `ceiling`, gives up once a customer fits nowhere or the weighted sum has passed it.
    Without one, which INFEASIBLE stands for, it looks at every place.
    """
    state, tally = ruins.state, draft.tally
    _sort_absent(draft, ruins, builder.keys, rng)
    everywhere = ceiling == INFEASIBLE
    waiting_line, state.absent = state.absent, 0
    for place in range(waiting_line):
        u, left, whole = wide(ruins.out[place]), DEPOT, everywhere
        if weigh(tally, tally.distance, tally.settled_waiting) > ceiling:
            state.absent = waiting_line - place
            return
        charge(draft.meter, INSERTED_CUSTOMER, 1)
        if not whole:
            rank_once(draft, near, u)
        for _ in range(2 - whole):
            if whole:
                count = _gather_all(draft, builder.places, u)
            else:
                count = _gather_near(draft, near, ruins, builder, u)
            left = _choose(draft, builder, rng, count, u)
            if left:
                break
            whole = True
        if left:
            insert(draft, left, u)
            ruins.gap[state.gaps] = u
            state.gaps += not everywhere
        else:
            ruins.out[state.absent] = u
            state.absent += 1
            if ceiling != INFEASIBLE:
                return
