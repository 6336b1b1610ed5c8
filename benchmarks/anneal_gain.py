"""The tuned defaults of `anneal` beside its untuned values, on instances that no study has seen."""

from pathlib import Path

import numpy as np
from scipy import stats

import vrptune
from vrptune.benchmarks.common import generated, in_parallel
from vrptune.solver.variants import UNTUNED_ANNEAL
from vrptune.tuning.history.fronts import ROUTING_SPAN, Bounds, merge_fronts

# Customers: the work of a run, and the instances of R and of C.
_CASES = {100: (0.7, 60, 10), 1000: (6, 6, 2)}


def _gains(file: Path, work: float) -> tuple[float, float]:
    """In uHV under the bounds of both fronts, and in per cent of the shortest distance."""
    instance = vrptune.read_instance(file)
    old, new = (
        vrptune.solve(instance, parameters=p, work=work).points for p in (UNTUNED_ANNEAL, {})
    )
    bounds = Bounds.of(merge_fronts([old, new]), ROUTING_SPAN)
    return bounds.uhv(new) - bounds.uhv(old), 100 * (1 - new[0, 0] / old[0, 0])


def main() -> None:
    for customers, (work, *counts) in _CASES.items():
        files = [f for c, n in zip("RC", counts, strict=True) for f in generated(c, n, customers)]
        gains = np.array(in_parallel(_gains, [(file, work) for file in files]))
        for label, own in zip(("uHV", "shortest, %"), gains.T, strict=True):
            low, high = stats.ttest_1samp(own, 0).confidence_interval()
            print(f"{customers} customers, {label}: {own.mean():+.4f} ({low:+.4f} to {high:+.4f})")
