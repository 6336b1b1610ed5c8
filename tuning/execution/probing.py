"""Asks a target whether it is the one that made the stored runs, by repeating some of the quickest.

If one of three differs, six are made up to five times each, and the target has changed if two of them
differ. Where it does not repeat exactly, half of them must lie four deviations from all their repeats,
and a running time may also be three times as long or as short.
"""

import math
import random
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from ...common.source import is_number
from ..history.store import Store
from ..history.table import History, Row
from ..space import identity_of
from ..targets.base import Run
from ..targets.outcome import Outcome
from .workers import Workers, derived_id

# The rows that today's scenario could ask for, each with its run.
Rebuild = Callable[[History], Iterable[tuple[Row, Run]]]

_MOST_CANDIDATES = 200
# A run is among the quickest if it took at most twice as long as the last one needed, or so long.
_NEGLIGIBLE_SECONDS = 0.1
# Another processor gives other last digits.
_ROUNDING = 1e-9
# Once a change is suspected, so many more runs are taken, and each is made up to so often. That is far
# cheaper than beginning anew in error.
_ALIKE, _REPEATS = 3, 5
_PARTS_OF_A_RANGE = 3
# A noisy cost has moved if the stored one lies so many standard deviations from every repeat.
_DEVIATIONS = 4
# Two repeats differ by less than a deviation over this only once in fifty times.
_CHANCE_CLOSENESS = 25
_GROUPS_FOR_THE_SCATTER = 10
# A running time may be so many times as long on a busier or slower machine.
_SLOWDOWN = 3
_TIME_CORRELATION, _FEWEST_TO_TELL_TIME = 0.8, 8


class Finding(NamedTuple):
    is_same: bool
    words: str


@dataclass(eq=False)
class _Probe:
    run: Run
    stored: float
    seconds: float
    repeats: list[float] = field(default_factory=list)
    traits: set[tuple[str, object]] = field(default_factory=set)

    @property
    def nearest(self) -> float:
        return min(self.repeats, key=lambda cost: _distance(cost, self.stored))

    @property
    def gap(self) -> float:
        return _distance(self.nearest, self.stored)

    @property
    def varies(self) -> bool:
        return any(_distance(cost, self.repeats[0]) for cost in self.repeats)

    @property
    def deviation(self) -> float:
        finite = list(filter(math.isfinite, self.repeats))
        return _deviation(finite) if finite[1:] else 0


