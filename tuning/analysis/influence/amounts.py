"""Changes as a person reads them: per cent where costs multiply, and else in the measure's own unit."""

import math
from dataclasses import dataclass

from ...history.measure import Measure

# Where less than this share of a cost is left, two digits would round its change to -100 %.
_LITTLE_LEFT = 0.015
_SPACE = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Unit:
    """Of the changes around one elite. Unless they are `ratios`, a change of 1 measures `size`."""

    measure: Measure
    ratios: bool = False
    size: float = 1.0

    def signed(self, change: float) -> str:
        """Such as +12 % or -0.35. Empty for a change that has no size."""
        if not math.isfinite(change):
            return ""
        if not self.ratios:
            return _brief(change * self.size, "+")
        if 0 < 1 + change < _LITTLE_LEFT:
            decimals = max(1, -math.floor(math.log10(100 * (1 + change)) + 1e-6))
            return f"{100 * change:.{decimals}f}{_SPACE}%"
        return f"{_brief(100 * change, '+')}{_SPACE}%"

    def amount(self, change: float) -> str:
        """Its size, to follow "by" or "within"."""
        text = self.signed(change).lstrip("+-")
        return text.replace(_SPACE, " ") if self.ratios else f"{text} {self.measure.unit}".rstrip()

    def interval(self, low: float, high: float) -> str:
        """Capped runs leave one end open."""
        one, other = self.signed(low), self.signed(high)
        if one and other:
            return f"{one} to {other}"
        return f"{one} or more" if one else f"{other} or less" if other else "unknown"


def _brief(number: float, sign: str = "") -> str:
    """Two significant digits, or all before the point."""
    if not number:
        return "0"
    if 10 <= abs(number) < 1e6:
        return f"{number:{sign},.0f}"
    return f"{number:{sign}.2g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
