"""The external archive: every non-dominated solution met, by increasing distance."""

from typing import NamedTuple

import numpy as np

from .compiler import Record, Table, entry, inline, kernel, layout, record
from .plan import Plan, copy_tour, save_tour

CAPACITY = 2000

# `slot` is the member's row in `tours`; members past `size` only hold the free slots.
_MEMBER = layout("distance waiting slot")
_STATE = layout("size")


class Archive(NamedTuple):
    member: Table
    tours: np.ndarray
    state: Record


def new_archive(customers: int, capacity: int = CAPACITY) -> Archive:
    member = np.zeros(capacity + 1, _MEMBER)
    member["slot"] = np.arange(capacity + 1)
    return Archive(member, np.zeros((capacity + 1, customers), np.int16), record(_STATE))


def members(archive: Archive) -> np.ndarray:
    return archive.member[: archive.state["size"]]


@inline
def _count_up_to(archive: Archive, distance: int) -> int:
    low, high = 0, archive.state.size
    while low < high:
        middle = (low + high) >> 1
        if archive.member[middle].distance <= distance:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def is_wanted(archive: Archive, distance: int, waited: int) -> bool:
    shorter = _count_up_to(archive, distance)
    return shorter == 0 or archive.member[shorter - 1].waiting > waited


@inline
def _exchange(first: Record, second: Record) -> None:
    first.distance, second.distance = second.distance, first.distance
    first.waiting, second.waiting = second.waiting, first.waiting
    first.slot, second.slot = second.slot, first.slot


@inline
def _remove(archive: Archive, start: int, count: int) -> None:
    archive.state.size -= count
    for place in range(start, archive.state.size):
        _exchange(archive.member[place], archive.member[place + count])


@inline
def _least_useful(archive: Archive) -> int:
    """The inner member that adds the least hypervolume."""
    member, worst, least = archive.member, 1, np.inf
    for place in range(1, archive.state.size - 1):
        width = float(member[place + 1].distance - member[place].distance)
        area = width * (member[place - 1].waiting - member[place].waiting)
        if area < least:
            worst, least = place, area
    return worst


@kernel
def admit(archive: Archive, distance: int, waited: int) -> int:
    """Add a wanted point and return the row of `tours` that the caller must fill."""
    member, state = archive.member, archive.state
    start = end = _count_up_to(archive, distance - 1)
    while end < state.size and member[end].waiting >= waited:
        end += 1
    if end == start:
        for place in range(state.size, start, -1):
            _exchange(member[place], member[place - 1])
        state.size += 1
    new = member[start]
    new.distance, new.waiting = distance, waited
    slot = new.slot
    if end > start + 1:
        _remove(archive, start + 1, end - start - 1)
    elif state.size == len(member):
        _remove(archive, _least_useful(archive), state.size - len(member) + 1)
    return slot


@inline
def offer(archive: Archive, plan: Plan) -> None:
    tally = plan.tally
    if tally.used <= tally.vehicles and is_wanted(archive, tally.distance, tally.waiting):
        save_tour(plan, archive.tours[admit(archive, tally.distance, tally.waiting)])


@entry
def offer_tour(archive: Archive, tour: np.ndarray, distance: int, waited: int) -> None:
    if is_wanted(archive, distance, waited):
        copy_tour(tour, archive.tours[admit(archive, distance, waited)])
