"""`vrptune.study`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.options import with_options
from ..execution.experiments import jobs_for
from ..execution.workers import count_jobs, open_workers
from ..extension import offered
from ..history.folder import open_folder
from ..irace.session import RSession
from ..loading import load_scenario, require_known
from ..options.shared import Compute, Overrides, PresetOptions
from ..options.study import StudiedNeighbours, StudyOptions
from ..records.succession import require_no_tuning
from ..report.publishing import publish
from ..study.plan import Plan
from ..study.running import run_study
from ..targets.base import TargetFunction


@dataclass(frozen=True)
class StudyResult:
    """What `study` returns.

    Attributes:
        runs: The runs expected beforehand; 0 under a budget of time.
        seconds: The time expected beforehand; None for a target whose runs take an unknown time.
        report: The path of `report.html`; None after a dry run.
        best: The answer: the value of each active parameter, as a target function gets them. None
            after a dry run. For a preset with several tunings it is the first one's, and `best.csv`
            has them all.
    """

    runs: int
    seconds: float | None
    report: Path | None
    best: dict[str, Any] | None = None

    def _repr_html_(self) -> str | None:
        """A notebook shows the report."""
        return getattr(self.report, "_repr_html_", lambda: None)()


@with_options
def study(
    out: AnyPath,
    *,
    scenario: AnyPath | None = None,
    target: TargetFunction | None = None,
    options: StudyOptions,
    presets: PresetOptions,
    overrides: Overrides,
    neighbours: StudiedNeighbours,
    compute: Compute,
) -> StudyResult:
    """Find the best configuration, and what each parameter does. The same call again resumes.

    Args:
        out: The folder for the report, with a folder inside for each tuning.
        scenario: An irace `scenario.txt`, or a name from `list_scenarios`. Without it a preset runs,
            which ends with a comparison of variants.
        target: `target(configuration, instance, seed)`, in place of the scenario's target runner.
            It returns a cost, or a list of points to minimise.

    Returns:
        A `StudyResult`.

    Raises:
        InputError: The scenario or an option is wrong.
        VrptuneError: The target failed, or R is missing. The finished runs are kept.

    Example:
        >>> vrptune.study("unused", preset="paper", dry_run=True).runs > 50_000
        True
    """
    if scenario is None:
        if target:
            raise InputError("give target= together with scenario=")
        if (plan_preset := offered("presets", "plan_preset")) is None:
            raise InputError("there is no preset here; give a scenario")
        plan = plan_preset(presets, overrides, neighbours)
    elif any(vars(presets).values()):
        raise InputError(
            "--preset, --variants, --categories, --seeds and --benchmark do not go with a scenario"
        )
    else:
        require_known(scenario)
        with RSession() as session:
            loaded = load_scenario(scenario, None, overrides, session, target is not None)
        plan = Plan([loaded], neighbours)
    plan = replace(
        plan,
        method=options.method or plan.method,
        runs=options.more or options.runs,
        more=options.more is not None,
        keep_race=overrides.budget is not None,
    )
    estimate, jobs = plan.estimate(), jobs_for(plan.scenarios[0], compute)
    seconds = estimate.core_seconds and estimate.core_seconds / count_jobs(jobs)
    if options.dry_run:
        return StudyResult(estimate.runs, seconds, None)
    with open_folder(out, create=not plan.more) as folder:
        require_no_tuning(folder)
        with open_workers(jobs, compute.cluster) as workers:
            answers = run_study(workers, folder, plan, target)
        best = plan.scenarios[0].space.typed(answers[0].best)
        return StudyResult(estimate.runs, seconds, publish(folder.path), best)
