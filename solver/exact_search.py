"""Sets up and drives the exact method, which `anneal` tries first on a small instance."""

from collections.abc import Iterator

import numpy as np

from .budget import TICKS_PER_UNIT, Clock
from .instance import Instance
from .kernels import exact
from .kernels.archive import CAPACITY, Archive, new_archive, offer_tour
from .kernels.compiler import Record, call, record
from .kernels.plan import new_plan

MOST_CUSTOMERS = exact.MOST_CUSTOMERS
# What an attempt may spend before annealing gets the rest: a share of the budget, and in ticks.
_SHARE, _MOST_TICKS = 0.5, TICKS_PER_UNIT
# Room for all 109,601 paths through eight customers, even if none is dominated.
_PATHS = _POINTS = 2**19
_LONGEST_FRONT = 2 * CAPACITY


class ExactSearch:
    """Charges the meter of an annealing search, and fills its archive if it proves the front."""

    def __init__(self, instance: Instance, archive: Archive, meter: Record) -> None:
        self._instance, self._archive, self._meter = instance, archive, meter
        self.proved = False

    def run(self, clock: Clock) -> Iterator[None]:
        """Yields after each slice. Ends early, with nothing found, if the instance is too hard."""
        prover, now = new_prover(self._instance, self._meter), int(self._meter["spent"])
        limit = prover.state["limit"] = now + min(int(_SHARE * (clock.total - now)), _MOST_TICKS)
        while not (self.proved or prover.state["abandoned"]) and clock.next_slice(
            self._meter, limit
        ):
            if call(exact.prove, prover):
                front = prover.point[prover.first_point[-2] : prover.first_point[-1]]
                tours = exact.tours_of(front["stops"], self._instance.customers)
                for tour, (distance, waiting, _) in zip(tours, front.tolist(), strict=True):
                    call(offer_tour, self._archive, tour, distance, waiting)
                self.proved = True
            yield


def new_prover(instance: Instance, meter: Record) -> exact.Prover:
    """The buffers take memory only as far as they are filled."""
    plan, subsets = new_plan(instance)._replace(meter=meter), 2**instance.customers
    path = np.empty(_PATHS, exact.PATH)
    path["stops"][0], path["summary"][0] = 0, plan.node["stop"][0]  # the empty subset's
    return exact.Prover(
        plan=plan,
        path=path,
        first_path=np.zeros(subsets + 1, np.int64),
        point=np.empty(_POINTS, exact.POINT),
        first_point=np.zeros(2 * subsets + 1, np.int64),
        sieve=new_archive(0, _LONGEST_FRONT),
        sieved_stops=np.zeros(_LONGEST_FRONT + 1, np.int64),
        state=record(exact.STATE, paths=1),
    )
