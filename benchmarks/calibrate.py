"""Fits the price of each kind of step to measured CPU time, for solver/kernels/meter.py."""

from itertools import cycle

import numpy as np
from scipy.optimize import nnls

from vrptune.benchmarks.common import generated, random_configurations
from vrptune.benchmarks.work_unit import CONFIGURATIONS, Job, metered
from vrptune.solver.kernels.meter import PRICES

# Some counts nearly always move together. A pull toward today's prices keeps their fit stable.
_PULL = 0.2
# Tables outgrow the processor's cache with the size of an instance and the length of a run.
_CUSTOMERS, _WORK = (100, 100, 200), (0.1, 0.5, 0.2, 1, 0.3)


def jobs_of(variant: str, count: int) -> list[Job]:
    """Not the configurations that `work_unit` checks the prices on."""
    configurations = random_configurations(variant, CONFIGURATIONS + count)[CONFIGURATIONS:]
    files = [generated(c, 8, size)[k] for k in range(8) for c in "RC" for size in _CUSTOMERS]
    return list(zip(cycle(files), cycle([variant]), configurations, cycle(_WORK)))


def show_fit(jobs: list[Job]) -> None:
    steps, _, seconds = metered(jobs)
    prices = np.array(list(PRICES.values()), float)
    shares = steps * prices / 1e9 / seconds[:, None]
    typical = 1 / np.median(shares.sum(axis=1))
    system = np.vstack([shares, _PULL / typical * np.eye(len(prices))])
    factors, _ = nnls(system, np.append(np.ones(len(shares)), np.full(len(prices), _PULL)))
    fitted = zip(PRICES, prices * factors, strict=True)
    print({name: float(f"{price:.2g}") for name, price in fitted})
    print("seconds a unit at 5, 50 and 95 %:", np.percentile(1 / (shares @ factors), [5, 50, 95]))


def main() -> None:
    show_fit(jobs_of("hybrid", 200) + jobs_of("anneal", 40))
