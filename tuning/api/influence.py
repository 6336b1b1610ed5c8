"""`vrptune.influence`."""

import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, nullcontext
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import InputError, VrptuneError, log
from ...common.files import AnyPath
from ...common.options import with_options
from ..analysis.influence.command import study_elites
from ..analysis.influence.findings import Influence
from ..analysis.influence.forecast import Forecast, forecast
from ..execution.experiments import jobs_for, open_experiments
from ..execution.workers import count_jobs
from ..from_python.scenario import Given
from ..history.folder import Folder, open_folder, read_folder
from ..history.measure import HYPERVOLUME
from ..irace.session import RSession
from ..loading import is_built_in, overridden, scenario_of
from ..options.influence import (
    InfluenceBudget,
    InfluenceOptions,
    InfluenceOverrides,
    InfluenceScope,
)
from ..options.shared import Compute, Overrides
from ..records.study import StudyRecord, Tunings
from ..records.succession import require_no_tuning
from ..records.tuning import Tuning
from ..report.contents import Contents, combined_influence
from ..search.race.adopting import adopt, default_folder, find_log, is_tuning_folder, require_source
from ..targets.base import TargetFunction
from .publishing import publish


@with_options
def influence(
    source: AnyPath | Sequence[AnyPath] | None = None,
    out: AnyPath | None = None,
    *,
    scenario: AnyPath | Mapping[str, Any] | None = None,
    space: Mapping[str, Any] | None = None,
    target: TargetFunction | None = None,
    forbid: Callable[[dict[str, Any]], object] | None = None,
    scope: InfluenceScope,
    options: InfluenceOptions,
    budget: InfluenceBudget,
    overrides: InfluenceOverrides,
    compute: Compute,
) -> pd.DataFrame:
    """Measure every one-parameter change of the best elites, or of any configuration, and draw boxplots.

    With `around`, `parameters` or `measure`, what a folder has measured before stays in its tables and
    figures.

    Args:
        source: A tuning folder, which is studied in place; a study's folder, whose verdicts on its
            answer get sharper; an irace log; a scenario's name, for the paper's elite; or several of
            these. With `around`, also an irace `scenario.txt`.
        out: Where all but a folder is studied, and where several sources are drawn side by side.
        scenario: With a log: a scenario that says where its runner and instances now are. With
            `space`, a dict of irace's options.
        space: With `around`: the parameters by name, as in `study`, in place of a source. It needs no R.
        target: The function that was tuned, or that is to be studied.
        forbid: With `space`: `forbid(configuration)` is true for those that must not run.

    Returns:
        The table of `effects.csv`: a row for each neighbour, with its change and its verdict.
        With `measure`, they are of that measure, as in `measure-effects.csv`.
        A dry run gives a row for each source instead: its `neighbours`, the most `runs`, the runs of
        a `first_look` at every parameter, and the `seconds` expected, or NaN if they are unknown.

    Raises:
        InputError: A source holds no finished tuning, an option is wrong, or `runs` is too few.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> effects = vrptune.influence("fbd2-R-reduced", "paper", count=1, work=0.001, seeds=1)
        >>> effects.loc[effects["parameter"] == "granularity", "value"].tolist()
        ['25', '50']
    """
    if isinstance(source, Sequence) and not isinstance(source, str) and len(source) == 1:
        (source,) = source
    if space is not None or _is_bare_scenario(source, scope):
        if space is not None and source is not None:
            if out is not None or not isinstance(source, str | PathLike):
                raise InputError("give either a source or space=, not both")
            source, out = None, source
        if source is not None and scenario is not None:
            raise InputError("--scenario goes only with an irace log")
        given = Given(source or scenario, space, forbid, None, target)
        return _around(given, out, scope, options, budget, overrides, compute)
    if source is None or isinstance(scenario, Mapping) or forbid is not None:
        raise InputError("a dict as scenario=, and forbid=, go with space= and around=")
    if overrides.reference is not None or overrides.objectives is not None:
        raise InputError("--reference and --objectives go only with a scenario and --around")
    sources = [source] if isinstance(source, str | PathLike) else list(source)
    for origin in sources:
        require_source(origin)
    tops = folders_for(sources, out)
    pairs = [
        pair for origin, top in zip(sources, tops, strict=True) for pair in _tunings(origin, top)
    ]
    sources, places = [origin for origin, _ in pairs], [place for _, place in pairs]
    if budget.dry_run:
        alike = scenario, target, scope, options, budget, overrides, compute
        return pd.DataFrame([_dry_run(origin, *alike) for origin in sources])
    for origin, place in pairs:
        tuned_here, page = _is_tuned_here(origin, scenario), _page_of(place)
        with ExitStack() as locks, RSession() as session:
            locks.enter_context(open_folder(page) if page != place else nullcontext())
            folder = (own_lock := locks.enter_context(ExitStack())).enter_context(
                open_folder(place)
            )
            tuned = _tuning(origin, tuned_here, folder, session, overrides, scenario, target)
            try:
                with open_experiments(
                    folder, tuned.scenario, session, target, compute
                ) as experiments:
                    study_elites(experiments, tuned, options, budget.runs, scope)
            except VrptuneError:
                if not tuned_here:
                    log.warning("the elites and the race are in %s", publish(folder.path))
                raise
            if page != place:
                own_lock.close()
            publish(page.absolute())
    studied = list(map(Contents, places))
    study = studied[0].influence if len(places) == 1 else combined_influence(studied)
    if study is None:
        raise InputError("tunings of different measures cannot be drawn side by side")
    if out is not None and [top.resolve() for top in tops] != [Path(out).resolve()]:
        with open_folder(out) as folder:
            require_no_tuning(folder)
            parts = [os.path.relpath(place.resolve(), folder.path.resolve()) for place in places]
            folder.write(StudyRecord(list(map(Tunings, parts))))
            publish(folder.path)
    return _effects(study, scope)


