"""`vrptune validate`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import vrptune

from ...common.options import keywords
from ..options.shared import Compute
from ..options.validate import ValidateOptions
from .flags import TuningFolder, with_flags
from .printing import print_answer, print_report_path


@with_flags
def validate(
    folder: TuningFolder,
    reduced: Annotated[Path | None, Argument(help="The tuning of its reduced scenario.")] = None,
    *,
    options: ValidateOptions,
    compute: Compute,
) -> None:
    """Rerun the default and the best elites on fresh instances and seeds."""
    vrptune.validate(folder, reduced, **keywords(options, compute))
    print_answer(folder)
    print_report_path(folder)
