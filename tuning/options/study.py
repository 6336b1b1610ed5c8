"""The options of `study`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from ...common.checks import require_whole
from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import Without, option
from .influence import InfluenceOptions
from .shared import SearchOptions
from .time_spans import seconds_in

# In a study, --seeds belongs to the preset's comparison.
StudiedNeighbours = Annotated[InfluenceOptions, Without("seeds", "values")]
METHODS = MODEL, PAPER = "model", "paper"
_MOST_EXPLAINED = 0.6


@dataclass(frozen=True, kw_only=True)
class StudyOptions(SearchOptions):
    runs: int | None = option(
        None,
        "Make at most this many runs in all. [default: 5 times the race's budget]",
        "N",
        essential=True,
    )
    method: str | None = option(
        None,
        "'model', or 'paper' for the plain protocol. [default: model, but for --preset paper]",
        "NAME",
    )
    more: int | None = option(
        None,
        "Go on with this many runs, from all stored runs that still count, also after a change of "
        "ranges, categories, rules or instances.",
        "RUNS",
        essential=True,
    )
    earlier: Mapping[str, Any] | AnyPath | None = option(
        None,
        "With --more and new parameters: the values that the earlier runs had, as for --default.",
        "VALUES",
        read_as=str,
    )
    known: Any = option(
        None,
        "Earlier runs that guide the search, and cost none of its runs: a folder of vrptune's, an irace "
        "log, or a CSV file with the parameters and a cost. The flag may be repeated. From Python also "
        "a DataFrame, a study of Optuna's, or a list.",
        "SOURCE",
        read_as=list[str],
    )
    at_most: Mapping[str, float] | Iterable[str] | None = option(
        None,
        "The answer's mean of a further measure must be at most this. The flag may be repeated; from "
        "Python give a dict.",
        "NAME=NUMBER",
        read_as=list[str],
    )
    at_least: Mapping[str, float] | Iterable[str] | None = option(
        None, "As --at-most, for a lower limit.", "NAME=NUMBER", read_as=list[str]
    )
    wall_time: float | str | None = option(
        None,
        "End within this time, report included: seconds, or as in 90m, 2h, 1d or 2:30:00.",
        "SECONDS",
        read_as=str,
        essential=True,
    )
    explain: float | None = option(
        None,
        "The share of the runs that shows which parameters matter; with 0, all seek the answer. "
        "[default: 0.25, or 0 where that could fill no boxplot]",
        "SHARE",
    )
    in_flight: int | None = option(
        None,
        "The most runs that may be under way; results depend on it, and not on --jobs. "
        "[default: 64, and one more for every 7 runs over 1,000]",
        "N",
    )
    dry_run: bool = option(False, "Only give the runs and the expected time.")

    def __post_init__(self) -> None:
        counts = {"--runs": self.runs, "--more": self.more, "--in-flight": self.in_flight}
        for flag, value in counts.items():
            require_whole(flag, 1 if value is None else value, 1)
        if self.method not in (None, *METHODS):
            raise InputError(f"--method must be {' or '.join(METHODS)}, not {self.method!r}")
        if self.explain is not None:
            if not (isinstance(self.explain, int | float) and 0 <= self.explain <= _MOST_EXPLAINED):
                raise InputError(
                    f"--explain must be from 0 to {_MOST_EXPLAINED}, not {self.explain!r}"
                )
            if self.method == PAPER:
                raise InputError(
                    "--explain does not go with --method paper, which has its own shares"
                )
        if self.known is not None and self.method == PAPER:
            raise InputError(
                "--known does not go with --method paper: irace takes no runs from outside"
            )
        if (self.at_most or self.at_least) and self.method == PAPER:
            raise InputError("a limit does not go with --method paper: irace knows only the cost")
        if self.earlier is not None and self.more is None:
            raise InputError("--earlier goes with --more")
        if self.wall_time is not None:
            seconds_in(self.wall_time)
