"""The unary hypervolume (uHV) of a front under frozen bounds, and the cost that irace sees."""

from dataclasses import dataclass
from pathlib import Path

import moocore
import numpy as np

from ...common.errors import InputError
from ...common.points import read_points

REFERENCE_POINT = 1.001
_NADIR_MARGIN = 0.2
# The paper scales a distance or a waiting by at least this, and our routing scores compare with its.
ROUTING_SPAN = 1.0
EMPTY_FRONT_COST = 1e9


@dataclass(frozen=True)
class Bounds:
    ideal: tuple[float, ...]
    span: tuple[float, ...]

    @classmethod
    def of(cls, reference: np.ndarray, least_span: float = 0.0) -> "Bounds":
        """Only without a `least_span` does the uHV not depend on the objectives' units."""
        ideal, greatest = reference.min(axis=0), reference.max(axis=0)
        span = np.maximum(least_span, greatest + _NADIR_MARGIN * abs(greatest) - ideal)
        span = np.where(span > 0, span, 1.0)
        return cls(tuple(ideal.tolist()), tuple(span.tolist()))

    def uhv(self, front: np.ndarray) -> float:
        scaled = self.scaled(front)
        inside = scaled[(scaled < REFERENCE_POINT).all(axis=1)]
        corner = [REFERENCE_POINT] * len(self.ideal)
        return float(moocore.hypervolume(inside, ref=corner)) if len(inside) else 0.0

    def cost(self, front: np.ndarray) -> float:
        """Minus the uHV; for a front that scores 0, its distance to the reference box."""
        if not len(front):
            return EMPTY_FRONT_COST
        beyond = np.maximum(0, self.scaled(front) - REFERENCE_POINT)
        # Rounded, so that the number that a target runner prints is the very same.
        return round(-self.uhv(front) or float(np.sqrt((beyond**2).sum(axis=1)).min()), 10)

    def scaled(self, front: np.ndarray) -> np.ndarray:
        if front.shape[1] != len(self.ideal):
            raise InputError(
                f"a front has {front.shape[1]} objectives and its reference {len(self.ideal)}"
            )
        return (front - self.ideal) / self.span


def merge_fronts(fronts: list[np.ndarray]) -> np.ndarray:
    points = np.concatenate(fronts)
    return moocore.filter_dominated(points) if len(points) else points


def reference_front(folder: Path, instance: str) -> np.ndarray:
    """`NAME`, `NAME.*` or `NAME/FUN.tsv` in the folder, in any letter case."""
    if not folder.is_dir():
        raise InputError(f"--reference must be a folder of fronts, and {folder} is not")
    for wanted in (instance.lower(), Path(instance).stem.lower()):
        for path in sorted(folder.iterdir()):
            if wanted in (path.name.lower(), path.stem.lower()):
                return read_points(path / "FUN.tsv" if path.is_dir() else path)
    raise InputError(f"{folder} has no reference front for {instance}; add {instance}.txt")
