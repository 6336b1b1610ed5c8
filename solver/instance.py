"""A VRPTW instance in whole numbers. Row 0 of every array is the depot."""

import hashlib
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np

from . import geometry
from .read_options import ReadOptions
from .rounding import Rounding
from .timeline import Timeline

MAX_CUSTOMERS = 5000
# Keeps a weighted sum over all routes within 64 bits.
MAX_UNITS = 10**9
# The travel time where there is no road: later than any window closes.
NO_ROAD = MAX_UNITS + 1
ARC = np.dtype([("distance", np.int32), ("time", np.int32)])
# In `Instance.category`, uniform points score about 1.1 and Solomon's clusters 0.7 to 0.95.
_NEIGHBOUR, _CLUSTERED_BELOW = 4, 1.05


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """Made by `read_instance`, `instance_from_arrays` or `instance_from_frame`. Do not change it.

    Times and distances are in units of 1/`scale`, loads in units of 1/`load_scale`.
    `vehicles` is None for an unlimited fleet. `coordinates` are x and y, or longitude and latitude.
    """

    name: str
    ids: tuple[str, ...]
    coordinates: np.ndarray | None
    demand: np.ndarray
    ready: np.ndarray
    due: np.ndarray
    service: np.ndarray
    capacity: int
    vehicles: int | None
    scale: int = 10
    load_scale: int = 1
    _rounding: Rounding = field(default_factory=Rounding)
    _given_distance: np.ndarray | None = None
    _given_time: np.ndarray | None = None
    _degrees: bool = False
    _pace: float = 1  # units of time for one of distance, unless times are given
    _timeline: Timeline = field(default_factory=Timeline)
    _options: ReadOptions = field(default_factory=ReadOptions)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {self.customers} customers>"

    def __getstate__(self) -> dict[str, Any]:
        # Matrices that follow from coordinates are cheaper to rebuild than to send to a worker.
        return {item.name: getattr(self, item.name) for item in fields(self)}

    @property
    def customers(self) -> int:
        return len(self.ids) - 1

    @property
    def rounding(self) -> str:
        return str(self._rounding) if self._given_distance is None else "explicit"

    @property
    def distance(self) -> np.ndarray:
        return self._arcs["distance"]

    @property
    def travel_time(self) -> np.ndarray:
        return self._arcs["time"]

    def format_time(self, time: float) -> str:
        """Spell a `time` of a schedule as the file spells its windows: `510.0` as `08:30`, say."""
        return self._timeline.spell(time)

    @cached_property
    def category(self) -> str:
        """C if the customers are clustered, else R, judged by how near their neighbours are."""
        if self.customers <= _NEIGHBOUR:
            return "R"
        between = self.distance[1:, 1:]
        nearest = np.mean([np.partition(row, _NEIGHBOUR)[_NEIGHBOUR] for row in between])
        clustered = (
            nearest * np.sqrt(self.customers / _NEIGHBOUR) < _CLUSTERED_BELOW * between.mean()
        )
        return "C" if clustered else "R"

    @cached_property
    def _arcs(self) -> np.ndarray:
        """Distance and time side by side, so that one cache line serves both."""
        arcs = np.empty((len(self.ids), len(self.ids)), ARC)
        if self._given_distance is not None:
            arcs["distance"] = self._given_distance
        else:
            assert self.coordinates is not None
            factor = self.scale // 10**self._rounding.decimals
            for site, row in enumerate(arcs["distance"]):
                lengths = geometry.lengths(self.coordinates[site], self.coordinates, self._degrees)
                row[:] = factor * self._rounding.apply(lengths)
        if self._given_time is not None:
            arcs["time"] = self._given_time
        else:
            for row in arcs:  # all at once, numpy would first copy the whole matrix
                lengths = row["distance"]
                row["time"] = lengths if self._pace == 1 else np.rint(lengths * self._pace)
        arcs[np.diag_indices(len(arcs))] = (0, 0)
        return arcs

    @cached_property
    def _arcs_into(self) -> np.ndarray:
        """The transpose, so that the arcs into one customer are a row too."""
        if self._given_distance is None and self._given_time is None:
            return self._arcs
        whole = self._arcs.view(np.int64)
        if all(map(np.array_equal, whole, whole.T)):
            return self._arcs
        return np.ascontiguousarray(self._arcs.T)

    @cached_property
    def _digest(self) -> str:
        """Identifies all that a search can see: neither the name nor the ids."""
        digest = hashlib.sha256(repr((self.capacity, self.vehicles, self.scale)).encode())
        for array in (self.demand, self.ready, self.due, self.service):
            digest.update(array.astype("<i8").tobytes())
        digest.update(self._arcs.data)
        return digest.hexdigest()
