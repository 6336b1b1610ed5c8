"""Changes on an axis: ratios on a logarithmic one, and all others in their own unit."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..analysis.influence.amounts import Unit
from ..analysis.influence.findings import Influence
from ..analysis.influence.neighbourhood import Neighbourhood
from ..history.measure import Measure
from . import scales
from .scales import finite

# Labels of an axis of ratios, the most needed first. They are for a span of a factor of 2 or more.
_FACTORS = (1, 10, 0.1, 2, 0.5, 5, 0.2, 1.5, 3)
# Beyond so many powers of ten only every second one is labelled, and so on.
_MOST_POWERS = 5


def which_is_better(measure: Measure) -> str:
    return "Higher is better." if measure.maximised else "Lower is better."


def titled(measure: Measure) -> str:
    """Its name, with its unit if that says more."""
    return measure.name + f" ({measure.unit})" * (measure.unit not in ("", measure.name))


def place(changes: ArrayLike, unit: Unit) -> np.ndarray:
    """Where changes stand on their axis."""
    changes = np.asarray(changes, float)
    if not unit.ratios:
        return changes * unit.size
    return np.log10(np.maximum(1 + changes, np.finfo(float).eps))


def spell(at: float, unit: Unit) -> str:
    """The change that stands at a place."""
    return unit.signed(10**at - 1 if unit.ratios else at / unit.size)


def axis(places: ArrayLike, unit: Unit, bulk: float = 0) -> scales.Scale:
    """It turns logarithmic, or more so, where a few lie far beyond `bulk` and the rest."""
    places, title = np.append(finite(places), 0), f"change in {titled(unit.measure)}"
    if not unit.ratios:
        return scales.spanning(places, title, bulk)
    low, high = places.min(), places.max()
    if high - low < math.log10(2.5):
        ticks = [1 + share for share in scales.linear(10**low - 1, 10**high - 1).ticks]
    else:
        powers = range(math.floor(low), math.ceil(high) + 1)
        every = 1 + len(powers) // (_MOST_POWERS + 1)
        ticks = [1, *(10.0**power for power in powers if power % every == 0)]
        ticks += _FACTORS * (every == 1)
    scale = scales.linear(low, high) if high > low else scales.linear(-0.04, 0.04)
    spelt = {math.log10(tick): unit.signed(tick - 1) for tick in ticks if tick > 0}
    spelt = {at: text for at, text in spelt.items() if scale.low <= at <= scale.high}
    return replace(scale, ticks=spelt or {0: "0"}, title=title)


def band(found: Neighbourhood) -> np.ndarray:
    """The ends of the tolerance. On an axis of ratios, one of 100 % has no lower end."""
    tolerance = found.tolerance
    least = max(-tolerance, -0.99) if found.reading.ratios else -tolerance
    return place([least, tolerance], found.reading)


def shared_axes(study: Influence, table: pd.DataFrame, *columns: str) -> dict[str, scales.Scale]:
    """An axis for each elite's changes in `columns`: the same for all whose changes read alike."""
    axes, every, changes = {}, study.neighbourhoods, table[list(columns)]
    for label, found in every.items():
        alike = [k for k, other in every.items() if other.reading.ratios == found.reading.ratios]
        bands = np.array([band(every[k]) for k in alike])
        places = [place(changes[table["elite"] == k], every[k].reading) for k in alike]
        axes[label] = axis(np.append(np.vstack(places), bands), found.reading, bands.max())
    return axes
