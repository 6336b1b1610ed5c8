"""Changes as a person reads them: ratios where costs multiply, and else in the measure's own unit."""

import math
from dataclasses import dataclass

from ...history.measure import Measure

# Beyond these changes a percentage says less than a factor.
_LEAST_SHARE, _MOST_SHARE = -0.98, 20.0
_TIMES, _SPACE = "\N{MULTIPLICATION SIGN}", "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Unit:
    """Of the changes around one elite. Unless they are `ratios`, a change of 1 measures `size`."""

    measure: Measure
    ratios: bool = False
    size: float = 1.0

    def signed(self, change: float) -> str:
        """Such as +12 %, a factor, or -0.35. Empty for a change that has no size."""
        if not math.isfinite(change):
            return ""
        if not self.ratios:
            return _brief(change * self.size, "+")
        if _LEAST_SHARE <= change < _MOST_SHARE:
            return f"{_brief(100 * change, '+')}{_SPACE}%"
        return _TIMES + _brief(1 + change)

    def amount(self, change: float) -> str:
        """Its size, to follow "by" or "within"."""
        text = self.signed(change).lstrip("+-")
        if text.startswith(_TIMES):
            factor = max(1 + change, 1 / (1 + change)) if change > -1 else math.inf
            return f"a factor of {_brief(factor)}" if factor < math.inf else "nearly all"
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
