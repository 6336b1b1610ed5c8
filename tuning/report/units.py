"""Changes on an axis, in one notation: per cents, or the measure's own unit."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..analysis.influence.amounts import Unit
from ..analysis.influence.findings import Influence
from ..analysis.influence.neighbourhood import Neighbourhood
from ..history.measure import Measure
from . import scales
from .scales import Scale, finite

# Ratios outside these get a logarithmic axis.
_LINEAR = (0.2, 3.0)
# Beyond so many powers of ten only every second one is labelled, and so on.
_MOST_POWERS = 5
# Per cents for labels between those powers, the most needed first.
_BETWEEN = (100, -50, 500, -80, 200, 2_000, 5_000, 50)
# A fall by more powers of ten would take too many nines to label.
_MOST_NINES = 9
Changes = Sequence[tuple[ArrayLike, Unit]]


def which_is_better(measure: Measure) -> str:
    return "Higher is better." if measure.maximised else "Lower is better."


def titled(measure: Measure) -> str:
    """Its name, with its unit if that says more."""
    return measure.name + f" ({measure.unit})" * (measure.unit not in ("", measure.name))


def axis(changes: Changes, bulk: float = 0) -> Scale:
    """For changes that all read alike. It turns logarithmic where they reach far, and says so.

    Few far changes do that only if they pass `bulk`.
    """
    unit, name = changes[0][1], titled(changes[0][1].measure)
    title, ratios = f"change in {name}" + ", %" * unit.ratios, _ratios(changes)
    low, high = ratios.min(), ratios.max()
    # A cost of 0 has no place on a logarithmic axis.
    if low <= 0 or _LINEAR[0] <= low <= high <= _LINEAR[1]:
        places = np.concatenate([[0], *(np.ravel(_linear(*pair)) for pair in changes)])
        scale = scales.spanning(places, title, float(_linear(bulk, unit)))
        return replace(scale, ticks={at: "+" * (at > 0) + t for at, t in scale.ticks.items()})
    scale = Scale(low, high, {}, f"{title}\nlog scale", "log").padded()
    decades = math.ceil(math.log10(high) - math.log10(low))
    every = 1 + decades // (_MOST_POWERS + 1)
    powers = range(every, decades + 1, every)
    rises, falls = (
        [10.0 ** (k + 2) for k in powers],
        [100 / 10**k - 100 for k in powers if k <= _MOST_NINES],
    )
    ticks = {
        at: "+" * (change > 0) + scales.spelt(change)
        for change in (0.0, *rises, *falls, *_BETWEEN * (every == 1))
        if scale.low <= (at := 1 + change / 100) <= scale.high
    }
    return replace(scale, ticks=ticks)


def place(changes: ArrayLike, unit: Unit, scale: Scale) -> np.ndarray:
    """Where changes stand on an `axis`."""
    if scale.kind == "log":
        return np.maximum(1 + np.asarray(changes, float), np.finfo(float).tiny)
    return _linear(changes, unit)


def spell(at: float, unit: Unit, scale: Scale) -> str:
    """The change that stands at a place."""
    return unit.signed(at - 1 if scale.kind == "log" else at / float(_linear(1, unit)))


def band(found: Neighbourhood, scale: Scale) -> np.ndarray:
    """The ends of the tolerance, as far as the axis reaches."""
    ends = place([-found.tolerance, found.tolerance], found.reading, scale)
    return ends.clip(scale.low, scale.high)


def shared_axes(study: Influence, table: pd.DataFrame, *columns: str) -> dict[str, Scale]:
    """An axis for each elite's changes in `columns`: the same for all whose changes read alike."""
    axes, every, changes = {}, study.neighbourhoods, table[list(columns)]
    for label, found in every.items():
        alike = {k: n.reading for k, n in every.items() if n.reading.ratios == found.reading.ratios}
        pairs = [(changes[table["elite"] == k].to_numpy(float), unit) for k, unit in alike.items()]
        axes[label] = axis(pairs, max(every[k].tolerance for k in alike))
    return axes


def _linear(changes: ArrayLike, unit: Unit) -> np.ndarray:
    return np.asarray(changes, float) * (100 if unit.ratios else unit.size)


def _ratios(changes: Changes) -> np.ndarray:
    return 1 + finite(np.concatenate([[0], *(np.ravel(c) for c, unit in changes if unit.ratios)]))
