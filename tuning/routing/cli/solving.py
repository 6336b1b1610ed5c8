"""The commands `solve` and `check`."""

import inspect
import os
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

import vrptune

from ....common.errors import InputError
from ....common.files import require_not_input
from ....common.options import keywords
from ....solver import variants
from ....solver.budget import Overhead
from ....solver.read_options import ReadOptions
from ... import progress
from ...cli.flags import flag_of, with_flags
from ...options.shared import Overrides
from ..options import CompareOptions
from .listing import print_check, print_front

if TYPE_CHECKING:
    from ....solver.choosing import Choice

InstanceFile = Annotated[Path, Argument(metavar="INSTANCE", help="In any supported format.")]
Time = Annotated[str | None, flag_of(Overrides, "time")]
Work = Annotated[float | None, flag_of(Overrides, "work")]
Category = Annotated[str | None, flag_of(CompareOptions, "category")]
Pick = Annotated[
    int | None,
    Option(
        help="The solution to write or show: 1 is the shortest, -1 waits least. [default: the "
        "cheapest if costs are given; the knee for a table with degrees or clock times; else 1]"
    ),
]
CostPerKm = Annotated[float | None, Option(help="To pick the cheapest: the cost of a kilometre.")]
CostPerHour = Annotated[
    float | None, Option(help="And that of a vehicle's hour: driving, serving or waiting.")
]
Plot = Annotated[
    Path | None,
    Option(metavar="FILE", help="Draw the front, with the chosen plan or its two ends."),
]
Schedule = Annotated[
    Path | None, Option(metavar="FILE", help="Write one solution's schedule as CSV.")
]


@with_flags
def solve(
    instance: InstanceFile,
    variant: Annotated[str, Option(help=", ".join(variants.VARIANTS))] = variants.DEFAULT_VARIANT,
    category: Category = None,
    time: Time = None,
    work: Work = None,
    seed: int = 0,
    jobs: Annotated[int, Option(help="Cores, each of which spends the whole budget.")] = 1,
    out: Annotated[
        Path | None, Option("-o", "--out", metavar="FRONT.json", help="Write the front.")
    ] = None,
    plot: Plot = None,
    sol: Annotated[Path | None, Option(metavar="FILE", help="Write one solution as .sol.")] = None,
    schedule: Schedule = None,
    pick: Pick = None,
    cost_per_km: CostPerKm = None,
    cost_per_hour: CostPerHour = None,
    warm_start: Annotated[
        Path | None, Option(metavar="FRONT.json", help="Go on from this front.")
    ] = None,
    *,
    reading: ReadOptions,
    **parameters: Any,
) -> None:
    """Find the front of distance against waiting. Ctrl-C keeps the front so far."""
    from ....solver.choosing import Prices, choose
    from ....solver.solving import solve_with

    problem = vrptune.read_instance(instance, **keywords(reading))
    require_not_input((out, plot, sol, schedule), (instance, *_matrices(problem, instance)))
    require_not_input((plot, sol, schedule), [warm_start])
    require_writable(out, sol, schedule, plot=plot)
    prices = Prices.of(problem, cost_per_km, cost_per_hour)
    started = perf_counter()
    earlier = vrptune.read_front(warm_start) if warm_start else None
    overhead = Overhead(spent=perf_counter() - started, writes=out is not None)
    shown = 0.0

    def show(share: float) -> None:
        nonlocal shown
        advance(share - shown)
        shown = share

    try:
        with progress.task(problem.name, 1) as advance:
            front = solve_with(
                overhead,
                problem,
                variant=variant,
                category=category,
                parameters={name: value for name, value in parameters.items() if value is not None},
                time=time,
                work=work,
                seed=seed,
                jobs=jobs,
                warm_start=earlier,
                on_progress=show,
            )
    except vrptune.SolveInterrupted as interruption:
        if not (front := interruption.front).solutions:
            raise
    if out:
        vrptune.write_front(front, out)
    choice = choose(problem, front.solutions, pick, prices)
    if sol:
        vrptune.write_sol(choice.solution, sol)
    _hand_out(choice, pick is not None, schedule, plot)
    print_front(front, choice)
    if front.interrupted:
        raise Exit(130)


def _add_parameter_flags() -> None:
    *own, _ = inspect.signature(solve).parameters.values()
    flags = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[str | None, Option(metavar="VALUE", help=parameter.help)],
        )
        for name, parameter in variants.PARAMETERS.items()
    ]
    solve.__signature__ = inspect.Signature([*own, *flags])  # type: ignore[attr-defined]
    solve.__annotations__ = {parameter.name: parameter.annotation for parameter in (*own, *flags)}


_add_parameter_flags()


@with_flags
def check(
    instance: InstanceFile,
    solution: Annotated[Path, Argument(help="A front file or a .sol file.")],
    schedule: Schedule = None,
    plot: Plot = None,
    pick: Pick = None,
    cost_per_km: CostPerKm = None,
    cost_per_hour: CostPerHour = None,
    *,
    reading: ReadOptions,
) -> None:
    """Check feasibility and objectives, and show a schedule. Exits with 1 if anything is wrong."""
    from ....solver.checking import check_file
    from ....solver.choosing import Prices, choose

    problem, checked = check_file(instance, solution, reading)
    require_not_input((schedule, plot), (instance, solution, *_matrices(problem, instance)))
    require_writable(schedule, plot=plot)
    true = [vrptune.Solution(found.distance, found.waiting, s.routes) for s, found in checked]
    if not true:
        raise InputError(f"{solution} holds no solution")
    choice = choose(problem, true, pick, Prices.of(problem, cost_per_km, cost_per_hour))
    _hand_out(choice, pick is not None, schedule, plot)
    print_check(choice, checked, vrptune.evaluate(problem, choice.solution.routes))
    if any(result.faults for _, result in checked):
        raise Exit(1)


def _matrices(problem: "vrptune.Instance", path: Path) -> list[Path | None]:
    return [problem._options.matrix_file(name, path) for name in ("distances", "times")]


def require_writable(*files: Path | None, plot: Path | None) -> None:
    """Better refused now than after the search."""
    for path in filter(None, (*files, plot)):
        existing = next(place for place in (path, *path.absolute().parents) if place.exists())
        if (
            path.is_dir()
            or not os.access(existing, os.W_OK)
            or not (existing == path or existing.is_dir())
        ):
            raise InputError(f"cannot write the file {path}")
    if plot:
        from ...report.drawing import require_image_name

        require_image_name(plot)


def _hand_out(choice: "Choice", picked: bool, schedule: Path | None, plot: Path | None) -> None:
    if schedule:
        vrptune.write_schedule(choice.instance, choice.solution, schedule)
    if plot:
        from ....solver.choosing import has_units
        from ..front_figure import draw

        draw(choice, plot, one_plan=bool(picked or choice.reason) or has_units(choice.instance))
