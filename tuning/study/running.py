"""Takes each scenario of a study to its answer, side by side, and then compares."""

from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace
from pathlib import Path

from ...common.errors import InputError
from .. import progress
from ..execution.experiments import Experiments
from ..execution.workers import Workers
from ..history.folder import Folder, open_folder
from ..irace.session import RSession
from ..records.study import AnswerRecord, StudyRecord, Tunings
from ..scenario import Scenario
from ..search.race.more import as_raced
from ..targets.base import TargetFunction
from .answering import extend_answer, find_answer
from .plan import Plan
from .retuning import REDUCED

_COMPARISON = "comparison"


def run_study(
    workers: Workers, folder: Folder, plan: Plan, function: TargetFunction | None
) -> list[AnswerRecord]:
    """Return each scenario's answer, and write the study's record."""
    earlier = folder.read(StudyRecord)
    names = [scenario.name for scenario in plan.scenarios]
    if plan.more and (not earlier or names != [tunings.full for tunings in earlier.tunings]):
        raise InputError(
            f"--more goes on from a finished study, and {folder.path} holds none of "
            f"{', '.join(names)}; run the command without --more first"
        )
    extensions = earlier.extensions if earlier else 0
    with progress.task("study", plan.estimate().runs) as workers.on_run:
        answers = _run(workers, folder.path, plan, function, extensions)
    tunings = [
        Tunings(name, name + REDUCED if answer.retuned else None)
        for name, answer in zip(names, answers, strict=True)
    ]
    extensions = min(len(answer.more) for answer in answers)
    folder.write(StudyRecord(tunings, _COMPARISON if plan.comparison else None, extensions))
    return answers


def _run(
    workers: Workers, root: Path, plan: Plan, function: TargetFunction | None, extensions: int
) -> list[AnswerRecord]:
    # A race's batches are small, so it takes several races to keep many workers busy.
    with ThreadPoolExecutor(max(2, workers.size // 2)) as threads:
        try:
            chains = [
                threads.submit(_chain, workers, root, scenario, plan, function, extensions)
                for scenario in plan.scenarios
            ]
            for chain in as_completed(chains):
                chain.result()
        except BaseException:
            workers.stop()
            threads.shutdown(wait=False, cancel_futures=True)
            raise
    answers = [chain.result() for chain in chains]
    if plan.comparison:
        with open_folder(root / _COMPARISON) as folder:
            plan.comparison.run(workers, folder, [answer.best for answer in answers])
    return answers


def _chain(
    workers: Workers,
    root: Path,
    scenario: Scenario,
    plan: Plan,
    function: TargetFunction | None,
    extensions: int,
) -> AnswerRecord:
    """Take one scenario to its answer. `extensions` is how often the study has had `--more`."""
    with RSession() as session, open_folder(root / scenario.name, not plan.more) as folder:
        workers.on_stop(session.kill)

        def ready(own: Scenario) -> Experiments:
            own = own.with_generated_instances(folder.path)
            return Experiments(workers, folder, own, session, function)

        if plan.more:
            experiments = ready(as_raced(folder, scenario))
            return extend_answer(experiments, plan.runs_each or 0, plan.method, extensions)
        budget = plan.budget_of(scenario)
        # With --runs, the validation stands in for irace's own test phase.
        raced = budget.scenario if plan.runs is None else replace(budget.scenario, test_elites=0)
        return find_answer(ready(raced), budget, plan)
