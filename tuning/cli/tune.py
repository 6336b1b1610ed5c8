"""`vrptune tune`."""

from typing import Annotated

from typer import Argument

import vrptune

from ...common.options import keywords
from ..options.shared import Compute, Overrides, TuneOptions
from .flags import SCENARIO_HELP, Out, with_flags
from .printing import print_answer, print_report_path, print_table


@with_flags
def tune(
    scenario: Annotated[str, Argument(help=SCENARIO_HELP)],
    out: Out,
    *,
    options: TuneOptions,
    overrides: Overrides,
    compute: Compute,
) -> None:
    """Race with irace. The same command again resumes."""
    print_table(vrptune.tune(scenario, out, **keywords(options, overrides, compute)))
    print_answer(out)
    print_report_path(out)
