"""Who was dropped when."""

import numpy as np

from ...analysis.race_course import RaceCourse
from .. import drawing, scales
from ..race_words import describe
from ..sheet import LARGE, Key, Sheet, Tip
from .progress import MOST_MARKS, mark_iterations, runs_scale, worth_a_tip

_HEIGHT = 165


def draw(course: RaceCourse) -> Sheet:
    table = course.configurations.assign(place=lambda rows: np.arange(1, len(rows) + 1))
    sheet = Sheet(LARGE, _HEIGHT)
    y = scales.linear(1, len(table), "configurations, as they entered", whole=True)
    panel = sheet.panel(runs_scale(course), y, "Who was dropped when", grid="")
    mark_iterations(panel, course)
    final = table.index.isin(course.elites)
    once = table.index.isin([n for elites in course.race.iteration_elites for n in elites])
    thin, keys = float(np.clip(0.7 * _HEIGHT / len(table), 0.3, 2)), []
    for chosen, width, marker, key in (
        (~once, thin, "", Key("━", drawing.ORANGE, "dropped")),
        (once & ~final, max(thin, 0.9), "o", Key("●", drawing.GREEN, "an elite, dropped later")),
        (final, max(thin, 1.2), "D", Key("◆", drawing.BLUE, "final elite")),
    ):
        if len(rows := table[chosen]):
            keys.append(key)
            # One line with gaps is far quicker to draw, and smaller, than a line each.
            x = np.column_stack([rows["first"] - 1, rows["last"], np.full(len(rows), np.nan)])
            panel.axes.plot(
                x.ravel(), np.repeat(rows["place"], 3), color=key.colour, linewidth=width,
                marker=marker, markersize=3, markevery=slice(1, None, 3), solid_capstyle="butt",
                rasterized=len(rows) > MOST_MARKS,
            )  # fmt: skip
    for number in worth_a_tip(course, table.index.to_numpy()):
        first, last, place = (table.at[number, name] for name in ("first", "last", "place"))
        panel.tips.append(Tip((first, last), (place, place), describe(course, number)))
    return sheet.finish(keys)
