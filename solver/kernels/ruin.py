"""String removal (Christiaens and Vanden Berghe 2020), and an exchange of tails at the gap."""

from typing import NamedTuple

import numpy as np

from .compiler import Record, inline, kernel, layout, record
from .draft import (
    ABSENT,
    Draft,
    exchange_tails,
    remove,
    spare_start,
    start_of,
    touch,
    waiting_across,
)
from .meter import PRICED_PLACE, REMOVED_STRING, charge
from .plan import INFEASIBLE, weigh, wide
from .proximity import Proximity, rank_once
from .random_numbers import below, uniform

# The first `absent` of `Ruins.out` are on no route, and the first `gaps` of `.gap` are the stops
# that strings were taken from behind.
_STATE = layout(
    "absent gaps string_length", removals=np.float64, p_split=np.float64, p_tails=np.float64
)
# The share of tail exchanges that are with an empty route, and so cut one route in two.
_P_NEW_TAIL = 0.2


class Ruins(NamedTuple):
    out: np.ndarray
    gap: np.ndarray
    state: Record


def new_ruins(customers: int, **settings: float) -> Ruins:
    out, gap = np.zeros(customers, np.uint16), np.zeros(2 * customers + 2, np.uint16)
    return Ruins(out, gap, record(_STATE, **settings))


@inline
def _remove_string(draft: Draft, ruins: Ruins, rng: Record, centre: int, count: int) -> bool:
    """Remove `count` customers around `centre`, perhaps sparing a run in their middle."""
    stop, state = draft.stop, ruins.state
    size, spared, first_part = draft.route[stop[centre].route].size, 0, count
    if 1 < count < size and uniform(rng) < state.p_split:
        spared, first_part = 1 + below(rng, size - count), 1 + below(rng, count - 1)
    ahead, behind, here = below(rng, count + spared), count + spared, centre
    while ahead and stop[here].next:
        here, ahead, behind = wide(stop[here].next), ahead - 1, behind - 1
    left = centre
    while behind and stop[left].site:
        left, behind = wide(stop[left].prev), behind - 1
    charge(draft.meter, REMOVED_STRING, 1)
    for part in (first_part, count - first_part):
        if part:
            ruins.gap[state.gaps] = left
            state.gaps += 1
            state.absent += part
            if not remove(draft, left, part, ruins.out, state.absent - part):
                return False
            for _ in range(spared):
                left = wide(stop[left].next)
            spared = 0
    return True


@inline
def _price_joined(draft: Draft, head: Record, tail: Record) -> int:
    """The new arc and the whole waiting of the route up to one stop and on from behind another."""
    arc = draft.arc[head.site, tail.next]
    early, late = wide(head.early) + arc.time, wide(head.late) + arc.time
    if early > tail.next_late:
        return INFEASIBLE
    return weigh(draft.tally, wide(arc.distance), waiting_across(early, late, tail))


@inline
def _cross(draft: Draft, rng: Record, left: int) -> None:
    """Cut a route behind `left`, and trade tails with the other ruined route where that costs least.

    Strings alone cannot pass many customers from one long route to another.
    """
    tally, own, head_load, priced = draft.tally, draft.stop[left], 0, 0
    here = own
    while here.site:
        head_load, here = head_load + draft.site[here.site].demand, draft.stop[here.prev]
    tail_load, least, chosen, first = draft.route[own.route].load - head_load, INFEASIBLE // 2, 0, 1
    if tally.used < tally.vehicles and uniform(rng) < _P_NEW_TAIL:
        first = tally.touched
        touch(draft, wide(draft.stop[spare_start(draft)].route))
    for place in range(first, tally.touched):
        route, cut, load = (
            draft.route[draft.touched[place]],
            start_of(draft, draft.touched[place]),
            0,
        )
        while cut and draft.stop[cut].early <= own.next_late:
            other = draft.stop[cut]
            load += draft.site[other.site].demand if other.site else 0
            idle = own.site == other.site == 0 or own.next == other.next == 0
            heaviest = max(head_load + route.load - load, load + tail_load)
            if not idle and own.early <= other.next_late and heaviest <= tally.capacity:
                priced += 1
                cost = _price_joined(draft, own, other) + _price_joined(draft, other, own)
                cost -= weigh(tally, wide(other.leg), route.waiting)
                if cost < least:
                    least, chosen = cost, cut
            cut = wide(other.next)
    charge(draft.meter, PRICED_PLACE, 4 * priced)
    if chosen:
        exchange_tails(draft, left, chosen)


@kernel
def ruin(draft: Draft, near: Proximity, ruins: Ruins, rng: Record, seed: int) -> bool:
    """Take strings out of a few routes that pass near the customer `seed`.

    Returns False if that made a route late; the trial must then be undone.
    """
    state, tally = ruins.state, draft.tally
    longest = min(float(state.string_length), tally.customers / max(1, tally.used))
    strings = int(1 + uniform(rng) * max(1.0, 4 * state.removals / (1 + longest) - 1))
    crossing = uniform(rng) < state.p_tails
    strings, state.gaps = max(strings, 1 + crossing), 0
    rank_once(draft, near, seed)
    for neighbour in near.adjacent[seed]:
        stop = draft.stop[neighbour]
        route = draft.route[stop.route]
        if stop.early != ABSENT and route.trial != tally.trial:
            touch(draft, wide(stop.route))
            count = min(route.size, int(1 + uniform(rng) * min(float(route.size), longest)))
            if not _remove_string(draft, ruins, rng, wide(neighbour), count):
                return False
            if tally.touched == strings:
                break
    if crossing and state.gaps:
        _cross(draft, rng, wide(ruins.gap[0]))
    return True
