"""The variant `anneal`: runs annealing episodes along the front and recombines what they find."""

import random
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from . import scalarisation
from .budget import Clock
from .instance import MAX_UNITS, Instance
from .kernels import annealing
from .kernels.archive import Archive, members, new_archive
from .kernels.compiler import Record, call, record
from .kernels.draft import new_draft
from .kernels.meter import EPISODE, PRICES
from .kernels.plan import as_tour, new_plan
from .kernels.proximity import new_proximity
from .kernels.random_numbers import new_generator
from .kernels.recombination import cross_with_archive, new_mixer
from .kernels.recreate import new_builder
from .kernels.ruin import new_ruins
from .reachability import escorted_routes
from .scalarisation import Scalarisation

_SWEEP_RATES = (0.03, 0.2, 1.5, 10)
# A front with fewer points than this gets less Pareto local search.
_DENSE = 20
# Studies saw little in the rest (docs/method.md). Temperatures are in typical arcs.
_COLD, _POLISH_HEAT = 0.06, 0.2
# A later episode starts at this share of `reheat` or more.
_COOLEST = 0.3
_BLINK, _MOST_POLISH_BLINK = 0.01, 0.1
_MATES, _POLISH_MATES = 25, 6
_POLISH_TICKS, _POLISH_TICKS_PER_CUSTOMER = 400_000, 2500
# The opening ends colder, since its typical arc is a greedy solution's, and splits fewer strings,
# whose far part is wasted on a long route.
_OPENING_COLD, _OPENING_SPLIT = 0.04, 0.35
# Under packing, an empty route is worth this many mean round trips from the depot. It is tried for
# this share of the opening, and only if a vehicle has room for at most so many typical customers.
_PACKING, _PROBE, _MOST_PACKED = 8, 0.06, 25


