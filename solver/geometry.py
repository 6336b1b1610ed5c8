"""Lengths between points, on a plane or on the globe."""

import numpy as np

from .rounding import MAX_DECIMALS, Rounding

EARTH_RADIUS = 6371.0088  # the mean, in kilometres
# Truncating to one decimal takes 0.2 % off a leg of Solomon's.
_TOLERATED_LOSS = 0.03


def lengths(start: np.ndarray, end: np.ndarray, degrees: bool) -> np.ndarray:
    """Between points or rows of points. With `degrees`, from longitude and latitude to kilometres."""
    (x, y), (u, v) = start.T, end.T
    if not degrees:
        return np.sqrt((u - x) ** 2 + (v - y) ** 2)
    x, y, u, v = map(np.radians, (x, y, u, v))
    haversine = np.sin((v - y) / 2) ** 2 + np.cos(y) * np.cos(v) * np.sin((u - x) / 2) ** 2
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def rounding_loss(points: np.ndarray, degrees: bool, rounding: Rounding) -> float:
    """The share by which it changes the distances."""
    legs = _legs(points, degrees)
    lost = abs(rounding.apply(legs) / 10**rounding.decimals - legs).sum()
    return float(lost / legs.sum()) if lost else 0.0


def finer_rounding(points: np.ndarray, degrees: bool, rounding: Rounding) -> Rounding | None:
    """One that keeps the distances, if this one does not."""
    if rounding_loss(points, degrees, rounding) <= _TOLERATED_LOSS:
        return None
    decimals = np.ceil(3 - np.log10(_legs(points, degrees).mean()))
    return Rounding("nearest", int(np.clip(decimals, 1, MAX_DECIMALS)))


def _legs(points: np.ndarray, degrees: bool) -> np.ndarray:
    """Between customers: a far depot would hide what happens to them."""
    sample = points[1:] if len(points) > 2 else points
    return lengths(sample[1:], sample[:-1], degrees)


def look_like_degrees(points: np.ndarray) -> bool:
    """Finely given, within the globe's range, and in a patch that is far from the origin."""
    nearest, farthest = abs(points).min(axis=0), abs(points).max(axis=0)
    fine = abs(np.round(points, 2) - points).max() > 1e-9
    patch = np.ptp(points, axis=0).max() < min(30, nearest.max())
    return bool(fine and patch and farthest.min() <= 90 and farthest.max() <= 180)


def on_map(points: np.ndarray) -> np.ndarray:
    """Longitudes and latitudes as kilometres east and north of the first point, for drawing."""
    east = (points[:, 0] - points[0, 0] + 180) % 360 - 180
    shrunk = np.cos(np.radians((points[:, 1].min() + points[:, 1].max()) / 2))
    return EARTH_RADIUS * np.radians(np.column_stack([east * shrunk, points[:, 1] - points[0, 1]]))
