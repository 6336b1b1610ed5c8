"""A front beside the routes of its two ends, or of the plan that was chosen."""

import math
from itertools import groupby, product
from operator import attrgetter
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from ...common.errors import InputError
from ...common.files import AnyPath
from ...solver.choosing import Choice, has_units, units
from ...solver.evaluation import evaluate
from ...solver.front import Front, Solution
from ...solver.geometry import on_map
from ...solver.instance import Instance
from ..report import drawing, labels

_PLAN_SIZE, _PLAN_WIDTHS = (12, 7), (1, 2.4)
_MOST_NAMES, _NAME_SIZE, _NAME_GAP, _NAME_ROOM = 200, 7.5, 3, 130
# Where a name may stand, seen from its stop; the first free place is taken.
_SIDES = [side for side in product((1, -1, 0), repeat=2) if any(side)]


def plot_front(
    instance: Instance, front: Front, path: AnyPath | None = None, *, chosen: Solution | None = None
) -> Figure:
    """Draw a front and, if the instance has coordinates, the routes of its two ends.

    Args:
        instance: The instance that was solved.
        front: Its front.
        path: An image file to write, if any.
        chosen: One of the front's `solutions`, to draw in place of the ends, with the stops' names.

    Returns:
        The matplotlib figure.

    Raises:
        InputError: `path` does not end as an image's name does, or `chosen` is not on the front.
    """
    if path is not None:
        drawing.require_image_name(Path(path))
    if chosen is not None and chosen not in front.solutions:
        raise InputError("chosen must be one of the front's solutions")
    place = front.solutions.index(chosen) if chosen else 0
    return draw(Choice(instance, front.solutions, place, ""), path, one_plan=chosen is not None)


def draw(choice: Choice, path: AnyPath | None, one_plan: bool) -> Figure:
    instance, solutions = choice.instance, choice.solutions
    if any(math.isnan(solution.distance) for solution in solutions):
        raise InputError("a solution has an unknown customer and cannot be drawn; leave --plot out")
    with drawing.style():
        if one_plan and instance.coordinates is not None:
            figure = drawing.ShownFigure(_PLAN_SIZE, layout="constrained")
            axes = figure.subplot_mosaic("fm;km", width_ratios=_PLAN_WIDTHS)
            _draw_front(axes["f"], choice, marked=True)
            _draw_plan(axes["m"], axes["k"], choice)
        else:
            count = 1 if instance.coordinates is None else 3
            figure = drawing.ShownFigure((3.7 * count + 1, 4), layout="constrained")
            (panels,) = figure.subplots(1, count, squeeze=False)
            _draw_front(panels[0], choice, marked=one_plan)
            ends = {"Shortest": solutions[0], "Least waiting": solutions[-1]}
            for panel, (label, solution) in zip(panels[1:], ends.items(), strict=False):
                _draw_routes(panel, instance, solution, label)
        if path is not None:
            drawing.save(figure, Path(path), named=True)
    return figure


def _draw_front(axes: Axes, choice: Choice, marked: bool) -> None:
    points = np.array([(solution.distance, solution.waiting) for solution in choice.solutions])
    axes.step(*points.T, where="post", color=drawing.GREY, linewidth=1)
    axes.scatter(points[:, 0], points[:, 1], s=12, color=drawing.BLUE, zorder=3)
    km, time = units(choice.instance)
    count = labels.counted(len(points), "solution")
    axes.set(
        xlabel=f"distance ({km})" if km else "distance",
        ylabel=f"waiting ({time})" if time else "waiting",
        title=f"{labels.fitted(choice.instance.name, _NAME_ROOM)}: {count}",
    )
    axes.locator_params(axis="x", nbins=5)
    if marked:
        axes.plot(*points[choice.place], "o", color=drawing.VERMILION, markersize=8, zorder=4)
        for place in choice.handful:
            text = f"{place + 1}{', chosen' * (place == choice.place)}"
            axes.annotate(text, points[place], (5, 4), textcoords="offset points")


