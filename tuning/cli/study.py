"""`vrptune study`."""

import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import vrptune

from ...common.errors import InputError
from ...common.options import keywords
from ..options.shared import Compute, Overrides, PresetOptions
from ..options.study import StudiedNeighbours, StudyOptions
from ..options.time_spans import seconds_in
from ..progress import duration
from .flags import SCENARIO_HELP, SpaceFile, in_panels, with_flags
from .printing import print_answer

STUDY_HELP = in_panels(
    {
        "Options": "--out --runs --wall-time --jobs --default --instances --seed --dry-run",
        "The goal": "--maximize --goal --at-most --at-least",
        "A command": "--space --command --cost --measure --exit-codes --penalty",
        "Going on": "--more --earlier --target-version",
        "Your target": "--time --on-error --objectives --reference",
        "The search": "--start --known --method --budget --in-flight --stock-ordinals",
        "A cluster": "--cluster --queue --worker-time",
        "What matters": "--explain --elites --grid --tolerance --classes",
        "Presets": "--preset --variants --categories --seeds --benchmark",
    },
    "The built-in solver and its instances",
)


@with_flags
def study(
    scenario: Annotated[
        str | None, Argument(help=f"{SCENARIO_HELP} Without it or --space, a preset runs.")
    ] = None,
    out: Annotated[Path | None, Option("-o", "--out", metavar="DIR", help="Output folder.")] = None,
    space: SpaceFile = None,
    *,
    options: StudyOptions,
    presets: PresetOptions,
    overrides: Overrides,
    neighbours: StudiedNeighbours,
    compute: Compute,
) -> None:
    """Find the best configuration, measure its gain, and show which parameters matter."""
    if out is None and not options.dry_run:
        raise InputError("give -o DIR for the results")
    began = time.monotonic()
    given = keywords(options, presets, overrides, neighbours, compute)
    given["space"] = space
    run = vrptune.study  # which imports the libraries, and that takes seconds
    if options.wall_time is not None:
        # Not the age of the process, which a shell may have used for its earlier commands.
        left = seconds_in(options.wall_time) - (time.monotonic() - began)
        given["wall_time"] = max(1, round(left, 3))
    result = run(out or Path(), scenario=scenario, **given)
    if result.report is None:
        expected = "unknown: it is your program's"
        if result.seconds is not None:
            expected = duration(result.seconds)
        elif result.runs:
            expected += f"; with N workers, about {result.runs}/N times that of one run"
        runs = f"About {result.runs} runs. " if result.runs else ""
        print(f"{runs}Expected time: {expected}")
        return
    print_answer(result.report.parent)
    print(f"The report is {result.report}")
