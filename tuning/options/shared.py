"""The options that several stages share. A stage's own are in its folder."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...common.checks import require_whole
from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import Options, keywords, option
from ..extension import offered
from .time_spans import seconds_in

if TYPE_CHECKING:
    from ..routing.options import SolverOptions as _BuiltInOptions
else:
    _BuiltInOptions = offered("options", "SolverOptions", Options)
PresetOptions: Any = offered("options", "PresetOptions", Options)
SLURM_WORKERS = 16
_OF_THE_SCENARIO = (
    "budget",
    "instances",
    "seed",
    "reference",
    "target_version",
    "stock_ordinals",
    "goal",
)


@dataclass(frozen=True, kw_only=True)
class Overrides(_BuiltInOptions):
    """What takes the place of a scenario's own settings. None leaves the scenario's."""

    budget: int | None = option(None, "Runs that irace may make.", "RUNS")
    instances: AnyPath | Iterable[Any] | None = option(
        None,
        "Tune on this file or folder; from Python, also on a list.",
        "PATH",
        read_as=Path,
        essential=True,
    )
    seed: int | None = option(None, "Gives every seed. [default: the scenario's, or 0]")
    goal: str | None = option(
        None,
        "'mean' for the plain mean cost, or 'balanced' for instances that count alike whatever their "
        "scale. [default: balanced under irace's F-test, else mean]",
        "NAME",
    )
    maximize: bool = option(
        False, "The target gives a score, and higher is better.", essential=True
    )
    time: float | str | None = option(
        None,
        "Your target's time limit for a run; for our solver, its seconds, or 'paper' for 9 N^2 / 125.",
        "SECONDS",
        read_as=str,
        essential=True,
    )
    reference: AnyPath | None = option(
        None, "Reference fronts, one an instance.", "DIR", read_as=Path
    )
    objectives: int | None = option(None, "Your runner prints a front with this many objectives.")
    on_error: str | None = option(
        None,
        "'reject' to reject a configuration whose run crashes or gives NaN, and go on. [default: stop]",
        "NAME",
    )
    target_version: str | None = option(
        None,
        "Your name for this version of your target: stored runs are reused while it stays the same. "
        "[default: told from its code and files]",
        "NAME",
    )
    stock_ordinals: bool = option(False, "Leave irace 4's faulty sampling of ordinals as it is.")

    def of_the_target(self) -> dict[str, Any]:
        given = keywords(replace(self, instances=None))  # an array cannot be compared with None
        return {name: value for name, value in given.items() if name not in _OF_THE_SCENARIO}


@dataclass(frozen=True)
class SlurmJobs:
    """The jobs that `--cluster slurm` submits, one for each worker."""

    queue: str | None
    minutes: int


@dataclass(frozen=True, kw_only=True)
class Compute(Options):
    """Where the runs are made."""

    jobs: int | None = option(
        None,
        f"Workers. [default: one a core, or {SLURM_WORKERS} with --cluster slurm]",
        essential=True,
    )
    cluster: str | None = option(
        None, "'slurm' to run on workers in Slurm jobs, or a Dask scheduler's address.", "WHERE"
    )
    queue: str | None = option(
        None, "With --cluster slurm: the partition. [default: Slurm's]", "NAME"
    )
    worker_time: float | str | None = option(
        None,
        "With --cluster slurm: each job's time limit, as in 90m, 4h or 2:30:00. A job that ends is "
        "replaced. [default: 1h]",
        "TIME",
        read_as=str,
    )

    def __post_init__(self) -> None:
        if not isinstance(self.cluster, str | None):
            raise InputError(f"cluster= must be 'slurm' or an address, not {self.cluster!r}")
        of_slurm = self.queue is not None or self.worker_time is not None
        if not isinstance(self.remote, SlurmJobs) and of_slurm:
            raise InputError("--queue and --worker-time go with --cluster slurm")
        # It is written into a job script.
        if self.queue is not None and not re.fullmatch(r"\w[\w.,+-]*", str(self.queue)):
            raise InputError(
                f"--queue must name a partition that `sinfo` lists, not {self.queue!r}"
            )

    @property
    def remote(self) -> SlurmJobs | str | None:
        """The jobs to submit, a scheduler's address, or None for this machine."""
        if (self.cluster or "").lower() != "slurm":
            return self.cluster
        seconds = seconds_in(
            "1h" if self.worker_time is None else self.worker_time, "--worker-time"
        )
        if seconds < 60:
            raise InputError(
                f"--worker-time {self.worker_time} is under a minute; give a unit, as in 30m or 4h"
            )
        return SlurmJobs(self.queue, math.ceil(seconds / 60))


@dataclass(frozen=True, kw_only=True)
class SearchOptions(Options):
    """What `tune` and `study` share."""

    default: Mapping[str, Any] | AnyPath | None = option(
        None,
        "The configuration to start from and to beat: name=value,name=value, a configurations file "
        "of irace's, or from Python a dict. [default: the scenario's first, or the space's middle]",
        "VALUES",
        read_as=str,
        essential=True,
    )
    start: Iterable[Mapping[str, Any] | AnyPath] | AnyPath | None = option(
        None,
        "Configurations to try early, each as for --default; a file may hold several. Repeat the flag, "
        "or from Python give a list.",
        "VALUES",
        read_as=list[str],
    )
    command: str | None = option(
        None,
        "With --space: the program's command line, with {instance}, {seed}, {bound}, {NAME} for a "
        "parameter, and {parameters} for all others with their switches. It runs without a shell.",
        "LINE",
        essential=True,
    )
    cost: str | None = option(
        None,
        "A regular expression whose last match in the command's output has the cost, in its first "
        "group; or 'time' for its running time. [default: the output's last line]",
        "PATTERN",
        essential=True,
    )
    measure: Mapping[str, str] | Iterable[str] | None = option(
        None,
        "A further measure of the command's, read as for --cost. The flag may be repeated; from Python "
        "give a dict.",
        "NAME=PATTERN",
        read_as=list[str],
    )
    exit_codes: Iterable[int] | str | None = option(
        None, "The command's ordinary exit codes besides 0, as in 10,20.", "CODES", read_as=str
    )
    penalty: float | None = option(
        None,
        "A command that passes --time costs this many times that limit. [default: 10 for --cost time; "
        "otherwise it is rejected]",
        "FACTOR",
    )


@dataclass(frozen=True, kw_only=True)
class TuneOptions(SearchOptions):
    runs: int | None = option(None, "As --budget, with fewer iterations if it is small.", "N")
    more: int | None = option(None, "Go on from the finished tuning with this many runs.", "RUNS")

    def __post_init__(self) -> None:
        for flag, value in (("--runs", self.runs), ("--more", self.more)):
            require_whole(flag, 1 if value is None else value, 1)
