"""The options of `study`."""

from dataclasses import dataclass
from typing import Annotated

from ...common.checks import require_whole
from ...common.errors import InputError
from ...common.options import Options, Without, option
from .influence import InfluenceOptions

# In a study, --seeds belongs to the preset's comparison.
StudiedNeighbours = Annotated[InfluenceOptions, Without("seeds", "values")]
METHODS = MODEL, PAPER = "model", "paper"


@dataclass(frozen=True, kw_only=True)
class StudyOptions(Options):
    runs: int | None = option(
        None, "Make at most this many runs in all. [default: 5 times the race's budget]", "N"
    )
    method: str | None = option(
        None,
        "'model', or 'paper' for the plain protocol. [default: model, but for --preset paper]",
        "NAME",
    )
    more: int | None = option(None, "Go on from the finished study with this many runs.", "RUNS")
    dry_run: bool = option(False, "Only give the runs and the expected time.")

    def __post_init__(self) -> None:
        for flag, value in (("--runs", self.runs), ("--more", self.more)):
            require_whole(flag, 1 if value is None else value, 1)
        if self.method not in (None, *METHODS):
            raise InputError(f"--method must be {' or '.join(METHODS)}, not {self.method!r}")