def _effects(study: Influence, scope: InfluenceScope) -> pd.DataFrame:
    if scope.measure and scope.measure not in study.further:
        raise InputError(f"--measure: no run of a neighbour gave {scope.measure}")
    return (study.further[scope.measure] if scope.measure else study).effects


def _is_bare_scenario(source: object, scope: InfluenceScope) -> bool:
    """Whether it has no tuning, so that only `around` says what to study."""
    if source is None:
        return True
    if not isinstance(source, str | PathLike):
        return False
    if is_built_in(source):
        return scope.around is not None
    if Path(source).suffix == ".txt":
        return True
    is_tuned = is_tuning_folder(source) or find_log(source)
    return not is_tuned and (Path(source) / "scenario.txt").is_file()


def _around(
    given: Given,
    out: AnyPath | None,
    scope: InfluenceScope,
    options: InfluenceOptions,
    budget: InfluenceBudget,
    overrides: Overrides,
    compute: Compute,
) -> pd.DataFrame:
    """`influence` on a scenario that nothing has tuned."""
    if given.space is None and given.scenario is None:
        raise InputError("give a source, such as a tuning's folder, or else space= and around=")
    if scope.around is None:
        raise InputError(
            "a scenario has no elites yet: name a configuration with --around, or run "
            "`vrptune tune` first"
        )
    if out is None and given.space is not None and not budget.dry_run:
        raise InputError("give out=, the folder for the results")
    with ExitStack() as stack, RSession() as session:
        loaded = scenario_of(given, overrides, session)
        loaded.require_a_choice()
        place = stack.enter_context(tempfile.TemporaryDirectory()) if budget.dry_run else out
        folder = stack.enter_context(open_folder(place or default_folder(given.scenario)))
        loaded = loaded.with_generated_instances(folder.path)
        is_scored = loaded.target.pilot(loaded.target.instance(loaded.instances[0]))
        tuned = Tuning(loaded, [], None, HYPERVOLUME if is_scored else loaded.measure, "published")
        if budget.dry_run:
            found = forecast(folder, tuned, session, given.target, options, budget.runs, scope)
            return pd.DataFrame(
                [_forecast_row(given.scenario or loaded.name, found, tuned, compute)]
            )
        with open_experiments(folder, loaded, session, given.target, compute) as experiments:
            study_elites(experiments, tuned, options, budget.runs, scope)
        publish(folder.path)
    study = Contents(folder.path).influence
    assert study
    return _effects(study, scope)


