"""Where irace sampled each parameter, iteration by iteration."""

from collections import Counter

import numpy as np

from ...analysis.race_course import RaceCourse
from .. import drawing, labels, scales
from ..boxes import Box, draw_boxes
from ..sheet import SMALL, Key, Panel, Sheet

_HEIGHT, _MOST_VALUES = 84, 8


def draw(course: RaceCourse) -> Sheet:
    born, made = course.configurations["born"], course.race.configurations
    groups = {int(k): [made[number] for number in ids.index] for k, ids in born.groupby(born)}
    first, last = min(groups), max(groups)
    ticks = {k: str(k) for k in (first, last, *range(first, last, 1 + len(groups) // 5))}
    x = scales.Scale(first - 0.6, last + 0.6, dict(ticks.items()), "iteration")
    sheet, best, keys = Sheet(SMALL, _HEIGHT), made[course.elites[0]], {}
    for parameter in course.parameters:
        name = parameter.name
        drawn = {k: [c[name] for c in group if name in c] for k, group in groups.items()}
        seen = Counter(value for values in drawn.values() for value in values)
        y, title = scales.of_parameter(parameter, seen), name
        if len(y.names) > _MOST_VALUES:
            y, title = _some(y, seen, best.get(name), parameter.kind == "o", name)
        panel = sheet.panel(x, y, title)
        if parameter.numeric:
            boxes = [
                Box(k, list(map(float, values)), drawing.SKY, f"{name} in iteration {k}")
                for k, values in drawn.items()
            ]
            draw_boxes(panel, boxes, 0.55 / (x.high - x.low))
            keys["■"] = Key("■", drawing.SKY, "the sampled values")
        else:
            _shares(panel, name, drawn)
            keys["●"] = Key("●", drawing.SKY, "a value's share, by area")
        if name in best and (parameter.numeric or best[name] in y.names):
            panel.axes.axhline(y.place(best[name]), color=drawing.BLUE, linewidth=1, linestyle="--")
    return sheet.finish([*keys.values(), Key("╌", drawing.BLUE, "the best elite's value")])


def _some(
    scale: scales.Scale, seen: Counter[str], best: str | None, ordered: bool, name: str
) -> tuple[scales.Scale, str]:
    """Unlabelled values of an ordinal can be told by their place; those of a category cannot."""
    if ordered:
        return scale, name
    ranked = sorted(scale.names, key=lambda value: (value != best, -seen[value]))[:_MOST_VALUES]
    kept = [value for value in scale.names if value in ranked]
    return scales.named(kept), f"{name} ({len(kept)} most sampled of {len(scale.names)})"


def _shares(panel: Panel, name: str, drawn: dict[int, list[str]]) -> None:
    marks = [
        (k, panel.y.place(value), count / len(values), f"{name} = {value}", count)
        for k, values in drawn.items()
        for value, count in Counter(values).items()
        if value in panel.y.names
    ]
    if not marks:
        return
    x, y, share = np.array([mark[:3] for mark in marks]).T
    widest = min(15.0, 150 / len(drawn), 1.3 * _HEIGHT / len(panel.y.names))
    panel.axes.scatter(x, y, widest**2 * share, drawing.SKY, linewidths=0)
    for k, place, part, label, count in marks:
        sampled = labels.counted(count, "configuration")
        panel.tip(k, place, f"{label}\n{sampled} in iteration {k}: {part:.0%}")
