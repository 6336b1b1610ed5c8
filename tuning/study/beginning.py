"""Sets one scenario's study going: anew, from where it was stopped, or with more runs."""

import json
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...common.errors import InputError, log
from ..execution.experiments import Experiments
from ..history.changes import describe_changes
from ..history.folder import Folder, Settings
from ..history.table import History
from ..options.study import PAPER
from ..records.race import RaceRecord
from ..records.standing import MoreRecord, StandingRecord
from ..records.study import AnswerRecord
from ..scenario import Scenario
from .answering import extend_answer, find_answer
from .guided import start_samples
from .inheriting import begin_more, pay_for, still_counting
from .plan import Plan
from .start import first_stage
from .wall_time import Clock

# What `--runs` sets of a race's options.
_OF_THE_BUDGET = ("maxExperiments", "nbIterations", "minNbSurvival")

# The rest of a study, once it is set going.
Rest = Callable[[], AnswerRecord]


def raced(scenario: Scenario, plan: Plan) -> Scenario:
    """With its race's budget. With --runs, the validation stands in for irace's own test phase."""
    budgeted = plan.budget_of(scenario).scenario
    return budgeted if plan.runs is None else replace(budgeted, test_elites=0)


def as_begun(folder: Folder, scenario: Scenario) -> Scenario:
    """For --more: with the options that the folder's study has, its seed among them."""
    if not (begun := folder.read(RaceRecord) or folder.read(StandingRecord)):
        raise InputError(f"{folder.path} holds no runs to go on from; leave out --more")
    goal = scenario.stated_goal or begun.scenario.stated_goal
    return replace(scenario, options=begun.scenario.options, stated_goal=goal)


def set_going(experiments: Experiments, scenario: Scenario, plan: Plan) -> Rest:
    """A study begins anew, unless the folder holds this very one. `scenario` has its own budget."""
    folder, ledger = experiments.folder, experiments.ledger
    settings, stored = (
        experiments.settings() | _flags(scenario, plan),
        folder.settings(StandingRecord),
    )
    standing = folder.read(StandingRecord)
    if not (stored and not describe_changes(stored, settings)):
        standing = None
        _advise_more(experiments)
    tuned, answer = folder.read(RaceRecord), folder.read(AnswerRecord)
    if standing and tuned and tuned.origin == "runs":  # no replay would lead there
        if answer:
            return lambda: answer
        if stopped := folder.read(MoreRecord):
            raise InputError(f"{folder.path} was stopped in --more {stopped.runs}; give that again")
    inherited = standing.inherited if standing else History()
    is_released = stored is None and _is_of_a_release(experiments, plan)
    if is_released and not answer:
        inherited = History(tuple(row for row, _ in still_counting(experiments)))
    if plan.clock and not scenario.max_time:
        runs = (
            standing.total if standing else _runs_in_time(experiments, scenario, plan, plan.clock)
        )
        inherited = inherited if standing else inherited + ledger.history
        plan = replace(plan, runs=runs)
    budget, now = plan.budget_of(scenario), raced(scenario, plan)
    if plan.runs is not None and (standing or is_released):
        now = _with_budget_of(now, (folder.settings(RaceRecord) or {}).get("option", now.options))
    experiments.scenario = now = replace(now, instances=experiments.scenario.instances)
    # A release's race asked for no run ahead, and the rest of the budget may be spent already.
    experiments.looks_ahead &= not inherited or plan.clock is not None
    ledger.forget()
    ledger.open(budget.total, timed=now.max_time > 0)
    if not standing:
        folder.store.drop_record(MoreRecord.NAME)
    _write_standing(experiments, settings, 0 if ledger.timed else int(budget.total), inherited)

    def rest() -> AnswerRecord:
        if not (answer and (standing or is_released)):
            start_samples(experiments, replace(budget, scenario=now))
        first = first_stage(experiments)
        pay_for(experiments, inherited)
        return find_answer(experiments, first, replace(budget, scenario=now), plan)

    return rest


