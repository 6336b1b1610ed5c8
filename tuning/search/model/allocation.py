"""The instances on which a round's points run."""

import numpy as np

from .process import Process


def allocate(
    process: Process, points: np.ndarray, runs: int, barred: np.ndarray
) -> list[np.ndarray]:
    """For each point, up to `runs` different instances, none of them `barred[point, instance]`.

    Instances want different values. Each therefore gets points from all over the round's region, so
    that its own wishes cancel out, rather than pass for an effect of one part of the region.
    """
    features = process.kernel.features(points)
    alike = process.kernel.covariance(features, features)
    alike = alike - alike.mean(axis=0) - alike.mean(axis=1)[:, None] + alike.mean()
    # The constant evens out the instances' numbers of runs.
    alike += alike.diagonal().mean() + 1e-9
    loads, chosen = np.zeros(barred.shape), []
    for row in range(len(points)):
        order = np.argsort(loads[row], kind="stable")
        chosen.append(order[~barred[row, order]][:runs])
        loads[:, chosen[-1]] += alike[row][:, None]
    return chosen
