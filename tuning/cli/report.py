"""`vrptune report`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import vrptune

from ...common.options import listed
from ...common.ownership import STORE_NAME
from .printing import print_answer


def report(
    source: Annotated[
        Path, Argument(metavar="DIR", help="A folder that vrptune wrote, or an irace log.")
    ],
    out: Annotated[
        Path | None,
        Option("-o", "--out", metavar="DIR", help="Write there, and only read the source."),
    ] = None,
    parameters: Annotated[
        str | None, Option(metavar="A,B", help="Also draw these parameters' boxplots alone.")
    ] = None,
    width: Annotated[
        str | None, Option(metavar="INCHES", help="Of that figure; or 'column' or 'page'.")
    ] = None,
    plain: Annotated[
        bool, Option("--plain", help="There, titles are the parameters' names alone.")
    ] = False,
    axis: Annotated[
        str, Option(help="There: 'change', or 'cost' for the measured cost.")
    ] = "change",
) -> None:
    """Redraw tables, figures and report from the store. Runs nothing."""
    path = vrptune.report(
        source, out, parameters=listed(parameters), width=width, plain=plain, axis=axis
    )
    folder = path.parent.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path.parent
    print_answer(folder if (folder / STORE_NAME).exists() else source)
    if parameters or width or plain or axis != "change":
        print(f"The chosen boxplots are {folder / 'influence-chosen.pdf'}")
    print(f"The report is {path}")