def set_going_on(experiments: Experiments, plan: Plan, extensions: int) -> Rest:
    """With `--more`, unless this folder got those runs before its study was stopped."""
    folder, ledger, runs = experiments.folder, experiments.ledger, plan.runs_each or 0
    if (answer := folder.read(AnswerRecord)) and len(answer.more) > extensions:
        return lambda: answer
    if begun := folder.read(RaceRecord) or folder.read(StandingRecord):
        experiments.dispatcher.measure = begun.measure
    settings = experiments.settings() | {"--more": runs, "--width": plan.width, "after": extensions}
    more = folder.read(MoreRecord)
    if more and not describe_changes(folder.settings(MoreRecord) or {}, settings):
        ledger.recall(more.inherited)
    else:
        more = begin_more(experiments, runs, plan.earlier)
        if plan.clock:
            more = replace(more, runs=min(runs, plan.clock.runs_in_all(experiments)))
        folder.store.put_settings(MoreRecord.NAME, settings)
        folder.write(more)
    experiments.freeze_those_of(more.inherited, experiments.measure)
    ledger.open(more.runs)
    flags = {n: v for n, v in (folder.settings(StandingRecord) or {}).items() if n.startswith("--")}
    _write_standing(experiments, experiments.settings() | flags, len(more.inherited) + more.runs)
    tuned = RaceRecord.read(folder.path)
    return partial(extend_answer, experiments, tuned, more.earlier, more.runs, plan)


def _flags(scenario: Scenario, plan: Plan) -> Settings:
    """What tells one study of a scenario from another. A change of the others is the stages' to see."""
    flags = {"method": plan.method, "runs": plan.runs_each, "seed": scenario.seed}
    flags |= {"goal": scenario.goal, "wall-time": plan.clock is not None}
    return {f"--{name}": value for name, value in (flags | {"width": plan.width}).items()}


def _write_standing(
    experiments: Experiments, settings: Settings, total: int, inherited: History | None = None
) -> None:
    folder = experiments.folder
    if inherited is None:  # --more leaves those of the study's beginning as they are
        inherited = begun.inherited if (begun := folder.read(StandingRecord)) else History()
    known = json.dumps(experiments.target.identity()), [own.label for own in experiments.instances]
    record = StandingRecord(experiments.scenario, total, *known, inherited, experiments.measure)
    if describe_changes(folder.settings(StandingRecord) or {}, settings):
        folder.store.put_settings(StandingRecord.NAME, settings)
    folder.write(record)


def _advise_more(experiments: Experiments) -> None:
    if experiments.changes_since_race() and (counting := still_counting(experiments)):
        log.warning(
            "%s: the study begins anew. To go on from the %d stored runs that still count instead, "
            "give --more RUNS", experiments.folder.path, len(counting),
        )  # fmt: skip


def _is_of_a_release(experiments: Experiments, plan: Plan) -> bool:
    """Whether release 1.1 began this study. Its search asked for other runs than ours would."""
    raced, flags = map(experiments.folder.settings, (RaceRecord, AnswerRecord))
    return (
        raced is not None
        and plan.method != PAPER
        and not experiments.changes_since_race()
        and raced.get("option", {}).get("seed") == experiments.scenario.options.get("seed")
        and (flags or {}).get("--runs", plan.runs_each) == plan.runs_each
    )


def _with_budget_of(scenario: Scenario, earlier: dict[str, str]) -> Scenario:
    """A race that has begun keeps its share of the runs."""
    options = {name: own for name, own in scenario.options.items() if name not in _OF_THE_BUDGET}
    options |= {name: earlier[name] for name in _OF_THE_BUDGET if name in earlier}
    return replace(scenario, options=options)


def _runs_in_time(experiments: Experiments, scenario: Scenario, plan: Plan, clock: Clock) -> int:
    """As many as fit. If that is too few for any study, the deadlines will cut the least one short."""
    clock.time_some_runs(experiments)
    most = plan.runs or (plan.budget_of(scenario).total if plan.keep_race else math.inf)
    runs = int(min(most, clock.runs_in_all(experiments) + len(experiments.ledger.history)))
    while not plan.allows(scenario, runs):
        runs += 1
    if runs < most:
        log.warning("%s: about %d runs fit into the wall time", scenario.name, runs)
    return runs
