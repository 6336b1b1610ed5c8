"""The `vrptune` executable."""

import gc
import re
from collections.abc import Callable
from typing import Annotated

import typer

from ... import __version__
from .. import progress
from ..extension import offered
from .doctor import doctor
from .exits import run_command
from .influence import influence
from .reduce import reduce
from .report import report
from .study import STUDY_HELP, study
from .tune import tune
from .validate import validate

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
_COMMANDS: list[Callable[..., None]] = [
    study,
    tune,
    influence,
    reduce,
    validate,
    report,
    *offered("cli", "COMMANDS", ()),
    doctor,
]
for command in _COMMANDS:
    # Typer would cut the sentence at the end of the line.
    summary = re.split(r"(?<=\.)\s", command.__doc__ or "")[0]
    app.command(cls=STUDY_HELP if command is study else None, short_help=summary)(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"vrptune {__version__}")
        raise typer.Exit


@app.callback()
def _start(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """Tune a program's parameters, and show which of them matter."""
    progress.turn_on()


def main() -> None:
    try:
        run_command(app)
    finally:
        gc.freeze()  # or Python takes a quarter of a second to go through the libraries as it exits