class AnnealSearch:
    def __init__(self, instance: Instance, parameters: Mapping[str, Any], seed: int) -> None:
        self._instance, self._parameters = instance, parameters
        self._draw = random.Random(seed).random
        self._mixer = new_mixer(instance.customers)
        self._plan, self.archive = new_plan(instance), new_archive(instance.customers)
        self.meter, rng = self._plan.meter, new_generator(seed)
        self.state = new_annealer(instance, parameters, self.meter, self.archive, rng)

    def run(self, clock: Clock) -> Iterator[None]:
        """Yields after each slice."""
        self._clock = clock
        if not len(self._front):
            yield from first_solution(self.state, clock)
            if not len(self._front):
                return
            yield from self._open()
        self._measure_arc()
        polished = explored = 0
        while (started := self._now) < clock.total:
            share = self._parameters["polish"] * min(1, len(self._front) / _DENSE)
            closing = clock.total - started < share * clock.total / 3
            if closing or polished < share * (polished + explored):
                yield from self._polish()
                polished += self._now - started
            else:
                yield from self._explore()
                explored += self._now - started

    def finish(self) -> None:
        """Every candidate has been offered to the archive already."""

    @property
    def _front(self) -> np.ndarray:
        return members(self.archive)

    @property
    def _now(self) -> int:
        return int(self.meter["spent"])

    def _tour(self, member: int) -> np.ndarray:
        return self.archive.tours[self._front["slot"][member]]

    def _measure_arc(self) -> None:
        """The typical arc leaves out those at the depot, which grow with the size of an instance."""
        tour: Any = self._tour(0)
        inner = np.flatnonzero(tour > 0)
        arcs = (tour[inner], abs(tour[inner + 1])) if len(inner) else (0, abs(tour))
        self._arc = max(1, self._instance.distance[arcs].mean())

    def _open(self) -> Iterator[None]:
        """Find a short solution, then rough out the front with rising weights on waiting."""
        total, given = self._clock.total, self._parameters
        self._measure_arc()
        yield from self._shorten(given["opening"] * total)
        self._measure_arc()
        for weights in map(Scalarisation, _SWEEP_RATES):
            if self._front["waiting"][0] > 0:
                member, hot = weights.best(self._front), _COOLEST * given["reheat"]
                yield from self._episode(weights, self._tour(member), given["episode"] * total, hot)

    def _shorten(self, ticks: float) -> Iterator[None]:
        """Anneal on distance alone, and with packing if that wins a short probe.

        Packing gains much where each cluster nearly fills a vehicle, and loses where routes interleave.
        It acts while routes take shape, so every attempt starts from the greedy solution.
        """
        instance, end = self._instance, self._now + ticks
        greedy, reached = self._tour(0).copy(), {}
        if instance.capacity <= _MOST_PACKED * instance.demand[1:].mean():
            for packing in (0, min(_PACKING * 2 * instance.distance[0].mean(), MAX_UNITS)):
                yield from self._blind_episode(greedy, _PROBE * ticks, packing)
                reached[packing] = int(self.state.episode["least_energy"])
        packing = min(reached, key=reached.__getitem__, default=0)
        yield from self._blind_episode(greedy, end - self._now, packing)

    def _blind_episode(self, start: np.ndarray, ticks: float, packing: float) -> Iterator[None]:
        episode, ruining, given = self.state.episode, self.state.ruins.state, self._parameters
        episode["blind"], episode["packing"] = 1, packing
        ruining["p_split"] = _OPENING_SPLIT * given["p_split"]
        hot = given["temperature"]
        yield from self._episode(scalarisation.SHORTEST, start, ticks, hot, _OPENING_COLD)
        episode["blind"] = episode["packing"] = 0
        ruining["p_split"] = given["p_split"]

    def _explore(self) -> Iterator[None]:
        """Heat a member, or a new solution, and cool it again."""
        draw, given = self._draw, self._parameters
        weights, member = scalarisation.to_explore(self._front, draw)
        ticks, hot = given["episode"] * self._clock.total, given["reheat"] * _COOLEST ** draw()
        yield from self._episode(
            weights, self._tour(member), ticks, hot, afresh=draw() < given["p_afresh"]
        )

    def _polish(self) -> Iterator[None]:
        """Pareto local search: a short cool walk of small, often careless, rebuilds."""
        ruining, building = self.state.ruins.state, self.state.builder.state
        weights, member = scalarisation.to_polish(self._front, self._draw)
        ticks = _POLISH_TICKS + _POLISH_TICKS_PER_CUSTOMER * self._instance.customers
        building["blink"] = _MOST_POLISH_BLINK * self._draw()
        ruining["removals"] = self._parameters["removals"] * (0.3 + 0.7 * self._draw())
        yield from self._episode(weights, self._tour(member), ticks, _POLISH_HEAT, polishing=True)
        building["blink"], ruining["removals"] = _BLINK, self._parameters["removals"]

    def _episode(
        self,
        weights: Scalarisation,
        start: np.ndarray,
        ticks: float,
        hot: float,
        cold: float = _COLD,
        afresh: bool = False,
        polishing: bool = False,
    ) -> Iterator[None]:
        state, episode = self.state, self.state.episode
        self.meter["spent"] += int(PRICES["episode"])
        self.meter["steps"][EPISODE] += 1
        end = min(self._clock.total, self._now + int(ticks))
        episode["start"], episode["end"], episode["started"] = self._now, end, 0
        episode["hot"], episode["cold"] = hot * self._arc, min(hot, cold) * self._arc
        episode["waiting_share"] = weights.rate / (1 + weights.rate)
        episode["allowed_waiting"] = weights.allowed_waiting
        episode["surcharge"], episode["thorough"] = weights.surcharge, polishing
        state.best[:] = start
        if afresh:
            # One greedy attempt. If it does not fit the fleet, the member stays the start.
            self.meter["pause"] = 0
            call(annealing.construct, state, True)
        while self._clock.next_slice(self.meter, end):
            call(annealing.anneal, state)
            yield
        mates = _POLISH_MATES if polishing else _MATES
        call(
            cross_with_archive, self._plan, self.archive, self._mixer, state.best, state.rng, mates
        )


def first_solution(annealer: annealing.Annealer, clock: Clock) -> Iterator[None]:
    """Search until the archive has a solution within the fleet, or the budget is spent."""
    meter = annealer.draft.meter
    meter["pause"] = 0
    found = call(annealing.construct, annealer, True)
    while not found and clock.next_slice(meter, clock.total):
        found = call(annealing.construct, annealer, False)
        yield


def new_annealer(
    instance: Instance, parameters: Mapping[str, Any], meter: Record, archive: Archive, rng: Record
) -> annealing.Annealer:
    count, draft = instance.customers, new_draft(instance, meter)
    ruining = ("removals", "string_length", "p_split", "p_tails")
    return annealing.Annealer(
        draft,
        archive,
        new_proximity(count, parameters["partners"]),
        new_ruins(count, **{name: parameters[name] for name in ruining}),
        new_builder(count, _BLINK),
        best=np.zeros(count, np.int16),
        absences=np.zeros(count + 1, np.int64),
        left_out=np.zeros(count, np.uint16),
        escorted=as_tour(escorted_routes(instance)[: len(draft.route)]),
        rng=rng,
        episode=record(annealing.EPISODE),
    )
