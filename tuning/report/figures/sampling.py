"""Where irace sampled each parameter, iteration by iteration."""

from collections import Counter

from ...analysis.race_course import RaceCourse
from .. import drawing, labels, scales
from ..boxes import Box, draw_boxes
from ..panel import Key, Panel
from ..shapes import Marks
from ..sheet import SMALL, Sheet

_HEIGHT, _MOST_VALUES = 84, 8


def draw(course: RaceCourse) -> Sheet:
    born, made = course.configurations["born"], course.race.configurations
    groups = {int(k): [made[number] for number in ids.index] for k, ids in born.groupby(born)}
    first, last = min(groups), max(groups)
    ticks: dict[float, str] = {
        k: str(k) for k in (first, last, *range(first, last, 1 + len(groups) // 5))
    }
    x = scales.Scale(first - 0.6, last + 0.6, ticks, "iteration")
    sheet, best, keys = Sheet(SMALL, _HEIGHT), made[course.elites[0]], {}
    for parameter in course.parameters:
        name = parameter.name
        drawn = {k: [c[name] for c in group if name in c] for k, group in groups.items()}
        seen = Counter(value for values in drawn.values() for value in values)
        y, title = scales.of_parameter(parameter, seen), name
        # Unlabelled values of an ordinal can be told by their place; those of a category cannot.
        if len(y.names) > _MOST_VALUES and parameter.kind == "c":
            ranked = sorted(y.names, key=lambda value: (value != best.get(name), -seen[value]))
            title += f" ({_MOST_VALUES} most sampled of {len(y.names)})"
            y = scales.named([value for value in y.names if value in ranked[:_MOST_VALUES]])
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
        if name in best and y.holds(best[name]):
            panel.lines_at_y(y.place(best[name]), drawing.BLUE, 1, dashed=True)
    return sheet.finish(*keys.values(), Key("╌", drawing.BLUE, "the best elite's value"))


def _shares(panel: Panel, name: str, drawn: dict[int, list[str]]) -> None:
    widest = min(15.0, 150 / len(drawn), 1.3 * _HEIGHT / len(panel.y.names))
    for k, values in drawn.items():
        for value, count in Counter(filter(panel.y.holds, values)).items():
            place, share = panel.y.place(value), count / len(values)
            sampled = f"{labels.counted(count, 'configuration')} in iteration {k}: {share:.0%}"
            panel.tip([k], [place], [f"{name} = {value}\n{sampled}"])
            panel.add(Marks(k, place, drawing.SKY, widest * share**0.5, layer=1))
