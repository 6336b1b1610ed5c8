"""Takes each scenario of a study to its answer, side by side, and then compares."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from functools import partial
from pathlib import Path

from ...common.collector import ignoring_old_objects
from ...common.errors import InputError
from .. import progress
from ..analysis.unfinished import best_so_far
from ..execution.experiments import Experiments
from ..execution.workers import Workers
from ..from_python.scenario import write_files
from ..history.folder import STORE_NAME, Folder, open_folder, read_folder
from ..history.keeping import keep_results
from ..irace.session import RSession
from ..loading import is_built_in
from ..records.influence import InfluenceRecord
from ..records.problem import ProblemRecord
from ..records.study import AnswerRecord, StudyRecord, Tunings
from ..scenario import Scenario
from ..search.race.more import as_begun
from ..targets.base import TargetFunction
from .beginning import job_of
from .driver import Driver
from .plan import Plan
from .stages.retuning import REDUCED

_COMPARISON = "comparison"
# Each scenario under way has an R process of its own. A cluster may have no worker yet.
_MOST_SIDE_BY_SIDE = 16


@ignoring_old_objects()
def run_study(
    workers: Workers, folder: Folder, plan: Plan, function: TargetFunction | None
) -> list[AnswerRecord]:
    """Return each scenario's answer, and write the study's record."""
    earlier = folder.read(StudyRecord)
    if earlier and len(plan.scenarios) == 1:
        plan = replace(plan, scenarios=[_under_its_name(folder, earlier, plan.scenarios[0])])
    names = [scenario.name for scenario in plan.scenarios]
    extensions = earlier.extensions if earlier else 0
    if not earlier or names != [tunings.full for tunings in earlier.tunings]:
        if plan.more:
            raise InputError(
                f"--more goes on from a study, and {folder.path} holds none of "
                f"{', '.join(names)}; run the command without --more first"
            )
        if earlier and not best_so_far(folder.path):
            keep_results(folder.path)
        for name in names:  # so that `report` and `history` can follow it from now on
            with open_folder(folder.path / name):
                pass
        folder.write(StudyRecord(list(map(Tunings, names))))
    with progress.whole("study", plan.estimate().runs, plan.progress) as bar:
        workers.on_run, workers.on_stored = bar.advance, bar.skip
        chain = partial(_chain, workers, folder.path, plan, function, extensions, bar)
        answers = _side_by_side(workers, chain, plan)
        if plan.comparison:
            with open_folder(folder.path / _COMPARISON) as compared:
                plan.comparison.run(workers, compared, [answer.best for answer in answers])
    tunings = [
        Tunings(name, name + REDUCED if answer.retuned else None)
        for name, answer in zip(names, answers, strict=True)
    ]
    extensions = min(len(answer.more) for answer in answers)
    folder.write(StudyRecord(tunings, _COMPARISON if plan.comparison else None, extensions))
    return answers


def _under_its_name(folder: Folder, study: StudyRecord, scenario: Scenario) -> Scenario:
    """A scenario is named after its folder or its function, and those may have been renamed.

    It is the study's if they share parameters and instances.
    """
    if is_built_in(scenario.name) or (folder.path / scenario.name / STORE_NAME).exists():
        return scenario
    digests = {scenario.target.instance(text).digest for text in scenario.instances}
    for name in (tunings.full for tunings in study.tunings):
        if (folder.path / name / STORE_NAME).exists():
            with read_folder(folder.path / name) as part:
                known = part.settings(ProblemRecord) or {}
            shared = set(known.get("parameter", ())) & set(scenario.space.names)
            if shared and digests & set(known.get("instance", {}).values()):
                return replace(scenario, name=name)
    return scenario


def _side_by_side(
    workers: Workers, chain: Callable[[Scenario], AnswerRecord], plan: Plan
) -> list[AnswerRecord]:
    """A race's batches are small, so it takes several races to keep many workers busy."""
    if (
        len(scenarios := plan.scenarios) == 1
    ):  # on the caller's thread, where Ctrl-C reaches it at once
        return [chain(scenarios[0])]
    count = max(2, workers.size // 2) if workers.size else _MOST_SIDE_BY_SIDE
    with ThreadPoolExecutor(max(count, len(plan.pool.members))) as threads:
        try:
            chains = [threads.submit(chain, scenario) for scenario in scenarios]
            for ended in as_completed(chains):
                ended.result()
        except BaseException:
            workers.stop()
            plan.pool.abandon()
            threads.shutdown(wait=False, cancel_futures=True)
            raise
    return [ended.result() for ended in chains]


def _chain(
    workers: Workers,
    root: Path,
    plan: Plan,
    function: TargetFunction | None,
    extensions: int,
    bar: progress.Bar,
    scenario: Scenario,
) -> AnswerRecord:
    """Take one scenario to its answer. `extensions` is how often the study has had `--more`."""
    with RSession() as session, open_folder(root / scenario.name, not plan.more) as folder:
        workers.on_stop(session.kill)
        ready = as_begun(folder, scenario) if plan.more else _with_total(scenario, plan)
        ready = ready.with_generated_instances(folder.path)
        experiments = Experiments(workers, folder, ready, session, function)
        job = job_of(experiments, scenario, plan, extensions)
        if scenario.from_python:
            write_files(ready, root, session)
        if isinstance(job, AnswerRecord):
            bar.skip(sum(entry.runs for entry in job.spent))
            answer = job
        else:
            answer = Driver(experiments, scenario, plan, job).run(bar)
        if scenario.name in plan.pool.members:  # others may wait, and it may have had no retuning
            plan.pool.give(scenario.name, folder.read(InfluenceRecord))
        return answer


def _with_total(scenario: Scenario, plan: Plan) -> Scenario:
    """With --runs, the validation stands in for irace's own test phase."""
    runs = plan.runs_each
    return scenario if runs is None else replace(scenario.with_budget(runs=runs), test_elites=0)
