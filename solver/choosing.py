"""Helps a planner to choose among the solutions of a front."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ..common.errors import InputError
from .front import Solution
from .instance import Instance
from .read_options import TIME_UNITS

_HANDFUL = 6


@dataclass(frozen=True)
class Prices:
    """An hour is one of a vehicle away from the depot: driving, serving or waiting."""

    per_km: float
    per_hour: float

    @classmethod
    def of(
        cls, instance: Instance, per_km: float | None, per_hour: float | None
    ) -> "Prices | None":
        if per_km is None and per_hour is None:
            return None
        prices = per_km or 0, per_hour or 0
        if not (any(prices) and all(0 <= price < math.inf for price in prices)):
            raise InputError("--cost-per-km and --cost-per-hour must be 0 or more, and not both 0")
        if per_hour and not instance._timeline.unit:
            raise InputError(f"the times of {instance.name} have no unit; give --time-unit")
        return cls(*prices)


@dataclass(frozen=True)
class Choice:
    """`place` counts from 0. `reason` is "" where the user named it, or where nothing was chosen."""

    instance: Instance
    solutions: Sequence[Solution]
    place: int
    reason: str
    costs: list[float] | None = None

    @property
    def solution(self) -> Solution:
        return self.solutions[self.place]

    @property
    def handful(self) -> list[int]:
        """The chosen place and both ends, then each time the one furthest from those taken."""
        points = _scaled(self.solutions)
        taken = {self.place, 0, len(points) - 1}
        while len(taken) < min(_HANDFUL, len(points)):
            gaps = np.linalg.norm(points[:, None] - points[list(taken)], axis=2).min(axis=1)
            gaps[list(taken)] = -1
            taken.add(int(gaps.argmax()))
        return sorted(taken)


def has_units(instance: Instance) -> bool:
    """Degrees or clock times mark a planner's day; the benchmark sets have neither."""
    return instance._degrees or instance._timeline.unit is not None


def units(instance: Instance) -> tuple[str, str]:
    """Of distance and of time; "" where the file does not tell."""
    in_km = instance._degrees or instance._options.speed
    return "km" if in_km else "", instance._timeline.unit_name


def choose(
    instance: Instance, solutions: Sequence[Solution], pick: int | None, prices: Prices | None
) -> Choice:
    """The one at `pick`; else the cheapest; else a planner's knee; else the shortest."""
    costs = None
    if prices:
        timed = zip(solutions, hours(instance, solutions), strict=True)
        costs = [prices.per_km * s.distance + prices.per_hour * spent for s, spent in timed]
    if pick is not None:
        if not 0 < abs(pick) <= len(solutions):
            raise InputError(f"--pick must be from 1 to {len(solutions)}, or negative from the end")
        place, reason = (pick - (pick > 0)) % len(solutions), ""
    elif costs:
        place, reason = int(np.nan_to_num(costs, nan=np.inf).argmin()), "cheapest"
    elif has_units(instance) and len(solutions) > 1:
        # Furthest below the line between the ends. On a tie, the drivers wait less.
        depths = _scaled(solutions).sum(axis=1).round(9)
        place, reason = int(np.flatnonzero(depths == depths.min())[-1]), "knee"
    else:
        place, reason = 0, ""
    return Choice(instance, solutions, place, reason, costs)


def hours(instance: Instance, solutions: Sequence[Solution]) -> list[float]:
    """Away from the depot, summed over the vehicles; 0 if the times have no unit."""

    @cache
    def busy(route: tuple[int, ...]) -> float:
        driving = instance.travel_time[[0, *route], [*route, 0]].sum(dtype=np.int64)
        return int(driving + instance.service[list(route)].sum()) / instance.scale

    per_unit = (instance._timeline.unit or 0) / TIME_UNITS["hours"]
    # A solution with an unknown customer has no objectives.
    return [
        math.nan if math.isnan(s.waiting) else per_unit * (s.waiting + sum(map(busy, s.routes)))
        for s in solutions
    ]


def _scaled(solutions: Sequence[Solution]) -> np.ndarray:
    """Each objective from 0 to 1; a solution without objectives is the worst in both."""
    points = np.array([(s.distance, s.waiting) for s in solutions])
    least, most = np.fmin.reduce(points), np.fmax.reduce(points)
    return np.nan_to_num((points - least) / np.where(most > least, most - least, 1), nan=1)
