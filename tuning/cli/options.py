"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Out = Annotated[Path, Option("-o", "--out", metavar="DIR", help="Output folder.")]
Seed = Annotated[int | None, Option(help="Seed of irace. [default: the scenario's, or 0]")]
Jobs = Annotated[int | None, Option(help="Worker processes. [default: one a core]")]
Cluster = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")]
Time = Annotated[
    str | None,
    Option(
        metavar="SECONDS",
        help="Seconds a solver run, or 'paper' for 9 N^2 / 125; for your own runner, its time limit.",
    ),
]
Work = Annotated[
    float | None,
    Option(
        metavar="UNITS", help="Work a solver run: a unit is about a second, and repeats exactly."
    ),
]
Budget = Annotated[int | None, Option(metavar="RUNS", help="Runs that irace may make.")]
Instances = Annotated[Path | None, Option(metavar="PATH", help="Tune on this file or folder.")]
Count = Annotated[int | None, Option(help="Instances to generate. [default: 20]")]
Reference = Annotated[Path | None, Option(metavar="DIR", help="Reference fronts, one an instance.")]
Vehicles = Annotated[
    str | None, Option(metavar="N|unlimited", help="Fleet size. [default: the file's]")
]
Capacity = Annotated[float | None, Option(help="Vehicle capacity. [default: the file's]")]
Rounding = Annotated[
    str | None,
    Option(help="truncate:N, nearest:N or up:N decimals, or exact. [default: truncate:1]"),
]
Category = Annotated[
    str | None,
    Option(metavar="R|C", help="Whose defaults to use. [default: judged from the positions]"),
]
Objectives = Annotated[
    int | None, Option(help="Your runner prints a front with this many objectives.")
]
Elites = Annotated[int, Option(help="Elites whose neighbours are studied.")]
Grid = Annotated[int, Option(help="Values tried of an integer or real parameter.")]


def listed(text: str | None) -> list[str]:
    return [item.strip() for item in (text or "").split(",") if item.strip()]
