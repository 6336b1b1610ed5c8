"""Generated instances beside a real one of their class: places above, time windows below."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from ...common.errors import InputError, log
from ...instance_generator.features import measure
from ...solver.formats.reader import instance_files, read_with
from ...solver.geometry import on_map
from ...solver.instance import Instance
from ...solver.read_options import ReadOptions
from ..report import drawing
from .downloading import DEFAULT_FOLDER, SETS

_SHOWN = 3  # of each class
_PANEL_WIDTH, _CLASS_HEIGHT = 2.8, 5
_CLASS = re.compile(r"(RC|R|C)[12]", re.IGNORECASE)
# Of Gehring and Homberger's names, such as C1_10_9, in hundreds of customers.
_SIZE = re.compile(r"_(\d+)_")


def real_files(beside: Path | None, like: Path | None, reading: ReadOptions) -> list[Path]:
    if given := beside or like:
        if not given.exists():
            raise InputError(f"{given} does not exist")
        return [file for file in instance_files([given], reading) if file.suffix != ".sol"]
    downloaded = [DEFAULT_FOLDER / name for name in SETS if (DEFAULT_FOLDER / name).is_dir()]
    return instance_files(downloaded, reading)


def draw(files: Sequence[Path], real: Sequence[Path], reading: ReadOptions, path: Path) -> None:
    """`reading` is for the `real` files."""
    rows = []
    for name in dict.fromkeys(map(_class_of, files)):
        shown = [file for file in files if _class_of(file) == name][:_SHOWN]
        made = [read_with(file, ReadOptions()) for file in shown]
        row = [(instance, "generated") for instance in made]
        if model := _counterpart(name, made[0].customers, real):
            row.insert(0, (read_with(model, reading), "real"))
        else:
            log.warning(
                "no real instance of class %s to draw: run `vrptune download`, or give --beside",
                name,
            )
        rows.append(row)
    columns = max(map(len, rows))
    with drawing.style():
        size = _PANEL_WIDTH * columns, _CLASS_HEIGHT * len(rows)
        figure = drawing.ShownFigure(size, layout="constrained")
        grid = figure.add_gridspec(2 * len(rows), columns, height_ratios=[3, 2] * len(rows))
        for place, row in enumerate(rows):
            for column, (instance, kind) in enumerate(row):
                colour = drawing.ORANGE if kind == "real" else drawing.BLUE
                places, windows = (figure.add_subplot(grid[2 * place + k, column]) for k in (0, 1))
                places.set_title(f"{instance.name} ({kind})")
                _places(places, instance, colour)
                _windows(windows, instance, colour)
        drawing.save(figure, path, named=True)


def _class_of(file: Path) -> str:
    """Copies of the user's own instances have none."""
    return found[0].upper() if (found := _CLASS.match(file.name)) else ""


def _counterpart(name: str, customers: int, real: Sequence[Path]) -> Path | None:
    """Of the class, the first one of the nearest size."""
    if len(real) == 1 or (real and not name):
        return real[0]

    def difference(file: Path) -> int:
        return abs(customers - 100 * int(size[1] if (size := _SIZE.search(file.name)) else 1))

    return min((file for file in real if _class_of(file) == name), key=difference, default=None)


def _places(axes: Axes, instance: Instance, colour: str) -> None:
    if instance.coordinates is None:
        axes.text(0.5, 0.5, "no coordinates", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return
    points = on_map(instance.coordinates) if instance._degrees else instance.coordinates
    x, y = points.T
    axes.scatter(x[1:], y[1:], s=min(12, 2000 / instance.customers), color=colour, linewidths=0)
    axes.scatter(x[0], y[0], s=30, color=drawing.INK, marker="s")
    axes.set_aspect("equal", adjustable="datalim")


def _windows(axes: Axes, instance: Instance, colour: str) -> None:
    """A line for each customer, in the order of the windows' middles."""
    horizon = measure(instance).horizon
    opens, closes = (
        np.clip((times[1:] - instance.ready[0]) / instance.scale, 0, horizon)
        for times in (instance.ready, instance.due)
    )
    order, width = np.argsort(opens + closes), min(2, 80 / instance.customers)
    axes.hlines(range(len(order)), opens[order], closes[order], color=colour, linewidth=width)
    axes.set(xlim=(0, horizon or 1), yticks=[], ylabel="Customers", xlabel="Time window")
