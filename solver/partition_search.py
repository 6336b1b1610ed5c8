"""Set partitioning for `anneal`: makes new solutions from the routes that its episodes have met."""

from collections.abc import Iterator

import numpy as np

from .budget import Clock
from .kernels.annealing import Annealer
from .kernels.archive import members
from .kernels.compiler import call
from .kernels.meter import EPISODE, PRICES
from .kernels.partitioning import CANDIDATES, exchange_routes, new_chains
from .kernels.route_prices import new_market, open_market, settle_prices
from .scalarisation import Scalarisation

# In typical arcs. A chain may lose a little, since the archive may want what it makes.
_TEMPERATURES, _MOST_LOSS = (0.5, 0.25, 0.125, 0.0625), 0.1
_SWEEPS, _LINKS = 12, 400
# Python's part of one turn costs as much as that of so many episodes.
_OVERHEAD = 3


class PartitionSearch:
    def __init__(self, annealer: Annealer) -> None:
        self._market = new_market(annealer.draft, annealer.pool)
        self._chains = new_chains(self._market, annealer.archive)

    def run(self, clock: Clock, rate: float, arc: float) -> Iterator[None]:
        """Improve the archive's best member under a weight on waiting. Yields between steps."""
        market, chains, meter = self._market, self._chains, self._market.draft.meter
        front, scale = members(chains.archive), arc * (1 + rate) ** 0.5
        meter["spent"] += _OVERHEAD * int(PRICES["episode"])
        meter["steps"][EPISODE] += _OVERHEAD
        market.state["rate"] = rate
        member = front[Scalarisation(rate).best(front)]
        call(open_market, market, chains.archive.tours[member["slot"]])
        for temperature in _TEMPERATURES:
            if not clock.next_slice(meter, clock.total):
                return
            call(settle_prices, market, scale * temperature, _SWEEPS)
            yield
        best, state = _largest(market.share[: market.state["routes"]], CANDIDATES), chains.state
        chains.candidate[: len(best)] = market.active[best]
        state["candidates"], state["floor"] = len(best), -_MOST_LOSS * scale
        state["started"] = state["finished"] = 0
        while not state["finished"] and clock.next_slice(meter, clock.total):
            call(exchange_routes, chains, _LINKS)
            yield


def _largest(values: np.ndarray, count: int) -> np.ndarray:
    """Their places, the largest first. `argpartition` would break ties by the kind of processor."""
    least = np.partition(values, -count)[-count] if len(values) > count else -np.inf
    places = np.flatnonzero(values >= least)
    return places[np.argsort(-values[places], kind="stable")[:count]]
