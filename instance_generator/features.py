"""What can be measured on an instance. Lengths are travel times, in the instance's own unit."""

from dataclasses import dataclass

import numpy as np

from ..solver.instance import NO_ROAD, Instance

# The nearest neighbour shows how tight a cluster is, and the later ones where it ends.
_NEIGHBOUR_RANKS = (1, 2, 5, 10, 20, 50)
# A window that spans more of the horizon than this hardly binds, and counts as none.
_OPEN_FROM = 0.7


@dataclass(frozen=True)
class Features:
    mean_distance: float  # between two customers
    from_depot: float
    neighbours: dict[int, float]  # the mean distance to the neighbour of each rank
    horizon: float
    service: float
    route_length: float  # capacity over mean demand
    windowed: float  # the share of customers with a window
    window: float  # its mean width
    # How far apart in time the windows of nearest neighbours lie, over those of any two customers:
    # 1 if windows ignore places, and less if they follow routes.
    window_gap: float


def measure(instance: Instance) -> Features:
    """It needs two customers."""
    times, roads = instance.travel_time / instance.scale, instance.travel_time < NO_ROAD
    times[~roads] = times[roads].max()
    between = times[1:, 1:]
    ranks = [rank for rank in _NEIGHBOUR_RANKS if rank < len(between)]
    nearest = np.sort(between, axis=1)[:, ranks].mean(axis=0)
    horizon = _horizon(instance, times.max())
    widths = (instance.due - instance.ready)[1:] / instance.scale
    bound = widths < _OPEN_FROM * horizon
    centres = (instance.due + instance.ready)[1:][bound]
    return Features(
        mean_distance=float(between.sum() / (between.size - len(between))),
        from_depot=float(times[0, 1:].mean()),
        neighbours=dict(zip(ranks, nearest.tolist(), strict=True)),
        horizon=float(horizon),
        service=float(instance.service[1:].mean() / instance.scale),
        route_length=instance.capacity
        * instance.customers
        / max(1, int(instance.demand[1:].sum())),
        windowed=float(bound.mean()),
        window=float(widths[bound].mean() if bound.any() else horizon),
        window_gap=_window_gap(centres, between[np.ix_(bound, bound)]),
    )


def _horizon(instance: Instance, longest_leg: float) -> float:
    """Where the depot never closes, a time by which any route is surely back."""
    opens, closes = int(instance.ready[0]), int(instance.due[0])
    stated = np.append(instance.ready, instance.due[instance.due < closes])
    last_window = (stated.max() + instance.service.sum() - opens) / instance.scale
    return min((closes - opens) / instance.scale, last_window + len(instance.ids) * longest_leg)


def _window_gap(centres: np.ndarray, between: np.ndarray) -> float:
    if len(set(centres)) < 2:
        return 1
    np.fill_diagonal(between, np.inf)
    gaps = abs(centres[:, None] - centres)
    of_neighbours = abs(centres - centres[between.argmin(axis=1)]).mean()
    return float(of_neighbours * (gaps.size - len(gaps)) / gaps.sum())
