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
    reduced: Annotated[
        Path | None, Argument(help="The tuning of its reduced scenario; any other is a rival.")
    ] = None,
    *,
    options: ValidateOptions,
    compute: Compute,
) -> None:
    """Rerun the best beside the default, your own configurations or other tunings, on fresh seeds."""
    from ..api.validate import folders_of

    vrptune.validate(folder, reduced, **keywords(options, compute))
    top, _ = folders_of(folder)
    print_answer(top)
    print_report_path(top)
