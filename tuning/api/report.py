"""`vrptune.report`."""

from collections.abc import Sequence
from pathlib import Path

from ...common.errors import InputError, log
from ...common.files import AnyPath
from ...common.options import with_options
from ...common.ownership import our_place
from ..analysis.unfinished import best_so_far
from ..history.folder import STORE_NAME, BusyError, images, open_folder
from ..irace.session import RSession
from ..options.shared import Overrides
from ..records.succession import REPORT_NAME
from ..report import drawing, unfinished
from ..report.html import ReportPath
from ..search.race.adopting import adopt, default_folder, find_log, is_tuning_folder, require_source
from .plot_influence import plot_influence
from .publishing import publish, publish_elsewhere, publish_unfinished


@with_options
def report(
    source: AnyPath,
    out: AnyPath | None = None,
    *,
    parameters: Sequence[str] = (),
    width: float | str | None = None,
    plain: bool = False,
    axis: str = "change",
) -> Path:
    """Redraw the tables, figures and report of a folder from its store. It makes no run.

    Args:
        source: A folder that vrptune wrote, also of a running study; or a log of stock irace.
        out: Write there, and only read `source`.
        parameters: Also draw the boxplots of these alone, as `influence-chosen.pdf`, `.svg` and `.png`.
        width: Of that figure, in inches, or "column" or "page".
        plain: In that figure, titles are the parameters' names alone.
        axis: Of that figure: "change", or "cost" for the measured cost.

    Returns:
        The path of `report.html`. A notebook shows it as the report itself.

    Raises:
        InputError: `source` is neither.
    """
    is_own = is_tuning_folder(source) or not find_log(source)
    page = _of_a_folder(Path(source), out) if is_own else _of_a_log(source, out)
    if parameters or width is not None or plain or axis != "change":
        figure = plot_influence(
            source if is_own else page.parent,
            parameters=parameters,
            width=width,
            plain=plain,
            axis=axis,
        )
        with drawing.style():
            for name in images("influence-chosen"):
                drawing.save(figure, page.with_name(name))
    return page


def _of_a_folder(source: Path, out: AnyPath | None) -> Path:
    if out is not None and Path(out).resolve() != source.resolve():
        if (Path(out) / STORE_NAME).exists():
            raise InputError(f"{out} holds results of its own; choose another folder")
        return publish_elsewhere(source, Path(out))
    if page := publish_unfinished(source, noting=False):
        return page
    if going_on := list(unfinished.lines(best_so_far(source, with_more=True))):
        log.warning(
            "--more has not ended; the report is of the earlier answer. %s", "\n".join(going_on)
        )
    try:
        with open_folder(source, create=False) as folder:
            return publish(folder.path, afresh=True)
    except BusyError:
        if not going_on:
            raise
        return ReportPath(our_place(source.absolute() / REPORT_NAME))


def _of_a_log(source: AnyPath, out: AnyPath | None) -> Path:
    require_source(source)
    with open_folder(out or default_folder(source)) as folder, RSession() as session:
        adopt(Path(source), folder, session, Overrides(), None, for_function=False)
        return publish(folder.path, afresh=True)
