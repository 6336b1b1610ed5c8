"""`vrptune.plot_influence`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.source import is_number
from ..analysis.influence.findings import Influence
from ..records.listing import run_table
from ..report import drawing
from ..report.blocks import Plot
from ..report.contents import Contents, studied
from ..report.figures import boxplots, paper
from ..report.figures.boxplots import Look
from ..report.labels import keeping_apart
from ..report.pages import Parts, page_of
from ..report.plotting import figure_of
from .fitting import fit_course, fit_model

_POINTS_AN_INCH = 72
# In inches: the usual column of a two-column paper, and the text of a one-column one.
_WIDTHS = {"column": 3.3, "page": 6.5}
_NARROWEST, _WIDEST = 2, 50
_AXES = "change", "cost"
_BOXPLOTS = {
    "influence": boxplots.draw,
    "influence-overview": paper.draw_overview,
    "influence-values": paper.draw_values,
}


def plot_influence(
    folder: AnyPath,
    path: AnyPath | None = None,
    *,
    figure: str = "influence",
    parameters: Sequence[str] = (),
    width: float | str | None = None,
    plain: bool = False,
    axis: str = "change",
) -> Figure:
    """Draw the boxplots of a neighbourhood study, or any other figure of a report. It makes no run.

    Args:
        folder: A folder that vrptune wrote.
        path: Also save the figure there, as .png, .svg, .pdf or .jpg.
        figure: The name of the figure's files, such as "influence-ranking", "race" or
            "model-curves". In a study, the first tuning that has it gives it.
        parameters: Draw the boxplots of these alone, in this order. Like `width`, it also applies
            to the paper's Figures 1 and 2, "influence-overview" and "influence-values".
        width: Of the boxplots, in inches, or "column" (3.3) or "page" (6.5). Their text keeps its size.
        plain: Give the boxplots the parameters' names alone for titles.
        axis: "change" for each run against the unchanged configuration, or "cost" as measured.

    Returns:
        A matplotlib `Figure`, with an `Axes` for each panel.

    Raises:
        InputError: The folder has no such figure or parameter, or `path` has another ending.

    Example:
        >>> _ = vrptune.influence("fbd2-R-reduced", "drawn", count=1, work=0.001, seeds=1)
        >>> vrptune.plot_influence("drawn", "boxplots.pdf").axes[0].get_ylabel()
        'change in uHV'
    """
    if path is not None:
        drawing.require_image_name(Path(path))
    parts = Parts.of(Contents(folder))
    plots = _plots(parts, modelled=str(figure).startswith(("model", "progress")))
    if figure not in plots:
        cure = "; run `vrptune influence` first" * str(figure).startswith("influence")
        known = ", ".join(_plots(parts, modelled=True)) or "none"
        raise InputError(f"{folder} has no figure {figure!r} (it has {known}){cure}")
    if axis not in _AXES:
        raise InputError(f"the axis is {' or '.join(_AXES)}, not {axis!r}")
    draw = plots[figure].draw
    if parameters or width is not None or plain or axis != "change":
        if figure not in _BOXPLOTS or not (study := studied(parts.tunings)):
            raise InputError(f"parameters, width, plain and axis apply to {', '.join(_BOXPLOTS)}")
        look = Look(_among(study, parameters), _points(width), plain, axis == "cost")
        draw = partial(_BOXPLOTS[figure], study, look)
    with drawing.style(), keeping_apart(parts.values):
        drawn = figure_of(draw())
        if path is not None:
            drawing.save(drawn, Path(path), named=True)
    return drawn


def _among(study: Influence, names: Sequence[str]) -> Sequence[str]:
    names = [names] if isinstance(names, str) else names
    if unknown := [name for name in names if name not in study.levels]:
        raise InputError(f"{unknown[0]} was not studied; these were: {', '.join(study.levels)}")
    return names


def _points(width: float | str | None) -> float | None:
    if width is None:
        return None
    inches = str(_WIDTHS.get(str(width), width))
    if not (is_number(inches) and _NARROWEST <= float(inches) <= _WIDEST):
        widths = f"column, page, or {_NARROWEST} to {_WIDEST} inches"
        raise InputError(f"a width is {widths}, not {width!r}")
    return _POINTS_AN_INCH * float(inches)


def _plots(parts: Parts, modelled: bool) -> dict[str, Plot]:
    """Fitting the model takes time, so its figures are among them only if `modelled`."""
    plots: dict[str, Plot] = {}
    for paged in [parts, *([] if parts.is_single else map(Parts.of, parts.inner))]:
        for tuning in paged.tunings if modelled and paged.is_single else ():
            tuning.last_fit = tuning.fit or fit_model(tuning)
            tuning.last_course = tuning.best_by_run or fit_course(tuning)
        for block in page_of(paged, run_table(paged.top.path)).blocks:
            if isinstance(block, Plot):
                plots.setdefault(Path(block.name).name, block)
    return plots
