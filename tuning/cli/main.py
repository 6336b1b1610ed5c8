"""The `vrptune` executable."""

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
    tune,
    influence,
    reduce,
    validate,
    study,
    report,
    *offered("cli", "COMMANDS", ()),
    doctor,
]
for command in _COMMANDS:
    app.command(cls=STUDY_HELP if command is study else None)(command)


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
    """Tune a bi-objective VRPTW solver, or any program, with irace, and study its parameters."""
    progress.turn_on()


def main() -> None:
    run_command(app)