def folders_for(sources: Sequence[AnyPath], out: AnyPath | None) -> list[Path]:
    """Where each source is studied."""
    if len(sources) != 1 and out is None:
        raise InputError("give -o DIR for the figures of several tunings side by side")
    places = []
    for source in sources:
        if is_tuning_folder(source):
            places.append(Path(source))
        elif out is None:
            places.append(default_folder(source))
        else:
            places.append(Path(out) if len(sources) == 1 else Path(out) / Path(source).stem)
    if len({place.absolute() for place in places}) < len(places):
        raise InputError("two of the sources have the same name")
    return places


def tunings_in(place: Path) -> list[Path]:
    """Those of a study, or else the folder itself."""
    if not is_tuning_folder(place):
        return [place]
    with read_folder(place) as folder:
        study = folder.read(StudyRecord)
    return [place / tunings.full for tunings in study.tunings] if study else [place]


def _tunings(origin: AnyPath, place: Path) -> list[tuple[AnyPath, Path]]:
    return [(origin if own == place else own, own) for own in tunings_in(place)]


def _page_of(place: Path) -> Path:
    """A tuning within a study is told of on the study's page."""
    parent = place.resolve().parent
    return parent if place.resolve() in tunings_in(parent) else place


def _dry_run(
    origin: AnyPath,
    scenario: AnyPath | None,
    target: TargetFunction | None,
    scope: InfluenceScope,
    options: InfluenceOptions,
    budget: InfluenceBudget,
    overrides: Overrides,
    compute: Compute,
) -> dict[str, object]:
    with ExitStack() as stack, RSession() as session:
        if tuned_here := _is_tuned_here(origin, scenario):
            folder = stack.enter_context(read_folder(origin))
        else:
            scratch = stack.enter_context(tempfile.TemporaryDirectory())
            folder = stack.enter_context(open_folder(scratch))
        tuned = _tuning(origin, tuned_here, folder, session, overrides, scenario, target)
        found = forecast(folder, tuned, session, target, options, budget.runs, scope)
    return _forecast_row(origin, found, tuned, compute)


def _forecast_row(
    origin: AnyPath, found: Forecast, tuned: Tuning, compute: Compute
) -> dict[str, object]:
    jobs = count_jobs(jobs_for(tuned.scenario, compute))
    return {
        "source": str(origin),
        "neighbours": found.neighbours,
        "runs": found.runs,
        "first_look": found.first_look,
        "seconds": float("nan") if found.core_seconds is None else found.core_seconds / jobs,
    }


def _is_tuned_here(origin: AnyPath, scenario: AnyPath | None) -> bool:
    """With --scenario, a folder around a stock log is read anew from that log."""
    return is_tuning_folder(origin) and not (scenario and find_log(origin))


def _tuning(
    origin: AnyPath,
    tuned_here: bool,
    folder: Folder,
    session: RSession,
    overrides: Overrides,
    scenario: AnyPath | None,
    target: TargetFunction | None,
) -> Tuning:
    if not tuned_here:
        return adopt(origin, folder, session, overrides, scenario, target is not None)
    if scenario:
        raise InputError("--scenario does not apply to a tuning folder")
    tuned = Tuning.read(origin)
    return replace(tuned, scenario=overridden(tuned.scenario, overrides))
