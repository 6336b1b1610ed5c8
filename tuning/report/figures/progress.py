"""How good the configurations of a race were, as its runs were spent."""

import numpy as np

from ...analysis.race_course import RaceCourse
from .. import drawing, scales
from ..boxes import spread
from ..race_words import describe, gap_title
from ..sheet import LARGE, Key, Panel, Sheet

# With more marks than this, a vector file holds them as one image.
MOST_MARKS = 1500
_MOST_TIPS = 300


def draw(course: RaceCourse) -> Sheet:
    table, iterations = course.configurations, course.iterations
    shown, led = table[~table["rejected"] & table["gap"].notna()], iterations.dropna(subset="gap")
    y = scales.spanning(
        [0, *shown["gap"]], gap_title(course), bulk=led["gap"].max() if len(led) else 0
    )
    sheet = Sheet(LARGE, 165)
    panel = sheet.panel(runs_scale(course), y, "Progress of the best")
    mark_iterations(panel, course)
    capped, final = shown["capped"], shown.index.isin(course.elites)
    keys = []
    for chosen, marker, size, key in (
        (~final & ~capped, "o", 2.8, Key("●", drawing.ORANGE, "dropped")),
        (~final & capped, "^", 3.2, Key("▲", drawing.PURPLE, "capped: at least this")),
        (final, "D", 4.2, Key("◆", drawing.BLUE, "final elite")),
    ):
        if chosen.any():
            keys.append(key)
            panel.axes.plot(
                shown["last"][chosen], shown["gap"][chosen], marker, color=key.colour,
                markersize=size, markeredgewidth=0, rasterized=bool(chosen.sum() > MOST_MARKS),
            )  # fmt: skip
    if len(rejected := table["last"][table["rejected"]]):
        keys.append(Key("✕", drawing.VERMILION, "rejected"))
        places = spread(rejected.to_numpy(), MOST_MARKS)
        top = np.full(len(places), y.at(0.98))
        panel.axes.plot(places, top, "x", color=drawing.VERMILION, markersize=3.5)
    panel.axes.plot(led["end"], led["gap"], ".-", color=drawing.INK, linewidth=1, markersize=4)
    for row in led.itertuples():
        panel.tip(row.end, row.gap, f"Best of iteration {row.Index}\n{describe(course, row.best)}")
    for number in worth_a_tip(course, shown.index.to_numpy()):
        panel.tip(shown.at[number, "last"], shown.at[number, "gap"], describe(course, number))
    return sheet.finish([*keys, Key("━", drawing.INK, "best of each iteration")])


def runs_scale(course: RaceCourse) -> scales.Scale:
    return scales.linear(
        0, course.runs["made"].max(), "runs made (iterations are numbered above)", True
    )


def mark_iterations(panel: Panel, course: RaceCourse) -> None:
    iterations = course.iterations
    ends = [0, *iterations["end"]]
    panel.axes.vlines(ends, panel.y.low, panel.y.high, color=drawing.GREY, linewidth=0.5, zorder=1)
    for row in iterations.itertuples():
        if row.runs > len(course.runs) / 22:
            panel.above[row.end - row.runs / 2] = str(row.Index)


def worth_a_tip(course: RaceCourse, numbers: np.ndarray) -> list[str]:
    """The elites, and as many others as keep the page small."""
    elites = [number for number in course.elites if number in numbers]
    return list(dict.fromkeys([*elites, *spread(numbers, _MOST_TIPS)]))
