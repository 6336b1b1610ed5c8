"""Fits the price of each kind of step to measured CPU time, for solver/kernels/meter.py."""

import time
from itertools import cycle
from pathlib import Path

import numpy as np
from scipy.optimize import nnls

from vrptune.solver.budget import Budget
from vrptune.solver.kernels.meter import PRICES
from vrptune.solver.loading import load_kernels
from vrptune.tuning.space import Configuration

from .common import generated, in_parallel, new_search, random_configurations

# Some counts nearly always move together. A pull toward today's prices keeps their fit stable.
_PULL = 0.3


def metered(file: Path, variant: str, given: Configuration, work: float) -> tuple[np.ndarray, float]:
    """The steps of one run, and its CPU seconds."""
    load_kernels()
    started = time.process_time()
    search = new_search(file, variant, Budget("work", work), given)
    search.run()
    return search.islands[0].meter["steps"].copy(), time.process_time() - started


def main() -> None:
    files = cycle([*generated("R", 10), *generated("C", 10)])
    jobs = [
        (next(files), variant, given, 0.1)
        for variant, count in (("hybrid", 400), ("anneal", 60))
        for given in random_configurations(variant, count)
    ]
    prices = np.array(list(PRICES.values()), float)
    shares = np.array([steps * prices / 1e9 / cpu for steps, cpu in in_parallel(metered, jobs)])
    typical = 1 / np.median(shares.sum(axis=1))
    system = np.vstack([shares, _PULL / typical * np.eye(len(prices))])
    factors, _ = nnls(system, np.append(np.ones(len(shares)), np.full(len(prices), _PULL)))
    print({name: float(f"{price:.2g}") for name, price in zip(PRICES, prices * factors, strict=True)})
    print("seconds a unit at the 5th, 50th, 95th percentile:", np.percentile(1 / (shares @ factors), [5, 50, 95]))


if __name__ == "__main__":
    main()
