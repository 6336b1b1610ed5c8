"""An instance as its source states it, and the checks and scaling that make it an `Instance`."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from . import geometry
from .instance import MAX_CUSTOMERS, MAX_UNITS, NO_ROAD, Instance
from .read_options import Fleet, ReadOptions
from .rounding import MAX_DECIMALS, Rounding
from .timeline import MINUTE, Timeline


class Site(NamedTuple):
    id: str
    x: float | None
    y: float | None
    demand: float
    ready: float
    due: float
    service: float


@dataclass
class InstanceBuilder:
    """`error(message, line)` words a fault in the source's terms. The depot is the first site.

    An infinite `due` is a window that never closes, and an infinite entry of a matrix no road.
    """

    name: str
    error: Callable[[str, int], InputError]
    capacity: float | None = None
    vehicles: int | None = None
    rounding: Rounding = field(default_factory=Rounding)
    distance: np.ndarray | None = None
    travel_time: np.ndarray | None = None
    sites: dict[str, Site] = field(default_factory=dict)
    degrees: bool = False  # whether x and y are longitude and latitude
    timeline: Timeline = field(default_factory=Timeline)
    # For matrices in other files: each site's place in the source, and its other names.
    places: list[int] | None = None
    aliases: list[list[str]] = field(default_factory=list)
    # Where the source names each site's row of a matrix.
    matrix_rows: list[int] | None = None

    @property
    def coordinates(self) -> np.ndarray | None:
        """None unless every site has them."""
        points = [(site.x, site.y) for site in self.sites.values()]
        return None if any(None in point for point in points) else np.array(points, float)

    def add(self, site: Site, line: int) -> None:
        self.require_size(len(self.sites) + 1, line)
        if site.id in self.sites:
            raise self.error(f"the id {site.id} is repeated", line)
        for name, value in zip(Site._fields[1:], site[1:], strict=True):
            self.require_value(site.id, name, value, line)
        self.require_window(site.id, site.ready, site.due, line)
        if not self.sites and (site.demand or site.service):
            raise self.error(f"the depot ({site.id}) must have no demand and no service time", line)
        self.sites[site.id] = site

    def require_size(self, sites: int, line: int) -> None:
        if sites > MAX_CUSTOMERS + 1:
            raise self.error(f"there are more than {MAX_CUSTOMERS:,} customers, the limit", line)

    def require_value(self, site: str, name: str, value: float | None, line: int) -> None:
        if value is not None and not abs(value) <= MAX_UNITS and (name, value) != ("due", math.inf):
            fault = (
                "is not a number" if math.isnan(value) else f"is over the limit of {MAX_UNITS:,}"
            )
            raise self.error(f"{name} of {site} {fault}", line)
        if value is not None and value < 0 and name not in ("x", "y"):
            hint = " (pick-ups are not modelled)" if name == "demand" else ""
            raise self.error(f"{name} of {site} is negative: {value:g}{hint}", line)

    def require_window(self, site: str, ready: float, due: float, line: int) -> None:
        if due < ready:
            opens, closes = map(self.timeline.spell, (ready, due))
            raise self.error(
                f"the window of {site} closes ({closes}) before it opens ({opens})", line
            )

    def build(self, options: ReadOptions) -> Instance:
        """The options override what the source says."""
        if len(self.sites) < 2:
            raise self.error("there is no customer", 0)
        ids, _, _, *figures = zip(*self.sites.values(), strict=True)
        demand, times = np.array(figures[0], float), np.array(figures[1:], float)
        coordinates = self.coordinates
        distance = self._matrix(self.distance, "distance")
        travel_time = self._matrix(self.travel_time, "travel time")
        if options.speed and travel_time is not None:
            raise self.error("--speed does not apply: the travel times are given", 0)
        pace = 3600 / options.speed / (self.timeline.unit or MINUTE) if options.speed else 1
        if distance is not None:
            if options.rounding is not None:
                message = "--rounding applies to coordinates, and these distances are given"
                raise self.error(message, 0)
            if np.isinf(distance).any():
                travel_time = distance * pace if travel_time is None else travel_time
                travel_time[np.isinf(distance)] = np.inf
            longest = _largest(distance)
        elif coordinates is None:
            message = "there are neither coordinates nor a distance matrix (see --distances)"
            raise self.error(message, 0)
        elif self.degrees:
            longest = 2 * geometry.lengths(coordinates[0], coordinates, True).max() + 1
        else:
            longest = math.hypot(*np.ptp(coordinates, axis=0)) + 1

        given = [array for array in (times, distance, travel_time) if array is not None]
        largest = max(longest * max(1, pace), *map(_largest, given))
        rule = self._rounding(options, largest)
        least = rule.decimals if distance is None else 0
        # Times that follow from a speed have decimals of their own.
        wanted = max(least, *map(_decimals, given), _fitting(largest) if pace != 1 else 0)
        scale = self._scale(wanted, least, largest, "times and distances")
        capacity = self._capacity(options)
        loads = np.append(demand, capacity)
        load_scale = self._scale(_decimals(loads), 0, float(loads.max()), "loads")
        ready, due, service = _in_units(times, scale, MAX_UNITS, np.int64)
        if distance is not None:
            distance = _in_units(distance, scale, round(longest * scale))
        return Instance(
            name=self.name,
            ids=ids,
            coordinates=coordinates,
            demand=_in_units(demand, load_scale, 0, np.int64),
            ready=ready,
            due=due,
            service=service,
            capacity=max(1, round(capacity * load_scale)),
            vehicles=self._fleet(self.vehicles if options.vehicles is None else options.vehicles),
            scale=scale,
            load_scale=load_scale,
            _rounding=rule,
            _given_distance=distance,
            _given_time=None if travel_time is None else _in_units(travel_time, scale, NO_ROAD),
            _degrees=self.degrees,
            _pace=pace,
            _timeline=self.timeline,
            _options=options,
        )

    def _rounding(self, options: ReadOptions, largest: float) -> Rounding:
        if options.rounding is not None:
            return Rounding.parse(options.rounding)
        return Rounding("nearest", max(1, _fitting(largest))) if self.degrees else self.rounding

    def _capacity(self, options: ReadOptions) -> float:
        capacity = self.capacity if options.capacity is None else options.capacity
        if capacity is None:
            raise self.error("the vehicles' capacity is not stated: add it, or give --capacity", 0)
        if not 0 < capacity <= MAX_UNITS:
            raise self.error(f"the capacity must be from 0 to {MAX_UNITS:,}, not {capacity:g}", 0)
        return capacity

    def _fleet(self, vehicles: Fleet) -> int | None:
        if vehicles is None or str(vehicles).lower() == "unlimited":
            return None
        if not (str(vehicles).isdecimal() and len(str(vehicles)) < 19 and int(vehicles) > 0):
            message = f"the fleet must be a positive whole number or 'unlimited', not {vehicles!r}"
            raise self.error(f"{message} (see --vehicles)", 0)
        return int(vehicles)

    def _matrix(self, matrix: np.ndarray | None, what: str) -> np.ndarray | None:
        if matrix is None:
            return None
        size = len(self.sites)
        if matrix.shape != (size, size):
            raise self.error(f"the {what} matrix has shape {matrix.shape} for {size} sites", 0)
        # Some sources put a huge number on the diagonal, which no route uses.
        np.fill_diagonal(matrix, 0)
        if not (matrix >= 0).all():
            raise self.error(f"the {what} matrix holds a negative number or NaN", 0)
        return matrix

    def _scale(self, wanted: int, least: int, largest: float, what: str) -> int:
        """As many of the wanted decimals as fit; but never fewer than three, unless not wanted."""
        for decimals in range(wanted, max(least, min(wanted, 3)) - 1, -1):
            if largest * 10**decimals <= MAX_UNITS:
                return 10**decimals
        raise self.error(
            f"{what} up to {largest:.12g} with {wanted} decimals pass the limit of {MAX_UNITS:,} "
            "steps; use a coarser unit or an earlier origin",
            0,
        )


def _decimals(values: np.ndarray) -> int:
    decimals = 0
    for row in _finite_rows(values):
        row = np.minimum(row, MAX_UNITS)
        while decimals < MAX_DECIMALS and abs(np.round(row, decimals) - row).max() > 1e-9:
            decimals += 1
    return decimals


def _fitting(largest: float) -> int:
    """Three decimals, which make metres of kilometres, or as many as fit."""
    return next((d for d in (3, 2, 1) if largest * 10**d <= MAX_UNITS), 0)


def _finite_rows(values: np.ndarray) -> Iterator[np.ndarray]:
    """A row at a time, since each copy of a whole matrix may take 200 MB."""
    return (np.where(np.isinf(row), 0, row) for row in np.atleast_2d(values))


def _largest(values: np.ndarray) -> float:
    return float(max(row.max() for row in _finite_rows(values)))


def _in_units(values: np.ndarray, scale: int, infinity: int, kind: type = np.int32) -> np.ndarray:
    units: np.ndarray = np.empty(values.shape, kind)
    for target, row in zip(np.atleast_2d(units), np.atleast_2d(values), strict=True):
        target[:] = np.where(np.isinf(row), infinity, np.rint(row * scale))
    return units
