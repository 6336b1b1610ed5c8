"""The job that a command stands for: a new one, one that was stopped, or none if the answer stands."""

import json
import math
from dataclasses import replace
from itertools import chain

from ...common.errors import InputError, log
from ..execution.experiments import Experiments
from ..execution.rebuilding import still_counting
from ..history.changes import describe_changes
from ..history.folder import Folder, Record, Settings
from ..history.keeping import keep_results
from ..history.leaders import leaders
from ..history.limits import violations
from ..records.job import JobRecord
from ..records.problem import ProblemRecord
from ..records.race import RaceRecord
from ..records.study import AnswerRecord
from ..records.succession import begin, discard_later
from ..scenario import Scenario
from ..search.race.more import say_spent
from ..targets.outcome import digest
from .inheriting import add_parameters, recall_counting
from .plan import Plan

_FEWEST_MORE = 20
# What `--runs` sets of a race's options.
_OF_THE_BUDGET = "maxExperiments minExperiments maxTime postselection nbIterations minNbSurvival"


def job_of(
    experiments: Experiments, scenario: Scenario, plan: Plan, extensions: int
) -> JobRecord | AnswerRecord:
    """`scenario` has its own budget. `extensions` is how often the whole study has had `--more`."""
    folder = experiments.folder
    if plan.more:
        return _going_on(experiments, plan, extensions)
    changes, settings = experiments.changes_since_tuning(), _settings(scenario, plan)
    is_same = not changes and _has_settings(folder, AnswerRecord, settings)
    if not is_same and _has_answer(folder):
        keep_results(folder.path)
    if changes and (counting := still_counting(experiments)):
        log.warning(
            "%s: the study begins anew. To go on from the %d stored runs that still count instead, "
            "give --more RUNS", folder.path, len(counting),
        )  # fmt: skip
    experiments.record_problem()
    if not _has_settings(folder, AnswerRecord, settings):
        begin(folder, AnswerRecord, settings)
    if answer := folder.read(AnswerRecord):
        return answer
    if (job := folder.read(JobRecord)) and job.is_more:
        raise _stopped(folder, job)
    if job:
        return job
    runs = plan.runs_each
    if plan.clock and not scenario.max_time:
        runs = _runs_in_time(experiments, scenario, plan)
    return _new_job(experiments, runs, {})


def _going_on(experiments: Experiments, plan: Plan, extensions: int) -> JobRecord | AnswerRecord:
    folder, runs = experiments.folder, plan.runs_each or 0
    answer, job = folder.read(AnswerRecord), folder.read(JobRecord)
    if runs < _FEWEST_MORE:
        raise InputError(
            f"--more {runs} is too few to search and validate; give {_FEWEST_MORE} or more"
        )
    if answer and len(answer.more) > extensions:  # it got these runs before its study was stopped
        return answer
    before, now = folder.settings(ProblemRecord) or {}, experiments.settings()
    changes, settings = describe_changes(before, now), {"--more": runs, "--in-flight": plan.width}
    if job and job.is_more and not changes and _has_settings(folder, JobRecord, settings):
        return job
    earlier = answer or (job.earlier if job else None)
    if earlier and plan.runs and plan.runs in earlier.more and not changes:
        if job and not answer:
            raise _stopped(folder, job)
        say_spent(folder, plan.runs, earlier.more)
        return earlier
    if changes:
        add_parameters(experiments, list(before.get("parameter", now["parameter"])), plan.earlier)
    recall_counting(experiments, changes)
    if changes and _has_answer(folder):
        keep_results(folder.path)
    if earlier:
        earlier = _carried_over(experiments, earlier, bool(changes))
    runs = min(runs, plan.clock.runs_in_all(experiments)) if plan.clock else runs
    job = _new_job(experiments, runs, settings, earlier, more=plan.runs)
    if changes:  # the results are of another problem, and the job has what is to be kept of them
        discard_later(folder, RaceRecord)
        folder.store.drop_record(RaceRecord.NAME)
        folder.store.put_record(AnswerRecord.NAME, None)
        starts = {"initial configurations": experiments.scenario.initial}
        folder.store.put_settings(AnswerRecord.NAME, (folder.settings(AnswerRecord) or {}) | starts)
        folder.store.put_settings(ProblemRecord.NAME, now)
        experiments.record_problem()
    return job


def _stopped(folder: Folder, job: JobRecord) -> InputError:
    return InputError(
        f"{folder.path} was stopped in --more {job.asked or job.runs}; give that again"
    )


def _has_answer(folder: Folder) -> bool:
    return folder.store.record(AnswerRecord.NAME) is not None


def _carried_over(experiments: Experiments, answer: AnswerRecord, changed: bool) -> AnswerRecord:
    """Its best may have gained parameters, or may lie outside today's space."""
    if not changed:
        return answer
    runs = experiments.tuning_runs
    same = (known for known in runs.configurations if answer.best.items() <= known.items())
    limits = experiments.scenario.limits
    within = (known for known in same if not violations(runs, limits, [known])[0])
    found = leaders(runs, experiments.goal, experiments.measure, limits)
    others = (leader.configuration for leader in found)
    return replace(answer, best=next(chain(within, others, [experiments.default])), retuned=False)


def _new_job(
    experiments: Experiments,
    runs: int | None,
    settings: Settings,
    earlier: AnswerRecord | None = None,
    more: int | None = None,
) -> JobRecord:
    """All runs that `experiments` has seen by now are free for it."""
    store, target = experiments.folder.store, json.dumps(experiments.target.identity())
    job = JobRecord(runs, target, store.last_number(), bool(more), experiments.seen, earlier, more)
    store.drop_record(JobRecord.NAME)
    store.keep_decisions(0)
    store.put_settings(JobRecord.NAME, settings)
    experiments.folder.write(job)
    return job


def _settings(scenario: Scenario, plan: Plan) -> Settings:
    """What tells one study of a problem from another."""
    flags: Settings = {"method": plan.method, "runs": plan.runs_each, "seed": scenario.seed}
    flags |= {"goal": scenario.goal, "wall-time": plan.clock is not None}
    flags |= {"in-flight": plan.width, "explain": plan.explain} | plan.neighbours.settings
    budget = {
        name: value for name, value in scenario.options.items() if name in _OF_THE_BUDGET.split()
    }
    others = {n: value for n, value in scenario.options.items() if n not in (*budget, "seed")}
    return {f"--{name}": value for name, value in flags.items()} | {
        "option": others,
        "race's option": budget if plan.runs is None or plan.keep_race else None,
        "initial configurations": scenario.initial,
        "--known": [digest("".join(row.key for row in runs)) for runs in plan.known],
    }


def _has_settings(folder: Folder, kind: type[Record], settings: Settings) -> bool:
    """A setting that the folder has not recorded is taken to be the same."""
    stored = folder.settings(kind)
    return stored is not None and not describe_changes(stored, {n: settings.get(n) for n in stored})


def _runs_in_time(experiments: Experiments, scenario: Scenario, plan: Plan) -> int:
    """As many as fit. If that is too few for any study, the deadlines will cut the least one short."""
    assert plan.clock
    plan.clock.time_some_runs(experiments)
    most = plan.runs or (plan.budget_of(scenario).total if plan.keep_race else math.inf)
    runs = int(min(most - len(experiments.seen), plan.clock.runs_in_all(experiments)))
    while not plan.allows(scenario, runs):
        runs += 1
    if runs + len(experiments.seen) < most:
        log.warning("%s: about %d runs fit into the wall time", scenario.name, runs)
    return runs
