"""`vrptune.report`."""

from pathlib import Path

from ...common.errors import InputError
from ...common.files import AnyPath
from ..history.folder import open_folder
from ..irace.session import RSession
from ..options.shared import Overrides
from ..report.publishing import publish
from ..search.race.adopting import adopt, default_folder, find_log, is_tuning_folder, require_source


def report(source: AnyPath, out: AnyPath | None = None) -> Path:
    """Redraw the tables, figures and report of a folder from its store. It makes no run.

    Args:
        source: A folder that vrptune wrote, or a log of stock irace.
        out: For a log: the folder for its elites and its race.

    Returns:
        The path of `report.html`. A notebook shows it as the report itself.

    Raises:
        InputError: `source` is neither.
    """
    if is_tuning_folder(source) or not find_log(source):
        if out is not None:
            raise InputError("a folder's report is drawn in place; -o is for an irace log")
        with open_folder(source, create=False) as folder:
            return publish(folder.path, afresh=True)
    require_source(source)
    with open_folder(out or default_folder(source)) as folder, RSession() as session:
        adopt(Path(source), folder, session, Overrides(), None, for_function=False)
        return publish(folder.path, afresh=True)
