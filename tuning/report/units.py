"""Changes on an axis, in one notation: per cents, factors, or the measure's own unit."""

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

# Ratios outside these get a logarithmic axis. Far outside, factors read better than per cents.
_LINEAR, _PER_CENTS = (0.2, 3.0), (0.001, 1001.0)
# Labels of a logarithmic axis, the most needed first.
_FACTORS = (1, 10, 0.1, 2, 0.5, 5, 0.2, 50, 0.02, 20, 0.05, 3)
_CHANGES = (0, 100, -50, 1_000, -90, 10_000, -99, 100_000, -99.9, 500, -80, 200, 2_000, 5_000, 50)
# Beyond so many powers of ten only every second one is labelled, and so on.
_MOST_POWERS = 5
_TIMES, _MINUS = "\N{MULTIPLICATION SIGN}", "\N{MINUS SIGN}"
Changes = Sequence[tuple[ArrayLike, Unit]]


def which_is_better(measure: Measure) -> str:
    return "Higher is better." if measure.maximised else "Lower is better."


def titled(measure: Measure) -> str:
    """Its name, with its unit if that says more."""
    return measure.name + f" ({measure.unit})" * (measure.unit not in ("", measure.name))


def needs_factors(changes: Changes) -> bool:
    return _is_beyond(changes, _PER_CENTS)


def axis(changes: Changes, bulk: float = 0, factors: bool = False) -> Scale:
    """For changes that all read alike. It turns logarithmic where they reach far, and says so.

    Few far changes do that only if they pass `bulk`. `factors` says that its figure has those anyway.
    """
    unit, name = changes[0][1], titled(changes[0][1].measure)
    title, ratios = f"change in {name}" + ", %" * unit.ratios, _ratios(changes)
    low, high = ratios.min(), ratios.max()
    factors = (factors and unit.ratios and low > 0) or needs_factors(changes)
    if not (factors or _is_beyond(changes, _LINEAR)):
        places = np.concatenate([[0], *(np.ravel(_linear(*pair)) for pair in changes)])
        scale = scales.spanning(places, title, float(_linear(bulk, unit)))
        return replace(scale, ticks={at: "+" * (at > 0) + t for at, t in scale.ticks.items()})
    high = max(high, 1.001 * low)
    scale, narrow = Scale(low, high, {}, kind="log").padded(), scales.linear(low, high).ticks
    if not factors:
        ratios = np.array([1 + change / 100 for change in _CHANGES])
        spelt = {
            at: f"{100 * (at - 1):+,g}".replace("-", _MINUS) for at in scale.labelled(ratios).ticks
        }
        return replace(scale, ticks=spelt | {1: "0"}, title=f"{title}\nlog scale")
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    every = 1 + len(powers) // (_MOST_POWERS + 1)
    ticks = [1, *(10.0**power for power in powers if power % every == 0), *_FACTORS * (every == 1)]
    scale = scale.labelled([1, *narrow] if high < 3 * low else ticks)
    spelt = {at: _TIMES + text for at, text in scale.ticks.items()}
    return replace(scale, ticks=spelt, title=f"{name} as a factor\nlog scale")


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


def _is_beyond(changes: Changes, ends: tuple[float, float]) -> bool:
    """A cost of 0 has no place on a logarithmic axis."""
    ratios = _ratios(changes)
    return bool(ratios.min() > 0 and (ratios.min() < ends[0] or ratios.max() > ends[1]))
