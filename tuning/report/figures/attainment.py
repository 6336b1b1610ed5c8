"""Where each variant's fronts lie, and where one variant's runs get more often than another's."""

import numpy as np

from ...analysis.compare.fronts import attained, surfaces
from ...records.comparison import InstanceFronts
from .. import drawing, scales
from ..panel import Key, Panel
from ..shapes import Area, Line, between, rectangles, steps
from ..sheet import LARGE, SMALL, Sheet

_GRID = 160  # about one step for each point of a panel's width, whatever the number of runs
# Differences in the share of runs; the middle band is left white.
_BANDS = (-0.699, -0.299, -0.099, 0.099, 0.299, 0.699)
_SHADES = ("#B34700", "#EE9A55", "#FBDDC2", "", "#CDE4F4", "#6FB1DC", "#005A8C")


def draw(instances: list[InstanceFronts], variants: list[str]) -> Sheet:
    sheet = _sheet(instances)
    for instance in instances:
        panel = _panel(sheet, instance, variants)
        x = np.linspace(panel.x.low, panel.x.high, _GRID)
        for number, variant in enumerate(variants):
            runs, colour = instance.fronts[variant], drawing.colour(number)
            levels, middle = surfaces(runs), (len(runs) - 1) // 2
            if len(levels) > middle:
                best, median, worst = (_heights(levels[k], x, panel) for k in (0, middle, -1))
                panel.add(Area(*between(*steps(x, best), steps(x, worst)[1]), colour, opacity=0.14))
                # Each line is thinner than the last, so that equal fronts do not hide each other.
                width = 2 - 1.3 * number / max(1, len(variants) - 1)
                panel.add(Line(*steps(x, median), colour, width))
    return sheet.finish(*(Key("■", drawing.colour(k), name) for k, name in enumerate(variants)))


def draw_difference(instances: list[InstanceFronts], first: str, second: str) -> Sheet:
    sheet = _sheet(instances)
    for instance in instances:
        panel = _panel(sheet, instance, [first, second])
        x, y = (np.linspace(scale.low, scale.high, _GRID) for scale in (panel.x, panel.y))
        lead = attained(instance.fronts[first], x, y) - attained(instance.fronts[second], x, y)
        _shade(panel, x, y, np.digitize(lead, _BANDS))
        for corners in surfaces(instance.fronts[first] + instance.fronts[second])[:1]:
            best = _heights(corners, x, panel)
            panel.add(Line(*steps(x, best), drawing.INK, 0.6))
    names = {first: _SHADES[-1], second: _SHADES[0]}
    keys = [Key("■", shade, f"{name} more often") for name, shade in names.items()]
    return sheet.finish(*keys, Key("—", drawing.INK, "the best of both"))


def _shade(panel: Panel, x: np.ndarray, y: np.ndarray, bands: np.ndarray) -> None:
    """`bands` has a row for each `y`. A point of the grid stands for the cell to its upper right."""
    for band, shade in enumerate(_SHADES):
        # Where a stretch of the band begins in a row, and where it has ended.
        changes = np.diff(bands[:-1, :-1] == band, prepend=False, append=False)
        rows, columns = np.nonzero(changes)
        sides = x[columns[::2]], x[columns[1::2]], y[rows[::2]], y[rows[::2] + 1]
        if shade:
            panel.add(Area(*rectangles(*sides), shade, edge_width=0.1))


def _sheet(instances: list[InstanceFronts]) -> Sheet:
    return Sheet(SMALL, 140) if len(instances) > 2 else Sheet(LARGE, 200)


def _panel(sheet: Sheet, instance: InstanceFronts, variants: list[str]) -> Panel:
    points = [point for name in variants for front in instance.fronts[name] for point in front]
    distance, waiting = np.reshape(points or [[0.0, 0.0]], (-1, 2)).T
    x = scales.linear(distance.min(), distance.max(), "distance")
    y = scales.linear(waiting.min(), waiting.max() or 1, "waiting")
    return sheet.panel(x, y, instance.instance, grid="")


def _heights(corners: np.ndarray, x: np.ndarray, panel: Panel) -> np.ndarray:
    """Left of its first corner, a surface lies above the panel."""
    above = 2 * panel.y.high - panel.y.low
    return np.append(above, corners[:, 1])[np.searchsorted(corners[:, 0], x, side="right")]