class Probing:
    """`rows` are the stored runs of the target in question."""

    def __init__(self, workers: Workers, store: Store, rows: History, rebuild: Rebuild) -> None:
        self._workers, self._store, self._rebuild = workers, store, rebuild
        self._rows = rows.where(row.status in ("measured", "failed") for row in rows)
        self._seconds = store.seconds()

    def ask(self, count: int) -> Finding | None:
        """About `count` runs, or more if they suggest a change. None if there is none to repeat."""
        quick = self._quickest(count + _ALIKE)
        if not (probes := _spread(quick, count)):
            return None
        for differing in probes:
            self._repeat([differing])
            if differing.gap:
                break
        else:
            return Finding(True, f"{_runs(len(probes))}, with the same results")
        self._repeat([differing])
        if differing.varies:
            left = count - sum(len(probe.repeats) for probe in probes)
            self._repeat([probe for probe in probes if not probe.repeats][: max(0, left)])
            tried = [probe for probe in probes if probe.repeats]
            if not any(self._moved(probe, self._noise(probe, differing)) for probe in tried):
                return Finding(True, f"{_runs(len(tried))}, with results within their noise")
        # A change to one part of the target shows in like runs too, and a mishap does not.
        others = [probe for probe in quick if probe not in probes]
        others.sort(key=lambda probe: -len(probe.traits & differing.traits))
        return self._settled(probes + others[:_ALIKE])

    def _settled(self, probes: list[_Probe]) -> Finding:
        """In a new order each time, since a run may hang on what its worker did before."""
        shuffled = random.Random(0).sample
        for repeats in range(1, _REPEATS + 1):
            due = [probe for probe in probes if len(probe.repeats) < repeats]
            self._repeat(shuffled(due, len(due)))
            if repeats > 1 and all(
                own.gap > self._clock_error and not own.varies for own in probes
            ):
                break
        if noise := [probe.deviation for probe in probes if probe.varies]:
            moved = [own for own in probes if self._moved(own, own.deviation or max(noise))]
        else:
            moved = [probe for probe in probes if probe.gap > self._clock_error]
        if len(moved) < max(min(2, len(probes)), bool(noise) * len(probes) / 2):
            return Finding(True, f"{_runs(len(probes))}, with results within their noise")
        shown = max(moved, key=lambda probe: probe.gap)
        return Finding(False, f"a run that gave {shown.stored:.10g} now gives {shown.nearest:.10g}")

    def _repeat(self, probes: list[_Probe]) -> None:
        runs = [self._as_it_was_made(probe) for probe in probes]
        for probe, outcome in zip(probes, self._workers.unstored(runs, counted=False), strict=True):
            probe.repeats.append(_value(outcome))

    def _as_it_was_made(self, probe: _Probe) -> Run:
        """Where the store lacks its ids and generators, they vary, so that they count as noise."""
        run = probe.run
        if ids := self._store.irace_ids(run.key):
            return replace(run, irace_ids=ids)
        other = derived_id(f"{run.key} {len(probe.repeats)}")
        return replace(run, irace_ids=(other, run.irace_ids[1]), seeds_generators=False)

    def _quickest(self, count: int) -> list[_Probe]:
        """Runs with different costs, since a quick one may have given up before its real work."""
        rows = sorted(self._rows, key=lambda row: (row.status == "failed", self._seconds[row.key]))
        found: dict[float, _Probe] = {}
        for row, run in islice(self._rebuild(History(tuple(rows))), _MOST_CANDIDATES):
            cost, seconds = _value(self._store.outcome(row.key)), self._seconds[row.key]
            is_needed = row.status != "failed" or len(found) < count
            if is_needed and seconds * _SLOWDOWN < run.target.timeout:
                found.setdefault(cost, _Probe(run, cost, seconds))
        probes = list(found.values())
        longest = max([_NEGLIGIBLE_SECONDS, *(2 * probe.seconds for probe in probes[:count])])
        return _with_traits([probe for probe in probes if probe.seconds <= longest])

    def _moved(self, probe: _Probe, deviation: float) -> bool:
        excused = _DEVIATIONS * deviation + self._clock_error
        if self._is_time:
            excused += (_SLOWDOWN - 1) * abs(min(probe.stored, probe.nearest))
        return probe.gap > excused or probe.gap == math.inf

    def _noise(self, probe: _Probe, repeated: _Probe) -> float:
        """Two repeats tell little of it. The scatter between the seeds of like runs bounds it."""
        groups = defaultdict(list)
        for row in self._rows.where(np.isfinite(self._rows.cost)):
            groups[identity_of(row.configuration), row.instance].append(row.cost)
        alike = sorted(
            (costs for costs in groups.values() if costs[1:]),
            key=lambda costs: abs(costs[0] - probe.stored),
        )[:_GROUPS_FOR_THE_SCATTER]
        scatter = _deviation(*alike) if alike else 0
        own = repeated.deviation
        return max(2 * own, min(scatter, _CHANCE_CLOSENESS * own))

    @cached_property
    def _is_time(self) -> bool:
        """Whether the cost seems to be a running time, in whatever unit."""
        rows = self._rows.where(np.isfinite(self._rows.cost))
        cost, seconds = rows.cost, np.array([self._seconds[row.key] for row in rows])
        if not (len(rows) >= _FEWEST_TO_TELL_TIME and np.ptp(cost) and np.ptp(seconds)):
            return False
        is_in_seconds = ((seconds / _SLOWDOWN < cost) & (cost <= seconds)).mean() > 0.5
        ranks = [np.unique(own, return_inverse=True)[1].tolist() for own in (cost, seconds)]
        is_reported = np.allclose(rows.time, cost)
        return is_in_seconds or is_reported or statistics.correlation(*ranks) > _TIME_CORRELATION

    @cached_property
    def _clock_error(self) -> float:
        """A coarse clock may give the same time again and again, and once a tick less."""
        ticks = np.diff(np.unique(self._rows.cost[np.isfinite(self._rows.cost)]))
        return 1.5 * ticks.min() if self._is_time else 0


def _with_traits(probes: list[_Probe]) -> list[_Probe]:
    """A run's are its instance, its categories, and the part of their range that its numbers lie in."""
    values: dict[str, set[str]] = defaultdict(set)
    for name, value in (item for probe in probes for item in probe.run.configuration.items()):
        values[name].add(value)
    parts: dict[tuple[str, str], object] = {}
    for name, texts in values.items():
        if len(texts) > _PARTS_OF_A_RANGE and all(is_number(t) and "," not in t for t in texts):
            low, span = min(map(float, texts)), np.ptp(list(map(float, texts))) * (1 + _ROUNDING)
            parts |= {(name, t): _PARTS_OF_A_RANGE * (float(t) - low) // span for t in texts}
    for probe in probes:
        probe.traits = {(n, parts.get((n, own), own)) for n, own in probe.run.configuration.items()}
        probe.traits.add(("", probe.run.instance.digest))
    return probes


def _spread(probes: list[_Probe], count: int) -> list[_Probe]:
    """Each has the most traits that the earlier ones lack."""
    chosen, covered = list[_Probe](), set[tuple[str, object]]()
    for _ in probes[:count]:
        left = (probe for probe in probes if probe not in chosen)
        chosen.append(max(left, key=lambda probe: len(probe.traits - covered)))
        covered |= chosen[-1].traits
    return chosen


def _value(outcome: Outcome) -> float:
    """Of a front, the mean of its coordinates."""
    if outcome.front is not None and outcome.front.size:
        return float(outcome.front.mean())
    return math.inf if outcome.cost is None else outcome.cost


def _deviation(*groups: list[float]) -> float:
    """From the median distance within groups, which a rare disaster does not blow up."""
    distances = [abs(a - b) for costs in groups for a, b in combinations(costs[:_REPEATS], 2)]
    return statistics.median(distances) or max(distances)


def _distance(one: float, other: float) -> float:
    return 0 if math.isclose(one, other, rel_tol=_ROUNDING) else abs(one - other)


def _runs(count: int) -> str:
    return f"{count} repeated run{'s' * (count != 1)}"
