"""Summaries of consecutive stops that join in constant time (after Vidal et al. 2013).

A segment started at time t <= `latest` ends at max(t + `busy`, `finish`).
"""

from typing import NamedTuple

from .compiler import Record, inline, layout

LATE = -(2**40)


class Segment(NamedTuple):
    distance: int
    load: int
    busy: int  # travel and service, without waiting
    finish: int  # earliest end
    latest: int  # latest start; negative if no start meets every window


SEGMENT = layout(" ".join(Segment._fields))


@inline
def join(first: Segment, arc: Record, second: Segment) -> Segment:
    arrival = first.finish + arc.time
    latest = min(first.latest, second.latest - arc.time - first.busy)
    return Segment(
        first.distance + arc.distance + second.distance,
        first.load + second.load,
        first.busy + arc.time + second.busy,
        max(second.finish, arrival + second.busy),
        latest if arrival <= second.latest else LATE,
    )


@inline
def waiting(segment: Segment) -> int:
    """The least waiting, which the latest start gives."""
    return max(0, segment.finish - segment.latest - segment.busy)


@inline
def read(stored: Record) -> Segment:
    return Segment(stored.distance, stored.load, stored.busy, stored.finish, stored.latest)


@inline
def write(stored: Record, segment: Segment) -> None:
    stored.distance, stored.load, stored.busy, stored.finish, stored.latest = segment
