"""A sheet as a matplotlib figure with seaborn's boxes, for PDF and PNG files and for users to edit."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from . import drawing, shapes
from .panel import Panel
from .shapes import Area, Boxes, Label, Line, Marks, Shape
from .sheet import ABOVE, SMALL_SIZE, TITLE_SIZE, Sheet


def figure_of(sheet: Sheet) -> Figure:
    """Call it within `drawing.style`."""
    width, height = sheet.size
    figure = drawing.ShownFigure((width / 72, height / 72))
    for panel in sheet.panels:
        plot = panel.layout.plot
        bottom = height - plot.top - plot.height
        place = plot.left / width, bottom / height, plot.width / width, plot.height / height
        axes = figure.add_axes(place, xscale=panel.x.as_matplotlib, yscale=panel.y.as_matplotlib)
        for shape in panel.shapes:
            _draw(axes, shape)
        _letter(axes, panel)
    for word in sheet.words:
        figure.text(word.left / width, 1 - word.baseline / height, word.text, color=word.colour)
    return figure


def _letter(axes: Axes, panel: Panel) -> None:
    layout, plot = panel.layout, panel.layout.plot
    axes.minorticks_off()
    axes.tick_params("x", labelsize=layout.x.size, labelrotation=layout.x.turn)
    if panel.grid:
        getattr(axes, f"{panel.grid}axis").set_tick_params(gridOn=True, tick1On=False)
    if not panel.has_frame:
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0)
    axes.set_xticks(list(layout.x.ticks), list(layout.x.ticks.values()))
    axes.set_yticks(list(layout.y.ticks), list(layout.y.ticks.values()))
    axes.set(xlim=(panel.x.low, panel.x.high), ylim=(panel.y.low, panel.y.high))
    axes.set(xlabel=layout.x.title, ylabel=layout.y.title)
    axes.xaxis.set_label_coords(0.5, -layout.x.away / plot.height)
    axes.yaxis.set_label_coords(-layout.y.away / plot.width, 0.5)
    start = layout.indent / plot.width
    axes.set_title(panel.title, x=start, y=1, pad=layout.raised, ha="left", size=TITLE_SIZE)
    for place, text in layout.above.items():
        axes.text(
            place / plot.width, 1 + ABOVE / plot.height, text, size=SMALL_SIZE, ha="center",
            color=drawing.FAINT, transform=axes.transAxes,
        )  # fmt: skip


def _draw(axes: Axes, shape: Shape) -> None:
    match shape:
        case Line(x, y, colour, width, dashed, layer):
            dashes = "--" if dashed else "-"
            axes.plot(x, y, dashes, color=colour, lw=width, solid_capstyle="butt", zorder=layer)
        case Area(x, y, colour, opacity, width, layer) if len(x):
            path = Path.make_compound_path_from_polys(np.stack([x, y], axis=-1))
            axes.add_artist(PathPatch(path, color=colour, alpha=opacity, lw=width, zorder=layer))
        case Marks(x, y, colour, size, marker, edge, width, clipped, layer):
            axes.plot(
                x, y, marker, color=colour, ms=size, mec=edge, mew=width, clip_on=clipped,
                zorder=layer,
            )  # fmt: skip
        case Label(x, y, text, colour, size, layer):
            white = {"facecolor": "white", "linewidth": 0, "pad": 0.3}
            axes.text(
                x, y, text, size=size, ha="center", va="top", color=colour, bbox=white, zorder=layer
            )
        case Boxes():
            _draw_boxes(axes, shape)


def _draw_boxes(axes: Axes, boxes: Boxes) -> None:
    import seaborn as sns  # slow to import, and many small studies have only dots

    places = np.repeat(boxes.places, list(map(len, boxes.values)))
    x, y = (places, np.concatenate(boxes.values))[:: -1 if boxes.lying else 1]
    outliers = {"marker": "o", "ms": shapes.OUTLIER_SIZE, "mew": 0, "mfc": shapes.OUTLINE}
    sns.boxplot(
        x=x, y=y, orient="y" if boxes.lying else "x", native_scale=True, widths=boxes.width,
        color=drawing.PALE, linecolor=shapes.OUTLINE, linewidth=shapes.OUTLINE_WIDTH, showcaps=False,
        medianprops={"linewidth": shapes.MEDIAN_WIDTH}, ax=axes,
    )  # fmt: skip
    drawn: Any = axes.containers[-1]
    for fill, body, far in zip(boxes.fills, drawn.boxes, drawn.fliers, strict=True):
        body.set_facecolor(fill)
        far.set(**outliers)
        far.set_data(*(shapes.spread(np.sort(own), shapes.MOST_OUTLIERS) for own in far.get_data()))
