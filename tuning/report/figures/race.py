"""A race as its runs were spent: how good its configurations were, and who was dropped when."""

import numpy as np
import pandas as pd

from ...analysis.race_course import RaceCourse
from .. import drawing, labels, scales
from ..panel import Key, Panel, Tip
from ..shapes import Line, level, spread
from ..sheet import LARGE, Sheet

_MOST_REJECTED = 1500
_HEIGHT, _MOST_TIPS, _MOST_VALUES_ON_HOVER = 165, 300, 8
_FINAL = Key("◆", drawing.BLUE, "final elite")


def gap_title(course: RaceCourse) -> str:
    measure = course.measure
    side = "below" if measure.maximised else "above"
    return f"{measure.name} {side} the best run" + ", %" * (not measure.normalised)


def draw_progress(course: RaceCourse) -> Sheet:
    table, led = course.configurations, course.iterations.dropna(subset="gap")
    shown = table[~table["rejected"] & table["gap"].notna()]
    y = scales.spanning([0, *shown["gap"]], gap_title(course), max(led["gap"], default=0))
    sheet = Sheet(LARGE, _HEIGHT)
    panel = _panel(sheet, course, y, "Progress of the best", grid="y")
    capped, final = shown["capped"], shown.index.isin(course.elites)
    for rows, size, key in (
        (shown[~final & ~capped], 2.8, Key("●", drawing.ORANGE, "dropped")),
        (shown[~final & capped], 3.2, Key("▲", drawing.PURPLE, "capped: at least this")),
        (shown[final], 4.2, _FINAL),
    ):
        panel.mark(key, rows["last"], rows["gap"], size=size, edge_width=0)
    rejected = spread(table["last"][table["rejected"]].to_numpy(), _MOST_REJECTED)
    panel.mark(Key("✕", drawing.VERMILION, "rejected"), rejected, y.at(0.98))
    tips = (f"Best of iteration {k}\n{_describe(course, best)}" for k, best in led["best"].items())
    key = Key("━", drawing.INK, "best of each iteration")
    panel.add(Line(led["end"], led["gap"], key.colour, 1, layer=4))
    panel.mark(key, led["end"], led["gap"], tips, marker="o", size=2.5, edge_width=0)
    some = _worth_a_tip(course, shown)
    panel.tip(some["last"], some["gap"], (_describe(course, number) for number in some.index))
    return sheet.finish()


def draw_survival(course: RaceCourse) -> Sheet:
    table = course.configurations.assign(place=lambda rows: np.arange(1, len(rows) + 1))
    sheet = Sheet(LARGE, _HEIGHT)
    y = scales.linear(1, len(table), "configurations, as they entered", whole=True)
    panel = _panel(sheet, course, y, "Who was dropped when", grid="")
    final = table.index.isin(course.elites)
    once = table.index.isin([n for elites in course.race.iteration_elites for n in elites])
    thin = float(np.clip(0.7 * _HEIGHT / len(table), 0.3, 2))
    for rows, width, key in (
        (table[~once], thin, Key("━", drawing.ORANGE, "dropped")),
        (table[once & ~final], max(thin, 0.9), Key("●", drawing.GREEN, "an elite, dropped later")),
        (table[final], max(thin, 1.2), _FINAL),
    ):
        panel.add(Line(*level(rows["place"], rows["first"] - 1, rows["last"]), key.colour, width))
        panel.mark(key, rows["last"], rows["place"], size=4)
    for row in _worth_a_tip(course, table).itertuples():
        text = _describe(course, row.Index)
        panel.tips.append(Tip((row.first, row.last), (row.place, row.place), text))
    return sheet.finish()


def _panel(sheet: Sheet, course: RaceCourse, y: scales.Scale, title: str, grid: str) -> Panel:
    name = "runs made (iterations are numbered above)"
    x = scales.linear(0, course.runs["made"].max(), name, whole=True)
    panel, iterations = sheet.panel(x, y, title, grid), course.iterations
    panel.lines_at_x([0, *iterations["end"]], drawing.GREY, 0.5, layer=1)
    for row in iterations[iterations["runs"] > len(course.runs) / 22].itertuples():
        panel.above[row.end - row.runs / 2] = str(row.Index)
    return panel


def _worth_a_tip(course: RaceCourse, table: pd.DataFrame) -> pd.DataFrame:
    """The elites, and as many others as keep the page small."""
    elites = [number for number in course.elites if number in table.index]
    return table.loc[list(dict.fromkeys([*elites, *spread(table.index.to_numpy(), _MOST_TIPS)]))]


def _describe(course: RaceCourse, number: str) -> str:
    """What hovering over a configuration shows."""
    made, row = course.race.configurations[number], course.by_id.get(number)
    if number in course.elites:
        fate = f"final elite {course.race.elites.index(made) + 1}"
    elif row is None:
        fate = "never run"
    else:
        fate = f"{'rejected' if row['rejected'] else 'last run'} in iteration {row['dropped']}"
    lines = [f"Configuration {number}: {fate}"]
    if row:
        mean = f"{'at least ' * row['capped']}{labels.number(row['gap']) or 'unknown'}"
        lines.append(f"{gap_title(course)}: {mean} over {labels.counted(row['runs'], 'run')}")
    shown = list(made.items())[:_MOST_VALUES_ON_HOVER]
    values = [f"{labels.fitted(name, 120)} = {labels.fitted(value, 120)}" for name, value in shown]
    return "\n".join([*lines, ", ".join(values) + ", …" * (len(made) > len(shown))])
