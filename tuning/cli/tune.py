"""`vrptune tune`."""

from typing import Annotated

from typer import Argument

import vrptune

from ...common.options import keywords
from ..options.shared import Compute, Overrides, TuneOptions
from .flags import SCENARIO_HELP, Out, SpaceFile, with_flags
from .printing import print_answer, print_report_path, print_table


@with_flags
def tune(
    out: Out,
    scenario: Annotated[str | None, Argument(help=SCENARIO_HELP)] = None,
    space: SpaceFile = None,
    *,
    options: TuneOptions,
    overrides: Overrides,
    compute: Compute,
) -> None:
    """Race with irace. The same command again resumes."""
    given = keywords(options, overrides, compute)
    given["space"] = space
    print_table(vrptune.tune(scenario, out, **given))
    print_answer(out)
    print_report_path(out)
