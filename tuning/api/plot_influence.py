"""`vrptune.plot_influence`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.source import is_number
from ..records.listing import run_table
from ..report import drawing
from ..report.blocks import Plot, flattened
from ..report.contents import Contents
from ..report.figures import boxplots
from ..report.pages import Parts, page_of, studied
from ..report.sheet import Sheet
from .fitting import fit_model

_POINTS_AN_INCH = 72
# In inches: the usual column of a two-column paper, and the text of a one-column one.
_WIDTHS = {"column": 3.3, "page": 6.5}
_NARROWEST, _WIDEST = 2, 50


def plot_influence(
    folder: AnyPath,
    path: AnyPath | None = None,
    *,
    figure: str = "influence",
    parameters: Sequence[str] = (),
    width: float | str | None = None,
) -> Figure:
    """Draw the boxplots of a neighbourhood study, or any other figure of a report. It makes no run.

    Args:
        folder: A folder that vrptune wrote.
        path: Also save the figure there, as .png, .svg, .pdf or .jpg.
        figure: The name of the figure's files, such as "influence-ranking", "race" or
            "model-curves". In a study, the first tuning that has it gives it.
        parameters: Draw the boxplots of these alone, in this order.
        width: Of the boxplots, in inches, or "column" (3.3) or "page" (6.5). Their text keeps its size.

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
    contents, modelled = Contents(folder), str(figure).startswith("model")
    plots = _plots(contents, modelled)
    if figure not in plots:
        cure = "; run `vrptune influence` first" * str(figure).startswith("influence")
        known = ", ".join(plots if modelled else _plots(contents, True)) or "none"
        raise InputError(f"{folder} has no figure {figure!r} (it has {known}){cure}")
    draw = plots[figure].draw
    if parameters or width is not None:
        if figure != "influence":
            raise InputError("parameters and a width apply to the boxplots alone")
        draw = _chosen_boxplots(contents, parameters, width)
    with drawing.style():
        drawn = draw().figure
        if path is not None:
            drawing.save(drawn, Path(path), named=True)
    return drawn


def _chosen_boxplots(
    contents: Contents, names: Sequence[str], width: float | str | None
) -> Callable[[], Sheet]:
    study, parameters = studied(Parts.of(contents))
    assert study
    names = [names] if isinstance(names, str) else names
    if unknown := [name for name in names if name not in study.levels]:
        raise InputError(f"{unknown[0]} was not studied; these were: {', '.join(study.levels)}")
    inches = _WIDTHS.get(str(width), width)
    if inches is not None and not (
        is_number(str(inches)) and _NARROWEST <= float(inches) <= _WIDEST
    ):
        raise InputError(
            f"a width is column, page, or {_NARROWEST} to {_WIDEST} inches, not {width!r}"
        )
    points = None if inches is None else _POINTS_AN_INCH * float(inches)
    return partial(boxplots.draw, study, parameters, only=names, width=points)


def _plots(contents: Contents, modelled: bool) -> dict[str, Plot]:
    parts = Parts.of(contents)
    plots: dict[str, Plot] = {}
    for paged in [parts, *([] if parts.is_single else map(Parts.of, parts.inner))]:
        for tuning in paged.tunings if modelled and paged.is_single else ():
            tuning.last_fit = tuning.fit or fit_model(tuning)
        sections = page_of(paged, run_table(paged.top.path)).sections.values()
        for block in flattened([block for blocks in sections for block in blocks]):
            if isinstance(block, Plot):
                plots.setdefault(Path(block.name).name, block)
    return plots
