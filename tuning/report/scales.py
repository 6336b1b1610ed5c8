"""What an axis spans, and where its labels stand."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import cast

import numpy as np
from matplotlib.axis import Axis
from matplotlib.scale import ScaleBase, scale_factory
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ...common.source import is_number
from ..space import Parameter

_MARGIN = 0.06
# Results that span more than this factor are drawn on a log scale.
_WIDE = 50


@dataclass(frozen=True)
class Scale:
    """`ticks` come most needed first: one that would touch an earlier one is left out.

    `kind` is matplotlib's; a symlog scale is linear within `bulk` of 0. On a scale of `names`,
    the k-th stands at k.
    """

    low: float
    high: float
    ticks: dict[float, str]
    title: str = ""
    kind: str = "linear"
    bulk: float = 1.0
    names: list[str] = field(default_factory=list)

    def holds(self, value: str) -> bool:
        return not self.names or value in self.names

    def place(self, value: str) -> float:
        """Where a parameter's value stands."""
        return self.names.index(value) if self.names else float(value)

    @cached_property
    def as_matplotlib(self) -> ScaleBase:
        # With this linscale, the linear part is as long as a decade.
        shape = {"linthresh": self.bulk, "linscale": 0.9} if self.kind == "symlog" else {}
        return scale_factory(self.kind, cast(Axis, None), **shape)

    def share(self, places: ArrayLike) -> np.ndarray:
        """How far along the axis, from 0 to 1."""
        straighten = self.as_matplotlib.get_transform().transform
        low, high = straighten([self.low, self.high])
        return (straighten(places) - low) / (high - low)

    def at(self, shares: ArrayLike) -> np.ndarray:
        """The inverse of `share`."""
        transform = self.as_matplotlib.get_transform()
        low, high = transform.transform([self.low, self.high])
        return transform.inverted().transform(low + np.asarray(shares) * (high - low))

    def padded(self, before: float = _MARGIN, after: float = _MARGIN) -> "Scale":
        low, high = self.at([-before, 1 + after])
        return replace(self, low=float(low), high=float(high))

    def labelled(self, places: Iterable[float]) -> "Scale":
        """At those of `places` that it reaches."""
        return replace(self, ticks=_spelt(p for p in places if self.low <= p <= self.high))


def finite(values: ArrayLike) -> np.ndarray:
    numbers = np.asarray(values, float)
    return numbers[np.isfinite(numbers)]


def linear(low: float, high: float, title: str = "", whole: bool = False, bins: int = 4) -> Scale:
    if high - low <= 1e-12 * abs(high):
        room = 1 if whole else abs(high) / 10 or 1
        low, high = low - room, high + room
    locator = MaxNLocator(bins + 1, steps=[1, 2, 5, 10], integer=whole)
    return Scale(low, high, {}, title).padded().labelled(locator.tick_values(low, high))


def logarithmic(low: float, high: float, title: str = "") -> Scale:
    if high < 4 * low:
        return replace(linear(low, high, title), low=low / 1.08, high=high * 1.08, kind="log")
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    factors = (1, 2, 5) if high < 50 * low else (1,)
    ticks = [f * 10.0**power for f in factors for power in powers[:: 1 + len(powers) // 6]]
    return Scale(low, high, {}, title, "log").padded().labelled(ticks)


def spanning(values: ArrayLike, title: str = "", bulk: float = 0) -> Scale:
    """For results. Where a few lie far out it turns logarithmic, so that the rest stay readable.

    Up to `bulk` it is linear in any case.
    """
    if not len(values := finite(values)):
        return linear(0, 1, title)
    low, high, sizes = values.min(), values.max(), abs(values[values != 0])
    if not len(sizes) or sizes.max() < 12 * max(np.quantile(sizes, 0.75), bulk):
        return linear(low, high, title)
    if low > 0:
        return logarithmic(low, high, f"{title}, log scale" if title else "")
    edge = 10.0 ** math.ceil(math.log10(max(bulk, np.median(sizes))))
    if sizes.max() < 5 * edge:
        return linear(low, high, title)
    powers = range(math.ceil(math.log10(sizes.max() / edge)) + 1)
    factors = [10.0**power for power in powers[:: 1 + len(powers) // 6]]
    if len(powers) <= 2:  # less than a decade lies beyond the edge
        factors += [5, 3, 0.5]
    scale = Scale(low, high, {}, title and f"{title}\nlog scale beyond ±{edge:g}", "symlog", edge)
    return scale.padded().labelled([0, *(sign * edge * f for f in factors for sign in (1, -1))])


def of_runs(results: ArrayLike, name: str) -> Scale:
    """For the results on many instances, which may differ by orders of magnitude."""
    if len(results := finite(results)) and 0 < _WIDE * results.min() < results.max():
        return logarithmic(results.min(), results.max(), f"{name}, log scale")
    return spanning(results, name)


def named(names: Sequence[str], title: str = "") -> Scale:
    return Scale(-0.6, len(names) - 0.4, dict(enumerate(names)), title, names=list(names))


def rows(names: Sequence[str], room: int = 0) -> Scale:
    """Names from the top down, spaced as if there were `room` of them."""
    return replace(named(names), low=max(room, len(names)) - 0.4, high=-0.6)


def of_parameter(parameter: Parameter, values: Iterable[str], title: str = "") -> Scale:
    """A numeric parameter on its own scale, any other by its values. `values` are all to be shown."""
    if not parameter.numeric:
        return named(list(dict.fromkeys([*parameter.domain, *values])), title)
    numbers = [float(text) for text in (*parameter.domain, *values) if is_number(text)] or [1.0]
    if parameter.log and min(numbers) > 0:
        return logarithmic(min(numbers), max(numbers), title)
    return linear(min(numbers), max(numbers), title, whole=parameter.kind == "i")


def _spelt(ticks: Iterable[float]) -> dict[float, str]:
    """With the fewest digits that tell them apart."""
    places = [float(f"{tick:.14g}") + 0.0 for tick in ticks]
    largest = max(map(abs, places), default=0)
    places = [0.0 if abs(p) < 1e-12 * largest and min(places) < 0 else p for p in places]
    texts = [f"{p:,.0f}" if 1e3 <= abs(p) < 1e7 and p == int(p) else brief(p) for p in places]
    return {place: text.replace("-", "\u2212") for place, text in zip(places, texts, strict=True)}


def brief(value: float) -> str:
    if abs(value) >= 1e7 or 0 < abs(value) < 1e-4:
        return np.format_float_scientific(value, 9, trim="-", exp_digits=1).replace("+", "")
    return f"{value:.10g}"
