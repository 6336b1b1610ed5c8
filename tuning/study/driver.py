"""Takes a job through its protocol. It alone owns the budget, the deadline, resuming and stopping."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from ... import __version__
from ...common.errors import log
from ..execution.experiments import Experiments
from ..execution.journal import Journal
from ..execution.workers import TimeIsUpError
from ..history.table import RETUNING
from ..options.study import PAPER
from ..progress import Bar
from ..records.influence import InfluenceRecord
from ..records.job import JobRecord
from ..records.race import RaceRecord
from ..records.reduction import ReductionRecord
from ..records.study import AnswerRecord, Origin, Spent
from ..records.succession import discard
from ..records.validation import ValidationRecord
from ..scenario import Scenario
from ..search.model.policy import ModelSearch
from ..search.race.testing import log_validation
from ..space import distinct
from .announcing import announce, without_a_missing_irace
from .budget import Budget
from .inheriting import pay_for_stored
from .plan import Plan
from .protocols import PAPER_GOING_ON, PROTOCOLS
from .stages.base import Findings, Stage, Study
from .watching import Watcher

_MOST_FINALISTS = 3


class Driver:
    """`scenario` is the user's, with its own budget."""

    def __init__(
        self, experiments: Experiments, scenario: Scenario, plan: Plan, job: JobRecord
    ) -> None:
        self._experiments, self._plan, self._job = experiments, plan, job
        self._ledger = experiments.dispatcher.ledger
        self._method = job.earlier.method if job.earlier and plan.method != PAPER else plan.method
        # irace's race can only open a study, since it takes no runs from outside.
        self._opens = not job.is_more and (job.version == __version__ or self._method == PAPER)
        self._raced = None if self._opens else experiments.folder.read(RaceRecord)
        name = f"-more-{len(self._mores)}" * job.is_more
        self._study = Study(
            experiments, self._budget(scenario), plan.neighbours, ModelSearch, name, plan.known
        )
        self._study.pool = plan.pool

    @property
    def _mores(self) -> list[int]:
        job = self._job
        return [
            *(job.earlier.more if job.earlier else []),
            *[job.asked or job.runs or 0] * job.is_more,
        ]

    def _budget(self, scenario: Scenario) -> Budget:
        plan, job = replace(self._plan, method=self._method), self._job
        if not self._opens and job.runs is not None:
            budget = plan.budget_to_go_on(scenario, job.runs, len(job.known))
        else:
            budget = replace(plan, runs=job.runs, comparison=None).budget_of(scenario)
        if not self._opens:
            return replace(budget, race=None, has_elite=bool(self._raced))
        return without_a_missing_irace(self._experiments, budget)

    def run(self, bar: Bar) -> AnswerRecord:
        experiments, job, budget = self._experiments, self._job, self._study.budget
        self._ledger.forget()
        experiments.recall(job.known)
        self._ledger.open(budget.total, budget.timed)
        experiments.stated_width, experiments.looks_ahead = self._plan.width, not budget.is_plain
        experiments.journal = Journal(experiments.folder.store, self._pay_for_stored)
        if job.version != __version__:
            experiments.journal.catch_up()
        announce(self._study, self._plan, self._opens)
        is_alone = len(self._plan.scenarios) == 1 and not self._plan.comparison
        experiments.dispatcher.after_batch = Watcher(
            experiments, bar, self._plan.callback, is_alone
        )

        race = self._raced.race if self._raced else None
        earlier = [job.earlier.best] if job.earlier else []
        findings = Findings(distinct([*earlier, *(race.elites if race else [])]), race)
        findings = findings if findings.candidates else findings.led_by(experiments.default)
        stages = PAPER_GOING_ON if budget.is_plain and job.is_more else PROTOCOLS[self._method]
        for place, stage in enumerate(stages):
            findings = self._run_stage(stage, stages[place + 1 :], findings)
        return self._end(findings)

    def _run_stage(self, stage: Stage, later: Sequence[Stage], findings: Findings) -> Findings:
        experiments, ledger, clock = self._experiments, self._ledger, self._plan.clock
        ledger.reserved = partial(self._reserved, [stage] * stage.essential)
        spare = ledger.left if stage.essential else math.inf
        ledger.reserved = lambda: min(spare, self._reserved(later))
        if clock is None:
            return stage.run(self._study, findings)
        deadline = clock.at(1 - ledger.reserved() / ledger.total)
        runs = experiments.decide("time", int, lambda: clock.runs_until(deadline, experiments))
        experiments.dispatcher.deadline = deadline
        try:
            with experiments.at_most(runs):
                return stage.run(self._study, findings)
        except TimeIsUpError:
            log.warning("%s: the runs are slower than planned", experiments.folder.path)
            experiments.session.restart()  # it may be in the middle of a race
            self._pay_for_stored()
            if stage.essential or not experiments.tuning_runs:
                raise
        # What it has been given may be enough to decide.
        with suppress(TimeIsUpError), experiments.at_most(0):
            return stage.run(self._study, findings)
        return findings

    def _reserved(self, stages: Sequence[Stage]) -> float:
        if self._ledger.total == math.inf:
            return 0
        return sum(stage.reserve(self._study) for stage in stages) * self._ledger.price

    def _pay_for_stored(self) -> None:
        """The job's finished runs count against its budget, even if no stage asks for them again."""
        dispatcher = self._experiments.dispatcher
        deadline, dispatcher.deadline = dispatcher.deadline, math.inf
        rows = self._experiments.folder.store.history()
        unpaid = rows.where(
            row.number > self._job.since
            and row.target == self._job.target
            and not self._ledger.has(row.key)
            for row in rows
        )
        pay_for_stored(self._experiments, unpaid)
        dispatcher.deadline = deadline

    def _end(self, findings: Findings) -> AnswerRecord:
        """Write all that the stages decided, the answer last."""
        experiments, folder, job = self._experiments, self._experiments.folder, self._job
        studied = folder.read(InfluenceRecord)
        if job.is_more and studied and studied.answer == findings.best:
            findings = replace(findings, influence=findings.influence or studied)
        if not findings.race:
            discard(folder, RaceRecord)
        decided = {
            ValidationRecord: findings.validation,
            InfluenceRecord: findings.influence,
            ReductionRecord: findings.reduction or (job.is_more and folder.read(ReductionRecord)),
        }
        for kind, record in decided.items():
            discard(folder, kind)
            if record:
                folder.write(record)
        log_validation(experiments)
        experiments.record_problem()  # now that its measure is known
        answer = AnswerRecord(
            best=findings.best,
            origin=self._origin(findings),
            method=self._method,
            spent=_summed(
                [*(job.earlier.spent if job.earlier else []), *self._ledger.spent.values()]
            ),
            finalists=findings.candidates[:_MOST_FINALISTS],
            runs=experiments.tuning_runs,
            more=self._mores,
            retuned=job.earlier.retuned if job.earlier else bool(findings.retuned and self._opens),
            overturned=findings.overturned,
            other_goal=findings.other_goal,
        )
        folder.write(answer)
        folder.store.drop_record(JobRecord.NAME)
        folder.store.keep_decisions(0)
        return answer

    def _origin(self, findings: Findings) -> Origin:
        """By its first row in the history."""
        if findings.race and findings.best == findings.race.elites[0]:
            return "race"
        if findings.best == self._experiments.default:
            return "default"
        # Not in `seen`, which takes runs in as they are waited for, and not as they were asked for.
        stages = [row.stage for row in self._experiments.folder.store.history().of(findings.best)]
        return "retuning" if stages[:1] == [RETUNING] else "model"


def _summed(entries: Sequence[Spent]) -> list[Spent]:
    totals: dict[str, Spent] = {}
    for entry in entries:
        before = totals.get(entry.stage, Spent(entry.stage, 0))
        totals[entry.stage] = Spent(entry.stage, before.runs + entry.runs, before.time + entry.time)
    return list(totals.values())