def _draw_routes(axes: Axes, instance: Instance, solution: Solution, label: str) -> np.ndarray:
    """Returns the sites' places on the map."""
    assert instance.coordinates is not None
    points = on_map(instance.coordinates) if instance._degrees else instance.coordinates
    for number, route in enumerate(filter(None, solution.routes)):
        x, y = points[[0, *route, 0]].T
        axes.plot(x, y, ":", color=drawing.colour(number), linewidth=0.5)
        axes.plot(x[1:-1], y[1:-1], "o-", color=drawing.colour(number), linewidth=1, markersize=2.5)
    axes.plot(*points[0], "ks", markersize=6)
    km, time = units(instance)
    digits = ".5g" if has_units(instance) else ".10g"
    distance, waiting = f"{solution.distance:{digits}} {km}", f"{solution.waiting:{digits}} {time}"
    figures = f"distance {distance.strip()}, waiting {waiting.strip()}"
    axes.set(xticks=[], yticks=[], title=f"{label}, {len(solution.routes)} routes\n{figures}")
    axes.set_aspect("equal", adjustable="datalim")
    return points


def _draw_plan(axes: Axes, key: Axes, choice: Choice) -> None:
    """Each stop has its name, and under it the time at which service starts."""
    instance, spell = choice.instance, choice.instance.format_time
    label = f"Plan {choice.place + 1}" + f" (the {choice.reason})" * bool(choice.reason)
    points = _draw_routes(axes, instance, choice.solution, label)
    axes.margins(0.09)
    axes.spines[:].set_visible(False)
    names = {0: (labels.fitted(instance.ids[0], _NAME_ROOM), drawing.INK)}
    schedule = evaluate(instance, choice.solution.routes).schedule
    for number, group in groupby(schedule, attrgetter("route")):
        start, *stops, end = group
        colour = drawing.colour(number - 1)
        hours = f"{spell(start.departure)} to {spell(end.arrival)}"
        label = f"route {number}: {labels.counted(len(stops), 'stop')}, {hours}"
        key.plot([], "o-", color=colour, label=label)
        for stop in stops if instance.customers <= _MOST_NAMES else ():
            name = labels.fitted(instance.ids[stop.customer], _NAME_ROOM)
            names[stop.customer] = f"{name}\n{spell(stop.arrival + stop.waiting)}", colour
    key.set_axis_off()
    # Past the palette, routes share colours, and a key would mislead.
    if len(key.lines) <= len(drawing.PALETTE):
        key.legend(loc="upper left", frameon=False)
    key.set_title("Times on the map are when service starts", size=labels.FONT_SIZE)
    _write_names(axes, points, names)


def _write_names(axes: Axes, points: np.ndarray, names: dict[int, tuple[str, str]]) -> None:
    figure = axes.get_figure(root=True)
    assert figure is not None
    figure.draw_without_rendering()
    places = axes.transData.transform(points) * 72 / figure.dpi
    taken = [Bbox([place, place]).padded(_NAME_GAP - 1) for place in places]
    for site, (text, colour) in names.items():
        size = np.array([labels.width(text, _NAME_SIZE), 1.2 * _NAME_SIZE * len(text.splitlines())])
        for side in _SIDES:
            shift = (size / 2 + _NAME_GAP) * side
            box = Bbox([places[site] + shift - size / 2, places[site] + shift + size / 2])
            if not box.count_overlaps(taken):
                taken.append(box.padded(_NAME_GAP))
                axes.annotate(
                    text, points[site], shift, textcoords="offset points", size=_NAME_SIZE,
                    ha="center", va="center", in_layout=False,
                    bbox={"boxstyle": "round,pad=0.12", "fc": (1, 1, 1, 0.85), "ec": colour, "lw": 0.5},
                )  # fmt: skip
                break
    if hidden := len(points) - len(axes.texts):
        axes.set_xlabel(f"{hidden} names found no room; the schedule has them all")
