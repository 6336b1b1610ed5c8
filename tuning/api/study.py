"""`vrptune.study`."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...common.errors import InputError, log
from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.unfinished import best_so_far
from ..execution.experiments import default_width, jobs_for
from ..execution.workers import TimeIsUpError, Workers, count_jobs, open_workers
from ..extension import offered
from ..from_python.command import require_no_command
from ..from_python.measures import limits_of
from ..from_python.scenario import Given
from ..history.folder import STORE_NAME, Folder, open_folder, read_folder
from ..irace.session import RSession
from ..loading import scenario_of
from ..options.shared import Compute, Overrides, PresetOptions
from ..options.study import StudiedNeighbours, StudyOptions
from ..options.time_spans import seconds_in
from ..records.study import StudyRecord
from ..records.succession import require_no_tuning
from ..report.contents import Contents
from ..report.pages import Parts
from ..report.terminal import summary, unmet_limits_in
from ..study.known_runs import read_known
from ..study.plan import Plan
from ..study.side_by_side import run_study
from ..study.wall_time import Clock
from ..study.watching import Callback, EndedError
from ..targets.base import TargetFunction
from .checkpoints import checkpointing
from .noting import note_command
from .publishing import publish
from .study_result import StudyResult


@with_options
def study(
    out: AnyPath,
    *,
    scenario: AnyPath | Mapping[str, Any] | None = None,
    space: Mapping[str, Any] | AnyPath | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    callback: Callback | None = None,
    progress: bool = True,
    options: StudyOptions,
    presets: PresetOptions,
    overrides: Overrides,
    neighbours: StudiedNeighbours,
    compute: Compute,
) -> StudyResult:
    """Find the best configuration, and what each parameter does. The same call again resumes.

    After Ctrl-C or SIGTERM, `best.csv` and the report hold the best so far. Without R, or for a
    deterministic target with too few instances to race, irace's races are left out. A renamed scenario
    goes on under its old name, if it shares a parameter and an instance with the study.

    The target runs in worker processes, which get the data that your script has put into its modules,
    and it may start processes of its own. Each run finds the global generators of `random` and NumPy
    seeded with its seed, a copy of its instance, and a category that is an object as it was given.
    Under `on_error="reject"`, a study still stops if its first 30 runs all fail.

    A folder holds no Python objects but literals; others go by a name and a digest, as in
    `tanh@3fa2c19b07`. So in a new process, call `study` as before, which only checks the target, and
    then `validate` or `influence`.

    Of each source in `known`, up to 1,000 runs are used, and a file may have a million rows. A number
    may lie up to one range outside its own. Optuna's pruned and failed trials are left out.

    `wall_time` times a few runs, and plans as many as fill 70 % of the time, at most `runs` or 15,000.
    The same call resumes that plan. If the runs get slower, each stage is cut short in time for the
    later ones, and `report` draws the figures for which no time was left. A fit of the model is not
    interrupted, so leave a cluster's limit a few per cent more.

    Args:
        out: The folder for the report, with a folder inside for each tuning.
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`. With `space`, a dict of
            irace's options, such as `deterministic` or `testInstances`. With neither, a preset runs,
            which ends with a comparison of variants.
        space: The parameters by name, in place of a scenario: each a range `(low, high)`, a list of
            any values, a `Parameter`, or a distribution of Optuna's. Or a space of ConfigSpace, a `.pcs`
            file, or a parameter file of irace's. `instances` are then any values, a dict of them by
            name, or none.
        target: `target(configuration, instance, seed)`, in place of a target runner or `command`. It
            may take fewer arguments; one named `instance`, `seed` or `bound` gets that. It returns a
            cost, a list of points to minimise, or a dict with the `"cost"` and further measures.
        forbid: `forbid(configuration)` is true for those that must not run.
        callback: `callback(runs, best)` hears of each batch: its rows of `history`, and the best
            configuration so far. If it returns True, the study stops there.
        progress: Show a bar, or where there is no terminal a line now and then.

    Returns:
        A `StudyResult`.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or a scenario's file needs R. The finished runs are kept.

    Example:
        >>> def cost(configuration, instance, seed):
        ...     return (configuration["x"] - 0.3) ** 2 + (not configuration["cache"])
        >>> space = {"x": (0.0, 1.0), "cache": [True, False]}
        >>> vrptune.study("out", space=space, target=cost, runs=60, jobs=1).best["cache"]
        True
    """
    start = time.monotonic()
    if not (callback is None or callable(callback)):
        raise InputError(f"callback= must be a function of (runs, best), not {callback!r}")
    given = Given(scenario, space, forbid, options.default, target, options)
    plan = plan_of(out, given, options, presets, overrides, neighbours)
    plan = replace(plan, callback=callback, progress=progress)
    estimate, jobs = plan.estimate(), jobs_for(plan.scenarios[0], compute)
    busy = min(count_jobs(jobs), (plan.width or default_width(estimate.runs)) * len(plan.scenarios))
    core_seconds = estimate.core_seconds or _as_stored(Path(out), plan, estimate.runs)
    seconds = core_seconds and core_seconds / busy
    if options.dry_run:
        return StudyResult(estimate.runs, seconds, None)
    if options.wall_time is not None:
        plan = replace(plan, clock=Clock.started(start, seconds_in(options.wall_time)))
    with open_folder(out, create=not plan.more) as folder, _terminated_gently():
        workers = partial(open_workers, jobs, compute.remote)
        report, finished = carry_out(folder, plan, target, workers)
        return StudyResult(estimate.runs, seconds, report, best_in(folder.path), finished)


def carry_out(
    folder: Folder,
    plan: Plan,
    target: TargetFunction | None,
    with_workers: Callable[[], AbstractContextManager[Workers]],
) -> tuple[Path, bool]:
    """Returns the report, and whether the study came to its end."""
    require_no_tuning(folder)
    if not folder.read(StudyRecord):  # for the page of a study that is killed
        note_command(folder)
    try:
        with checkpointing(folder.path), with_workers() as workers:
            workers.deadline = plan.clock.at(1) if plan.clock else math.inf
            run_study(workers, folder, plan, target)
        finished = True
    except (KeyboardInterrupt, EndedError, TimeIsUpError) as ending:
        finished = False
        if isinstance(ending, KeyboardInterrupt):
            _leave_the_best(folder.path)
            raise
        if isinstance(ending, TimeIsUpError):
            log.warning("the time is up before any validation; the same call goes on")
    deadline = plan.clock.last_figure if plan.clock else math.inf
    report = publish(folder.path, deadline=deadline)
    for unmet in unmet_limits_in(folder.path) if plan.scenarios[0].limits else ():
        log.warning("%s", unmet)
    return report, finished


def plan_of(
    out: AnyPath,
    given: Given,
    options: StudyOptions,
    presets: PresetOptions,
    overrides: Overrides,
    neighbours: StudiedNeighbours,
) -> Plan:
    if given.scenario is None and given.space is None:
        plan = _of_a_preset(given, options, presets, overrides, neighbours)
    elif any(vars(presets).values()):
        raise InputError(
            "--preset, --variants, --categories, --seeds and --benchmark do not go with a scenario"
        )
    else:
        with RSession() as session:
            scenario = scenario_of(given, overrides, session, Path(out))
        limits = limits_of(options.at_most, options.at_least)
        plan = Plan([scenario.with_limits(limits)], neighbours)
    first = plan.scenarios[0]
    return replace(
        plan,
        method=options.method or plan.method,
        runs=options.more or options.runs,
        more=options.more is not None,
        keep_race=overrides.budget is not None,
        explain=options.explain,
        width=options.in_flight,
        earlier=options.earlier,
        known=read_known(options.known, first.space, Path(out), first.target.maximize),
    )


def _of_a_preset(
    given: Given,
    options: StudyOptions,
    presets: PresetOptions,
    overrides: Overrides,
    neighbours: StudiedNeighbours,
) -> Plan:
    if given.target:
        raise InputError("give target= together with space= or scenario=")
    require_no_command(given.options)
    of_a_scenario = given.forbid, given.default, options.start, options.known, options.wall_time
    if any(value is not None for value in (*of_a_scenario, options.at_most, options.at_least)):
        raise InputError(
            "--default, --start, --known, --wall-time, limits and forbid= go with a scenario, not a "
            "preset"
        )
    if (plan_preset := offered("presets", "plan_preset")) is None:
        raise InputError("there is no preset here; give a scenario")
    return plan_preset(presets, overrides, neighbours)


def _as_stored(out: Path, plan: Plan, runs: int) -> float | None:
    """The seconds that so many runs would take, going by those that the folder has."""
    if not (runs and (path := out / plan.scenarios[0].name / STORE_NAME).is_file()):
        return None
    with read_folder(path.parent) as folder:
        seconds = folder.store.mean_seconds()
    return seconds and seconds * runs


def best_in(path: Path) -> dict[str, Any] | None:
    for own in best_so_far(path)[:1]:
        return own.scenario.space.typed(own.leaders[0].configuration) if own.leaders else None
    for answer in Parts.of(Contents(path)).answers[:1]:
        return answer.tuned.scenario.space.typed(answer.configuration)
    return None


def _leave_the_best(path: Path) -> None:
    if best_so_far(path):
        report = publish(path)
        log.warning("stopped. %s\nThe report is %s", "\n".join(summary(path)), report)
    elif best_so_far(path, with_more=True):
        log.warning("stopped. The earlier answer stands, and the same --more goes on")


class _Terminated(KeyboardInterrupt):
    pass


@contextmanager
def _terminated_gently() -> Iterator[None]:
    """A SIGTERM that would end the caller still does, but only once the best so far is written."""

    def stop(*_: object) -> None:
        raise _Terminated

    is_ours = threading.current_thread() is threading.main_thread()
    if not (is_ours and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL):
        yield
        return
    signal.signal(signal.SIGTERM, stop)
    try:
        yield
    except _Terminated:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.raise_signal(signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
