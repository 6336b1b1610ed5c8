"""`solve`: checks what the user asks for, runs the search and returns its front."""

from collections.abc import Callable, Iterator, Mapping

from ..common.checks import require_whole
from ..common.errors import FleetError, InputError
from . import variants
from .budget import Budget, Overhead
from .evaluation import Judge
from .front import Front, Solution
from .instance import Instance
from .reachability import dependents, require_solvable

_DEFAULT_WORK_PER_CUSTOMER = 0.03


class SolveInterrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `front` holds what was found until then."""

    def __init__(self, front: Front) -> None:
        super().__init__()
        self.front = front


def solve(
    instance: Instance,
    *,
    variant: str = variants.DEFAULT_VARIANT,
    category: str | None = None,
    parameters: Mapping[str, variants.Value] | None = None,
    time: float | str | None = None,
    work: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    warm_start: Front | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Front:
    """Find the front of distance against waiting.

    Args:
        instance: From `read_instance`, `instance_from_arrays` or `instance_from_frame`.
        variant: `anneal`, or one of the paper's eight.
        category: R or C, whose defaults the parameters have. By default judged from the positions.
        parameters: Values in place of those defaults.
        time: The budget in seconds, or `"paper"`. It covers a warm start and building the result.
        work: The budget in units, with which the same arguments give the same front. Without either
            budget, 3 units for 100 customers. Up to 12, `anneal` ends once it has proved the front.
        seed: Of the random numbers.
        jobs: Cores, each of which spends the whole budget.
        warm_start: An earlier front to go on from.
        on_progress: Called often with the share of the budget spent.

    Returns:
        The front, by increasing distance.

    Raises:
        InputError: An argument is wrong, or a customer cannot be served.
        FleetError: The search found no solution.
        SolveInterrupted: After Ctrl-C, with the front so far.

    Example:
        >>> instance = vrptune.instance_from_arrays(
        ...     coordinates=[(0, 0), (0, 5), (0, 6)], demand=[0, 1, 1], ready=[0, 0, 20],
        ...     due=[99, 5, 30], service=0, capacity=5,
        ... )
        >>> vrptune.solve(instance, work=0.01).points.tolist()
        [[12.0, 14.0], [22.0, 0.0]]
    """
    return solve_with(
        Overhead(), instance, variant=variant, category=category, parameters=parameters, time=time,
        work=work, seed=seed, jobs=jobs, warm_start=warm_start, on_progress=on_progress,
    )  # fmt: skip


def solve_with(
    overhead: Overhead,
    instance: Instance,
    *,
    variant: str,
    category: str | None,
    parameters: Mapping[str, variants.Value] | None,
    time: float | str | None,
    work: float | None,
    seed: int,
    jobs: int,
    warm_start: Front | None,
    on_progress: Callable[[float], None] | None,
) -> Front:
    """As `solve`, for a caller whose own reading and writing count against a time budget."""
    from .search import Search  # numba takes a third of a second to import

    values = variants.for_run(
        variant, category or instance.category, parameters or {}, instance.customers
    )
    default = Budget("work", max(0.5, _DEFAULT_WORK_PER_CUSTOMER * instance.customers))
    budget = Budget.of(time, work) or default
    require_whole("--seed", seed, 0)
    require_whole("--jobs", jobs, 1)
    require_solvable(instance)

    search = Search(instance, variant, values, budget, int(seed), jobs, overhead)
    if warm_start:
        search.add(_restated(instance, warm_start))
    interrupted = False
    try:
        search.run(on_progress)
    except KeyboardInterrupt:
        interrupted = True
    search.finish()
    front = Front(
        instance=instance.name,
        variant=variant,
        parameters=values,
        seed=int(seed),
        budget=budget.as_option(),
        jobs=int(jobs),
        rounding=instance.rounding,
        vehicles=instance.vehicles,
        seconds=search.clock.seconds,
        interrupted=interrupted,
        solutions=search.solutions(),
        ids=instance.ids,
        capacity=instance.capacity / instance.load_scale,
        reading=instance._options.given(),
    )
    if interrupted:
        raise SolveInterrupted(front)
    if not front.solutions:
        raise FleetError(f"{instance.name}: {_why_none(instance, search.proved)}")
    return front


def _why_none(instance: Instance, proved: bool) -> str:
    reasons = []
    found, longer = ("exists", "") if proved else ("was found", ", or search longer")
    if instance.vehicles is not None:
        reasons.append(
            f"no solution with {instance.vehicles} vehicles {found}; allow more with "
            f"--vehicles N or --vehicles unlimited{longer}"
        )
    if names := [instance.ids[site] for site in dependents(instance)]:
        reasons.append(
            f"no plan was found for the customers who can be served in time only by way of others "
            f"({', '.join(names[:5])}{', ...' * (len(names) > 5)}); widen their windows{longer}"
        )
    return ". Also, ".join(reasons)


def _restated(instance: Instance, front: Front) -> Iterator[Solution]:
    """The routes are priced anew, as the earlier front may have had another rounding."""
    judge = Judge(instance)
    for solution in front.solutions:
        distance, waiting, faults = judge.verdict(solution.routes)
        if faults:
            raise InputError(f"the warm start does not fit {instance.name}: {faults[0]}")
        yield Solution(distance, waiting, solution.routes)
