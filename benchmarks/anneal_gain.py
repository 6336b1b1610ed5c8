"""The defaults of `anneal` beside other values, on instances that no study has seen."""

from pathlib import Path

import numpy as np
from scipy import stats

import vrptune
from vrptune.benchmarks.common import generated, in_parallel
from vrptune.solver.variants import UNTUNED_ANNEAL
from vrptune.tuning.runs.cost import Bounds, merge_fronts

_RIVALS = {"untuned values": UNTUNED_ANNEAL, "no partitioning": {"partitioning": "0"}}
# Customers: the work of a run, the instances of R and of C, and the rivals.
_CASES = {
    100: (0.7, (60, 10), list(_RIVALS)),
    200: (3, (40, 4), ["no partitioning"]),
    1000: (6, (6, 2), ["untuned values"]),
}


def _gains(file: Path, work: float, rivals: list[str]) -> list[tuple[float, float]]:
    """Over each rival: in uHV under the bounds of all fronts, and in per cent of distance."""
    instance = vrptune.read_instance(file)
    ours, *others = (
        vrptune.solve(instance, parameters=given, work=work).points
        for given in ({}, *(_RIVALS[name] for name in rivals))
    )
    bounds = Bounds.of(merge_fronts([ours, *others]))
    return [(bounds.uhv(ours) - bounds.uhv(o), 100 * (1 - ours[0, 0] / o[0, 0])) for o in others]


def _with_interval(gains: np.ndarray) -> str:
    low, high = stats.ttest_1samp(gains, 0).confidence_interval()
    return f"{gains.mean():+.4f} ({low:+.4f} to {high:+.4f})"


def main() -> None:
    for customers, (work, counts, rivals) in _CASES.items():
        files = [f for c, n in zip("RC", counts, strict=True) for f in generated(c, n, customers)]
        gains = np.array(in_parallel(_gains, [(file, work, rivals) for file in files]))
        for rival, (uhv, shortest) in zip(rivals, gains.transpose(1, 2, 0), strict=True):
            print(
                f"{customers} customers, over {rival}: uHV {_with_interval(uhv)}, "
                f"shortest {_with_interval(shortest)} %"
            )
