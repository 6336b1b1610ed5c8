"""One run of any variant, on one core or several."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from . import exact_search, variants
from .anneal_search import AnnealSearch
from .budget import Budget, Clock, Overhead
from .front import Solution
from .instance import Instance
from .kernels.archive import Archive, members, offer_tour
from .kernels.compiler import call
from .kernels.plan import as_tour
from .loading import load_kernels
from .moead_search import MoeadSearch, descent_for

# With several jobs, the searches pool their archives this many times.
_MEETINGS = 20
_SEED_STRIDE = 2**64
_STOP = as_tour([]).dtype


class Search:
    """Each job is a search of its own with the whole budget; their kernels release the GIL."""

    def __init__(
        self,
        instance: Instance,
        variant: str,
        parameters: Mapping[str, variants.Value],
        budget: Budget,
        seed: int,
        jobs: int = 1,
        overhead: Overhead | None = None,
    ) -> None:
        kind = AnnealSearch if variant == variants.DEFAULT_VARIANT else MoeadSearch
        load_kernels()
        if kind is MoeadSearch:
            descent_for(1, parameters)  # so that compiling is no part of the search's time
        _ = instance._arcs_into  # the matrices belong to the instance, not to the search's time
        self._instance, self._stop = instance, threading.Event()
        self.clock = Clock(budget, instance.customers, overhead)
        self.islands = [kind(instance, parameters, seed + _SEED_STRIDE * k) for k in range(jobs)]
        self._exact = None
        if kind is AnnealSearch and instance.customers <= exact_search.MOST_CUSTOMERS:
            first = self.islands[0]
            self._exact = exact_search.ExactSearch(instance, first.archive, first.meter)
        self._runs = [island.run(self.clock) for island in self.islands]

    @property
    def proved(self) -> bool:
        """Whether the exact method has found the whole front, or that there is no solution."""
        return self._exact is not None and self._exact.proved

    def add(self, solutions: Iterable[Solution]) -> None:
        """Start from these solutions, which must be feasible and rightly priced."""
        packed = cache(lambda route: as_tour([route]).tobytes())
        for solution in solutions:
            parts = map(packed, map(tuple, solution.routes))
            tour = np.frombuffer(bytearray().join(parts), _STOP)
            point = (round(x * self._instance.scale) for x in (solution.distance, solution.waiting))
            self._offer(self.islands, tour, *point)

    def run(self, on_progress: Callable[[float], None] | None = None) -> None:
        """`on_progress` gets the share of the budget spent, after each slice of the first job."""
        if self._is_out_of_time():
            return
        self._set_meters()
        if self._exact:
            for _ in self._exact.run(self.clock):
                if on_progress:
                    on_progress(min(1.0, int(self.islands[0].meter["spent"]) / self.clock.total))
            if self.proved:
                return
            self._set_meters()
        if len(self.islands) == 1:
            self._advance(0, np.inf, on_progress)
            return
        with ThreadPoolExecutor(len(self.islands) - 1) as threads:
            try:
                for share in [*np.arange(1, _MEETINGS) / _MEETINGS, np.inf]:
                    jobs = range(1, len(self.islands))
                    others = [threads.submit(self._advance, job, share, None) for job in jobs]
                    self._advance(0, share, on_progress)
                    for other in others:
                        other.result()
                    if self._stop.is_set():
                        break
                    self._pool_archives(self.islands)
            finally:
                self._stop.set()

    def finish(self) -> None:
        for island in self.islands:
            island.finish()
        self._pool_archives(self.islands[:1])

    def points(self) -> np.ndarray:
        front = members(self.islands[0].archive)
        return np.column_stack([front["distance"], front["waiting"]]) / self._instance.scale

    def solutions(self) -> tuple[Solution, ...]:
        """Solutions of a front have most routes in common, and share one tuple for each."""
        numbers = list(range(self._instance.customers + 1))

        @cache
        def route(packed: bytes) -> tuple[int, ...]:
            *others, last = np.frombuffer(packed, _STOP).tolist()
            return (*map(numbers.__getitem__, others), numbers[-last])

        tours = (tour for tour, _, _ in _contents(self.islands[0].archive))
        return tuple(
            Solution(distance, waiting, tuple(map(route, _packed_routes(tour))))
            for (distance, waiting), tour in zip(self.points().tolist(), tours, strict=True)
        )

    def _set_meters(self) -> None:
        """Under a time budget, so that each job plans with the time that is left."""
        for island in self.islands:
            self.clock.next_slice(island.meter, 0)

    def _is_out_of_time(self) -> bool:
        """A search that has found nothing yet has nothing to hand over, and ends by itself."""
        if not self.clock.real_time:
            return False
        archive = max((island.archive for island in self.islands), key=lambda a: a.state["size"])
        if not len(front := members(archive)):
            return False
        routes = np.count_nonzero(archive.tours[front["slot"][-1]] < 0)
        return not self.clock.leaves_time(len(front), int(routes))

    def _advance(self, job: int, until: float, report: Callable[[float], None] | None) -> None:
        meter = self.islands[job].meter
        for _ in self._runs[job]:
            share = int(meter["spent"]) / self.clock.total
            if report:
                report(min(1.0, share))
            if self._is_out_of_time():
                self._stop.set()
            if share >= until or self._stop.is_set():
                break

    def _pool_archives(self, takers: Sequence[AnnealSearch | MoeadSearch]) -> None:
        for giver in self.islands:
            if others := [taker for taker in takers if taker is not giver]:
                for member in _contents(giver.archive):
                    self._offer(others, *member)

    @staticmethod
    def _offer(takers: Sequence[AnnealSearch | MoeadSearch], tour: np.ndarray, *point: int) -> None:
        for taker in takers:
            call(offer_tour, taker.archive, tour, *point)


def _contents(archive: Archive) -> Iterator[tuple[np.ndarray, int, int]]:
    for distance, waiting, slot in members(archive).tolist():
        yield archive.tours[slot], distance, waiting


def _packed_routes(tour: np.ndarray) -> list[bytes]:
    """The bytes of each route, by its first customer."""
    ends = np.flatnonzero(tour < 0) + 1
    starts = np.append(0, ends[:-1])
    order, packed = np.argsort(abs(tour[starts])), tour.tobytes()
    spans = (tour.itemsize * places[order] for places in (starts, ends))
    return [packed[start:end] for start, end in zip(*map(np.ndarray.tolist, spans), strict=True)]
