"""Objectives, feasibility and schedule of given routes, in plain Python."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from .instance import Instance


@dataclass(frozen=True)
class Stop:
    """One visit. `customer` is a position in the instance, and 0 at either end of a route."""

    route: int
    customer: int
    arrival: float
    waiting: float
    departure: float


@dataclass(frozen=True)
class Evaluation:
    """What `evaluate` finds. Each of the `faults` is a sentence; `feasible` means that there is none."""

    distance: float
    waiting: float
    schedule: tuple[Stop, ...]
    faults: tuple[str, ...]

    @property
    def feasible(self) -> bool:
        return not self.faults


def evaluate(instance: Instance, routes: Sequence[Sequence[int]]) -> Evaluation:
    """Price routes and check them, each leaving the depot as late as helps.

    Args:
        instance: The instance.
        routes: Each a list of customers, numbered from 1, without the depot.

    Returns:
        The objectives, the schedule and the faults. Infeasible routes raise no error.

    Example:
        >>> instance = vrptune.instance_from_arrays(
        ...     coordinates=[(0, 0), (0, 5), (0, 6)], demand=[0, 1, 1], ready=[0, 0, 20],
        ...     due=[99, 5, 30], service=0, capacity=5,
        ... )
        >>> vrptune.evaluate(instance, [[2, 1]]).faults
        ('route 1 is late at customer 1',)
    """
    driven = [tuple(route) for route in routes if len(route)]
    distance, waiting, faults = Judge(instance).verdict(driven)
    schedule = []
    for number, route in enumerate([] if isnan(distance) else driven, 1):
        departure = int(instance.ready[0]) + _assess(instance, route).delay
        for site, arrival, start in _drive(instance, route, departure):
            times = arrival, start - arrival, start + int(instance.service[site])
            schedule.append(Stop(number, site, *(time / instance.scale for time in times)))
    return Evaluation(distance, waiting, tuple(schedule), faults)


class Verdict(NamedTuple):
    """An `Evaluation` without its schedule. With an unknown customer, the objectives are NaN."""

    distance: float
    waiting: float
    faults: tuple[str, ...]


class Judge:
    """Evaluates many solutions of one instance, and drives each distinct route only once."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._assessed = cache(partial(_assess, instance))

    def verdict(self, routes: Sequence[Sequence[int]]) -> Verdict:
        """The objectives and the faults, as `evaluate` gives them."""
        instance = self._instance
        try:
            parts = list(map(self._assessed, filter(None, map(tuple, routes))))
        except _UnknownCustomerError as fault:
            return Verdict(nan, nan, (str(fault),))
        served = np.frombuffer(b"".join([part.customers for part in parts]), np.int32)
        visits = np.bincount(served, minlength=instance.customers + 1)
        wrong = np.flatnonzero(visits[1:] != 1) + 1
        faults = [f"customer {c} is served {visits[c]} times" for c in wrong]
        if instance.vehicles is not None and len(parts) > instance.vehicles:
            faults.append(f"{len(parts)} routes for {instance.vehicles} vehicles (see --vehicles)")
        distance = waiting = 0
        for number, part in enumerate(parts, 1):
            distance += part.distance
            waiting += part.waiting
            for fault_of_route in part.faults:
                faults.append(f"route {number} {fault_of_route}")
        return Verdict(distance / instance.scale, waiting / instance.scale, tuple(faults))


class _UnknownCustomerError(Exception):
    pass


class _Assessment(NamedTuple):
    customers: bytes  # as 32-bit integers, which join and count quickly
    distance: int
    waiting: int
    delay: int  # of the best departure after the depot opens
    faults: tuple[str, ...]


def _assess(instance: Instance, route: Sequence[int]) -> _Assessment:
    """Drives from the depot's opening. The delay only replaces waiting, so it makes no stop late."""
    known = range(1, instance.customers + 1)
    if unknown := [customer for customer in route if customer not in known]:
        message = f"there is no customer {unknown[0]}: they are numbered 1 to {instance.customers}"
        raise _UnknownCustomerError(message)
    leg, due, demand = instance.distance.item, instance.due.item, instance.demand.item
    faults = ["is over capacity"] if sum(map(demand, route)) > instance.capacity else []
    waited, delays = 0, []
    for site, arrival, start in _drive(instance, route, int(instance.ready[0])):
        waited += start - arrival
        spare = due(site) - start
        delays.append(waited + spare)
        if spare < 0:
            faults.append(f"is late at customer {site}" if site else "is late at the depot")
    delay = max(0, min(waited, *delays))
    customers, distance = np.array(route, np.int32), sum(map(leg, (0, *route), (*route, 0)))
    return _Assessment(customers.tobytes(), distance, waited - delay, delay, tuple(faults))


def is_on_time(instance: Instance, route: Sequence[int]) -> bool:
    """Whether one route meets every window, the depot's included."""
    stops = _drive(instance, route, int(instance.ready[0]))
    return all(start <= instance.due[site] for site, _, start in stops)


def _drive(instance: Instance, route: Sequence[int], clock: int) -> list[tuple[int, int, int]]:
    """Site, arrival and start of service at each stop, both depot stops included."""
    travel, ready, service = instance.travel_time.item, instance.ready.item, instance.service.item
    stops, here = [(0, clock, clock)], 0
    for site in [*route, 0]:
        arrival = clock + travel(here, site)
        start = max(arrival, ready(site))
        stops.append((site, arrival, start))
        clock, here = start + service(site), site
    return stops
