"""The elites in parallel coordinates, with a row for each parameter so that names stay level."""

import numpy as np

from ...analysis.race_course import RaceCourse
from ...space import Configuration, Parameter
from .. import drawing, labels, scales
from ..panel import Key, Panel
from ..shapes import Label, Line, level
from ..sheet import LARGE, Sheet, apart, in_parts

_ROW, MOST_ROWS, _MOST_COLOURED = 23, 12, 5
# The least width that the plot can have, and where an inactive parameter stands.
_PLOT, _INACTIVE = 140, -0.22
_SYMBOLS = "◆●■▲▼"


def draw(course: RaceCourse) -> Sheet:
    made, final = course.race.configurations, course.distinct_elites[:_MOST_COLOURED]
    ever = dict.fromkeys(n for elites in course.race.iteration_elites[::-1] for n in elites)
    others = [number for number in ever if number not in final][:40]
    numbers, parts = [*final, *others], in_parts(course.parameters, MOST_ROWS)
    gaps = any(p.name not in made[number] for p in course.parameters for number in numbers)
    x = scales.Scale(-0.36 if gaps else -0.03, 1.03, {_INACTIVE: "inactive"} if gaps else {})
    sheet = Sheet(LARGE, _ROW * (len(parts[0]) + 0.2))
    for part in parts:
        y = scales.rows([parameter.name for parameter in part], len(parts[0]))
        panel = sheet.panel(x, y, "The elites' values", grid="")
        panel.has_frame = False
        panel.add(Line(*level(range(len(part)), 0, 1), "#999999", 0.6))
        places = np.array(
            [_row(panel, k, p, [made[number] for number in numbers]) for k, p in enumerate(part)]
        )
        rows = np.arange(len(part))
        panel.add(*(Line(own, rows, "#D5D5D5", 0.6, layer=1) for own in places.T[len(final) :]))
        for rank in range(len(final)):
            key = Key(_SYMBOLS[rank], drawing.colour(rank), f"elite {rank + 1}")
            width, layer = 0.9 if rank else 1.8, 3 - rank / 10
            panel.add(Line(places[:, rank], rows, key.colour, width, layer=layer))
            panel.mark(key, places[:, rank], rows, layer=layer)
        for k, parameter in enumerate(part):
            for place in np.unique(places[k, : len(final)]):
                ranks = np.flatnonzero(places[k, : len(final)] == place)
                value = made[final[ranks[0]]].get(parameter.name, "inactive")
                elites = labels.listed([str(rank + 1) for rank in ranks])
                panel.tip([place], [k], [f"{parameter.name} = {value}\nin elite {elites}"])
    return sheet.finish(*[Key("━", drawing.GREY, "other and earlier elites")] * bool(others))


def _row(panel: Panel, row: int, parameter: Parameter, elites: list[Configuration]) -> list[float]:
    """Label one parameter's line, and return where each elite stands on it."""
    values = [elite[parameter.name] for elite in elites if parameter.name in elite]
    scale = scales.of_parameter(parameter, values)
    ticks = scale.ticks
    if scale.names:
        room = max(36.0, _PLOT / len(scale.names) - 4)
        first = dict.fromkeys([*values, scale.names[0], scale.names[-1]])
        ticks = {scale.place(v): labels.fitted(v, room, size=6.5) for v in first}
    elif ticks:
        ticks = {place: ticks[place] for place in (min(ticks), max(ticks))}
    rooms = {place: labels.width(text, 6.5) + 4 for place, text in ticks.items()}
    for place, text in apart(ticks, scale, 0.7 * _PLOT, rooms).items():
        # A long label at an end moves inward, to keep clear of the parameter's name.
        half = rooms[place] / 2 / _PLOT
        middle = np.clip(scale.share(place), half - 0.03, 1.06 - half)
        panel.add(Label(float(middle), row + 0.2, text, "#555555", 6.5))
    shares = dict(zip(values, scale.share(list(map(scale.place, values))), strict=True))
    return [shares[e[parameter.name]] if parameter.name in e else _INACTIVE for e in elites]
