"""`vrptune.uhv`."""

import os
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.points import holds_json, read_points
from ..history.fronts import ROUTING_SPAN, Bounds


def uhv(front: Any, reference: Any) -> float:
    """The unary hypervolume of a front, as `compare` and the tunings measure it.

    Each objective is minimised, and scaled from the reference's least value to 1.2 times its greatest.
    For a `Front` or a front file of ours that span is at least 1, as in the paper. The uHV is what the
    front dominates up to 1.001. Nothing is clipped.

    Args:
        front: A `Front`, its points with one a row, or a file of either.
        reference: The reference front, likewise.

    Returns:
        The uHV, which is 0 for a front without points.

    Raises:
        InputError: The points are not rows of finite numbers, or the reference has none.

    Example:
        >>> round(vrptune.uhv([(110, 0)], reference=[(100, 0)]), 3)
        0.502
    """
    points, best = _points(front, "front"), _points(reference, "reference")
    if not best.size:
        raise InputError("the reference has no point")
    least_span = ROUTING_SPAN * (_is_routing(front) or _is_routing(reference))
    return Bounds.of(best, least_span).uhv(points) if points.size else 0.0


def _is_routing(given: Any) -> bool:
    return (
        holds_json(given) if isinstance(given, str | os.PathLike) else hasattr(given, "solutions")
    )


def _points(given: Any, name: str) -> np.ndarray:
    if isinstance(given, str | os.PathLike):
        return read_points(given)
    message = f"the {name} must have a row of two or more finite numbers for each point"
    try:
        points = np.asarray_chkfinite(getattr(given, "points", given), float)
    except (TypeError, ValueError):
        raise InputError(message) from None
    if points.size and (points.ndim != 2 or points.shape[1] < 2):
        raise InputError(message)
    return points
