"""Ruin and recreate under simulated annealing, and the search for a first solution."""

from typing import NamedTuple

import numpy as np

from .archive import Archive, admit, is_wanted
from .compiler import Record, entry, inline, layout
from .draft import (
    ABSENT,
    Draft,
    keep_trial,
    load_draft,
    mark_absent,
    measure_waiting,
    packing_change,
    save_draft,
    undo_trial,
)
from .meter import TRIAL, charge, running
from .plan import INFEASIBLE, set_weight, weigh, wide
from .proximity import Proximity, rank_once
from .random_numbers import below, uniform
from .recreate import Builder, recreate
from .ruin import Ruins, ruin

# An episode cools from `hot` to `cold` (distances) between the ticks `start` and `end`. Each unit of
# waiting over `allowed_waiting` costs `surcharge` units of distance more, which lets it settle in
# a hollow of the front, where no weighted sum has its least. A `thorough` one finishes even the
# trials that it will refuse, since the archive may want them. A `blind` one ignores waiting, which
# makes a trial on long routes twice as quick, and offers the archive only its records. `packing`
# is the distance that an empty route is at first worth in the draft's `packing_change`.
EPISODE = layout(
    "start end started allowed_waiting thorough blind energy least_energy centre stay",
    waiting_share=np.float64,
    surcharge=np.float64,
    packing=np.float64,
    hot=np.float64,
    cold=np.float64,
)
# Ruins start at the `_REACH` customers around a centre, which moves on after `_STAY` trials. Their
# arcs then come from the processor's cache.
_STAY, _REACH = 32, 10
# The share of an episode after which packing has faded, and distance alone counts.
_PACKING_ENDS = 0.7


class Annealer(NamedTuple):
    draft: Draft
    archive: Archive
    near: Proximity
    ruins: Ruins
    builder: Builder
    best: np.ndarray  # the tour that an episode starts from, then the best that it has met
    absences: np.ndarray  # trials that each customer has spent on no route
    left_out: np.ndarray
    escorted: np.ndarray  # a partial tour with the customers who cannot be served alone
    rng: Record
    episode: Record


@inline
def _energy(tally: Record, episode: Record) -> int:
    excess = max(0, tally.waiting - episode.allowed_waiting)
    return weigh(tally, tally.distance + int(episode.surcharge * excess), tally.waiting)


@inline
def _offer(archive: Archive, draft: Draft, waited: int) -> None:
    distance = draft.tally.distance
    if is_wanted(archive, distance, waited):
        save_draft(draft, archive.tours[admit(archive, distance, waited)])


@inline
def _next_seed(search: Annealer) -> int:
    episode, customers = search.episode, search.draft.tally.customers
    episode.stay -= 1
    if episode.stay < 0:
        episode.stay, episode.centre = _STAY, 1 + below(search.rng, customers)
    rank_once(search.draft, search.near, episode.centre)
    return wide(search.near.adjacent[episode.centre, below(search.rng, min(_REACH, customers))])


@entry
def anneal(search: Annealer) -> None:
    """Go on with the episode until the meter's pause, offering the candidates to the archive."""
    draft, ruins, rng, episode = search.draft, search.ruins, search.rng, search.episode
    tally = draft.tally
    if not episode.started:
        episode.started = 1
        set_weight(tally, episode.waiting_share)
        load_draft(draft, search.best)
        if episode.blind:
            tally.per_waiting = 0
        episode.energy = episode.least_energy = _energy(tally, episode)
    cooling = np.log(episode.cold / episode.hot) / max(1, episode.end - episode.start)
    fading = 1 / (_PACKING_ENDS * max(1, episode.end - episode.start))
    per_room = tally.per_distance * episode.packing / float(max(1, tally.capacity)) ** 2
    while running(draft.meter):
        elapsed = draft.meter.spent - episode.start
        temperature = episode.hot * np.exp(cooling * elapsed)
        tally.per_room = per_room * max(0.0, 1 - fading * elapsed)
        ceiling = episode.energy - int(tally.per_distance * temperature * np.log(uniform(rng)))
        charge(draft.meter, TRIAL, 1)
        ruins.state.absent = 0
        if ruin(draft, search.near, ruins, rng, _next_seed(search)):
            useful = ceiling - packing_change(draft)  # insertions can only add to that
            useful = INFEASIBLE - 1 if episode.thorough else min(useful, INFEASIBLE - 1)
            recreate(draft, search.near, ruins, search.builder, rng, useful)
        if ruins.state.absent == 0:
            if not episode.blind:
                _offer(search.archive, draft, tally.waiting)
            energy = _energy(tally, episode)
            if energy + packing_change(draft) <= ceiling:
                keep_trial(draft)
                episode.energy = energy
                if energy < episode.least_energy:
                    episode.least_energy = energy
                    save_draft(draft, search.best)
                    if episode.blind:
                        _offer(search.archive, draft, measure_waiting(draft))
                continue
        undo_trial(draft)


@inline
def _total_absences(search: Annealer, customers: np.ndarray, count: int) -> int:
    total = 0
    for place in range(count):
        total += search.absences[customers[place]]
    return total


@entry
def construct(search: Annealer, afresh: bool) -> bool:
    """Look for a solution within the fleet until the meter's pause, and leave it in `best`.

    Greedy insertion comes first. While customers are left out, a rebuilt draft is kept if it leaves
    out fewer, or ones that have been left out less often.
    """
    draft, near, ruins, rng = search.draft, search.near, search.ruins, search.rng
    state = ruins.state
    set_weight(draft.tally, search.episode.waiting_share)
    draft.tally.per_room = 0
    if afresh:
        load_draft(draft, search.escorted)
        state.absent = state.gaps = 0
        for customer in range(1, draft.tally.customers + 1):
            if draft.stop[customer].early == ABSENT:
                ruins.out[state.absent] = customer
                state.absent += 1
        recreate(draft, near, ruins, search.builder, rng, wide(INFEASIBLE))
        keep_trial(draft)
    while state.absent and running(draft.meter):
        missing = state.absent
        for place in range(missing):
            search.left_out[place] = ruins.out[place]
            search.absences[ruins.out[place]] += 1
        charge(draft.meter, TRIAL, 1)
        if ruin(draft, near, ruins, rng, 1 + below(rng, draft.tally.customers)):
            recreate(draft, near, ruins, search.builder, rng, wide(INFEASIBLE))
            before = _total_absences(search, search.left_out, missing)
            if state.absent < missing or _total_absences(search, ruins.out, state.absent) < before:
                keep_trial(draft)
                continue
        undo_trial(draft)
        state.absent = missing
        for place in range(missing):
            ruins.out[place] = search.left_out[place]
            mark_absent(draft, wide(search.left_out[place]))
    if state.absent:
        return False
    _offer(search.archive, draft, draft.tally.waiting)
    save_draft(draft, search.best)
    return True
