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
from ..history.folder import STORE_NAME, Folder, open_folder, read_folder
from ..irace.session import RSession
from ..options.shared import Compute
from ..options.validate import ValidateOptions
from ..records.reduction import ReductionRecord
from ..records.study import AnswerRecord, StudyRecord
from ..records.tuning import Tuning
from ..space import Parameter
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

    For a study, or with `against` or `instances`, it adds `validation-2.csv` and so on, with tables by
    instance and by class and LaTeX, and overwrites nothing. All rivals meet the same instances and seeds.

    Args:
        folder: The folder of a tuning or a study. The results go into it.
        reduced: The tuning of its reduced scenario, whose best elite then runs too. Any other tuning
            is taken as a rival, as by `against`.
        target: The function that was tuned, if one was.

    Returns:
        The table of `validation-tests.csv`: a row for each pair of configurations.

    Raises:
        InputError: A folder holds no finished tuning, or a configuration does not fit the space.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.
    """
    if isinstance(options.instances, Iterator):  # they are read twice
        options = replace(options, instances=list(options.instances))
    top, place = folders_of(Path(folder))
    with open_folder(top, create=False) as outer, RSession() as session:
        if best_so_far(top):
            raise InputError(f"the study in {top} is not finished; run it to its end first")
        with nullcontext(outer) if place == top else open_folder(place, create=False) as opened:
            tuned = Tuning.read(place)
            is_own = options.against is not None or options.instances is not None
            adds = is_own or opened.read(AnswerRecord) is not None
            retuned = None if adds or reduced is None else _retuning(opened, tuned, reduced)
            if reduced is not None and not retuned:
                if options.against is not None:
                    raise InputError(f"give {reduced} as one more rival: --against {reduced}")
                options, adds = replace(options, against=reduced), True
            with open_experiments(
                opened, tuned.scenario, session, target, compute, options.instances
            ) as experiments:
                if adds:
                    validation = add_validation(experiments, tuned, options)
                else:
                    validation = run_validation(experiments, tuned, retuned, options)
        publish(outer.path)
    return validation.differences


def _retuning(folder: Folder, tuned: Tuning, path: AnyPath) -> Tuning | None:
    """The tuning there, if it is one of a reduced scenario of the folder's."""
    with read_folder(path) as other:
        if other.read(StudyRecord):
            return None
    found = Tuning.read(path)
    full, space = tuned.scenario.space, found.scenario.space
    if not space.by_name.keys() <= full.by_name.keys():
        return None
    # `reduce` may have left the whole space, and its scenario starts from the elite.
    is_written = folder.read(ReductionRecord) and tuned.elites[0] in found.scenario.initial
    is_smaller = space.free_count < full.free_count or any(
        _is_narrower(parameter, full[parameter.name]) for parameter in space.parameters
    )
    return found if is_written or is_smaller else None


def _is_narrower(parameter: Parameter, full: Parameter) -> bool:
    if not (parameter.numeric and full.numeric) or parameter.dependent or full.dependent:
        return len(parameter.domain) < len(full.domain)
    (low, high), (least, most) = (map(float, own.domain) for own in (parameter, full))
    return least <= low and high <= most and high - low < most - least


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
