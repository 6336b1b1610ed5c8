"""`vrptune.validate`."""

from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import pandas as pd

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.unfinished import best_so_far
from ..analysis.validate.adding import add_validation
from ..analysis.validate.grid import run_validation
from ..execution.experiments import open_experiments
from ..history.folder import STORE_NAME, open_folder, read_folder
from ..irace.session import RSession
from ..options.shared import Compute
from ..options.validate import ValidateOptions
from ..records.study import AnswerRecord, StudyRecord
from ..records.tuning import Tuning
from ..targets.base import TargetFunction
from .publishing import publish


@with_options
def validate(
    folder: AnyPath,
    reduced: AnyPath | None = None,
    *,
    target: TargetFunction | None = None,
    options: ValidateOptions,
    compute: Compute,
) -> pd.DataFrame:
    """Run the default and the best elites on instances and seeds that no race saw.

    For a study, or with `against` or `instances`, it adds `validation-2.csv` and so on, with a table by
    instance and LaTeX, and overwrites nothing.

    Args:
        folder: The folder of a tuning or a study. The results go into it.
        reduced: The tuning of its reduced scenario, whose best elite then runs too.
        target: The function that was tuned, if one was.

    Returns:
        The table of `validation-tests.csv`: a row for each pair of configurations.

    Raises:
        InputError: A folder holds no finished tuning, or a configuration does not fit the space.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.
    """
    if isinstance(options.instances, Iterator):  # they are read twice
        options = replace(options, instances=list(options.instances))
    retuned = None if reduced is None else Tuning.read(reduced)
    top, place = folders_of(Path(folder))
    with open_folder(top, create=False) as outer, RSession() as session:
        if best_so_far(top):
            raise InputError(f"the study in {top} is not finished; run it to its end first")
        with nullcontext(outer) if place == top else open_folder(place, create=False) as opened:
            tuned = Tuning.read(place)
            is_own = options.against is not None or options.instances is not None
            if (adds := is_own or opened.read(AnswerRecord)) and retuned:
                raise InputError("a reduced tuning goes with no study, --against or --instances")
            with open_experiments(
                opened, tuned.scenario, session, target, compute, options.instances
            ) as experiments:
                if adds:
                    validation = add_validation(experiments, tuned, options)
                else:
                    validation = run_validation(experiments, tuned, retuned, options)
        publish(outer.path)
    return validation.differences


def folders_of(path: Path) -> tuple[Path, Path]:
    """The folder of the page and that of the tuning, which differ within a study."""
    with read_folder(path) as folder:
        study = folder.read(StudyRecord)
    if study:
        if len(names := [tunings.full for tunings in study.tunings]) != 1:
            raise InputError(f"{path} has several tunings; give one, such as {path / names[0]}")
        return path, path / names[0]
    top, name = path.parent if path.name not in ("", "..") else path / "..", path.resolve().name
    if (top / STORE_NAME).is_file():
        with read_folder(top) as folder:
            if (study := folder.read(StudyRecord)) and name in [t.full for t in study.tunings]:
                return top, path
    return path, path
