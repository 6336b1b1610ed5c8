"""A scenario ready to run in a folder. This is all that a stage sees of the job around it."""

import copy
import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import asdict, replace
from functools import cached_property
from itertools import groupby, islice
from typing import Any, NamedTuple

from ...common.errors import InputError, log
from .. import progress
from ..history.changes import describe_changes
from ..history.folder import Folder
from ..history.leaders import tuning_rows
from ..history.measure import HYPERVOLUME, Measure
from ..history.table import History, Row
from ..irace.r_values import r_source
from ..irace.rules import Rules
from ..irace.session import RSession
from ..options.shared import SLURM_WORKERS, Compute, SlurmJobs
from ..progress import Advance
from ..records.problem import ProblemRecord, require_same_direction
from ..records.succession import begin_problem
from ..records.tuning import Tuning
from ..scenario import Scenario
from ..seeds import derived_seeds
from ..space import Configuration, Parameter
from ..targets.base import Run, Target, TargetFunction
from ..targets.outcome import TargetInstance, labelled
from .batch_pool import queue_of
from .dispatcher import Dispatcher, Yardstick
from .evaluating import Evaluating
from .journal import Decision, Journal
from .rebuilding import repeatable
from .target_identity import TargetIdentity
from .workers import Workers, derived_id, open_workers

_PILOTS = 5
_DRAWS = 50
# That of stored runs whose own is not recorded.
NO_STAGE = "earlier runs"
# The least width feeds 16 workers. Past a small budget it grows by one for so many runs, since a study
# can then look further ahead and still learn in time.
_LEAST_WIDTH, _SMALL_BUDGET, _RUNS_FOR_ONE_MORE = 64, 1000, 7


class Request(NamedTuple):
    configuration: Configuration
    instance: TargetInstance
    seed: int
    # irace's ids of the configuration and the instance, where it gave any.
    ids: tuple[str, str] | None = None
    # A limit on its time, in place of the scenario's.
    bound: str = ""


class Experiments:
    """Turns requests into runs of the scenario's target, and hands them to the `dispatcher`.

    Only irace's race and the rarer kinds of rule need a `session`. A command that runs on
    `other_instances` alone can reuse only runs on those, and so checks the target by those.
    """

    def __init__(
        self,
        workers: Workers,
        folder: Folder,
        scenario: Scenario,
        session: RSession | None = None,
        function: TargetFunction | None = None,
        other_instances: object = None,
    ) -> None:
        self.workers, self.folder, self.scenario = workers, folder, scenario
        self._store, self._other_instances = folder.store, other_instances
        require_same_direction(folder, scenario)
        prepared = scenario.target.prepared(scenario.space, function)
        self._identity = TargetIdentity(workers, folder, scenario, prepared, self._repeatable)
        self.target = self._identity.target
        self.rules = Rules(scenario.space, session, scenario.repair)
        evaluator = scenario.evaluator and scenario.evaluator.prepared(scenario.space, None)
        self.evaluating = Evaluating(workers, folder.store, evaluator) if evaluator else None
        yardstick = Yardstick(
            self.pilots, scenario.reference, self._spare_pilots, prepared.LEAST_SPAN
        )
        self.dispatcher = Dispatcher(
            workers, folder.store, yardstick, scenario.timing, self.evaluating
        )
        self.dispatcher.after_runs = self._identity.look
        self._ledger, self._learnt = self.dispatcher.ledger, (History(), History())
        # A study's driver sets these. `tune` makes irace's own calls and no others.
        self.journal: Journal | None = None
        self.stated_width: int | None = None
        self.looks_ahead = False
        self.instances = self.instances_of(scenario.instances)
        is_scored = self.target.pilot(self.instances[0])
        self.dispatcher.measure = HYPERVOLUME if is_scored else scenario.measure
        # Drawn now, since R is busy with the race when a first front calls for pilots.
        self.samples = [] if self.measure == HYPERVOLUME else self._sampled()
        for target in filter(None, (self.target, evaluator)):
            self._require_runnable(target)
        self._identity.confirm()
        self.target = self._identity.target
        if scenario.jobs is None and self.target.SHARES_FILES:
            workers.suggest_jobs_if_slow()

    def within(self, folder: Folder, scenario: Scenario, session: RSession) -> "Experiments":
        """For another race of this target: the same runs, bounds and ids, with records in `folder`."""
        other = copy.copy(self)
        other.folder, other.scenario = folder, scenario
        other.rules = Rules(scenario.space, session, scenario.repair)
        return other

    @property
    def session(self) -> RSession:
        return self.rules.session

    def _require_runnable(self, target: Target) -> None:
        try:
            target.require_runnable(Run(target, self.default, self.instances[0], 0))
        except InputError as fault:
            if "log" not in (self.folder.settings(ProblemRecord) or {}):
                raise
            raise InputError(
                f"{fault}\nIf it is elsewhere now, give --scenario with its place"
            ) from None

    @cached_property
    def default(self) -> Configuration:
        """The user's or the target's own, or else the first initial or the central configuration."""
        scenario = self.scenario
        known = [scenario.stated_default, self.target.default(), *scenario.initial, *self.samples]
        if not any(own is not None for own in known):
            raise InputError("nearly all configurations are forbidden; give a configurationsFile")
        return next(own for own in known if own is not None)

    @property
    def measure(self) -> Measure:
        return self.dispatcher.measure

    @property
    def goal(self) -> str:
        return self.scenario.goal_for(self.measure)

    @property
    def seen(self) -> History:
        """The job's runs so far: a prefix of all that it will make, in the order of asking."""
        return self._ledger.history

    @property
    def tuning_runs(self) -> History:
        """What a search may learn from: the runs `seen`, but for those that judge its answer."""
        if self._learnt[0] is not self.seen:
            usable = tuning_rows(self.seen, self.scenario.space)
            self._learnt = self.seen, usable.distinct(self.scenario.deterministic)
        return self._learnt[1]

    @property
    def is_timed(self) -> bool:
        """Whether the budget is one of time, so that numbers of runs are estimates."""
        return self._ledger.timed

    @property
    def runs_left(self) -> float:
        """What the stage may still spend; infinite if there is no budget. Time is told by a first run."""
        if self.is_timed and not self.seen.time.any():
            return int(not self.under_way)
        runs = self._ledger.left / self._ledger.price
        return runs if runs == math.inf else int(runs)

    def runs_in(self, time: float) -> float:
        return time / self._ledger.price

    def at_most(self, runs: float) -> AbstractContextManager[None]:
        """Within this, no more than so many are left."""
        return self._ledger.limit(runs * self._ledger.price)

    def open_budget(self, total: float, timed: bool = False) -> None:
        """For a command that is one stage."""
        self._ledger.open(total, timed)

    def decide(self, subject: str, kind: Any, compute: Callable[[], Decision]) -> Decision:
        """Any choice that rests on arithmetic or on the clock goes through here. `kind` is its type."""
        return self.journal.decide(subject, kind, compute) if self.journal else compute()

    def instances_of(self, texts: Sequence[str]) -> list[TargetInstance]:
        return labelled([self.target.instance(text) for text in texts])

    def settings(self) -> dict[str, Any]:
        """All that the results depend on, by content and not by path."""
        scenario, space = self.scenario, self.scenario.space
        settings = {
            **self.target.identity(),
            "parameter": {parameter.name: _described(parameter) for parameter in space.parameters},
            "forbidden rules": space.forbidden,
            "instance": {instance.label: instance.digest for instance in self.instances},
            "order of the instances": [instance.digest for instance in self.instances],
        }
        if self.evaluating:
            settings["evaluator"] = self.evaluating.evaluator.identity()
        if scenario.repair:
            source, name = r_source(scenario.repair), "repairConfiguration"
            settings[name] = self.session.call("code_digest", name, source=source, name=name)
        if scenario.limits:
            settings["limits"] = ", ".join(sorted(map(str, scenario.limits)))
        if scenario.bound_max:
            settings["boundMax"] = scenario.bound_max
        if scenario.reference:
            self.dispatcher.freeze(self.instances)
            settings["reference fronts"] = [
                asdict(self.dispatcher.bounds[c.digest]) for c in self.instances
            ]
        return settings

    def record_problem(self) -> None:
        """If another problem was studied in the folder, name the change and discard its results."""
        begin_problem(self.folder, self.settings())
        known = self.folder.read(ProblemRecord)
        # Only a first front tells that the target gives fronts.
        measure = HYPERVOLUME if known and known.measure == HYPERVOLUME else self.measure
        self.folder.write(ProblemRecord(self.scenario, measure))

    def changes_since_tuning(self) -> str:
        """Of what the folder has recorded: an adopted log says little of its target."""
        recorded = self.folder.settings(ProblemRecord) or {}
        now = {name: value for name, value in self.settings().items() if name in recorded}
        return describe_changes({name: recorded[name] for name in now}, now)

    def go_on_from(self, tuned: Tuning) -> None:
        """For a command after the race: its runs and pilots are known and free, if they still apply."""
        if tuned.measure == HYPERVOLUME:
            self.dispatcher.measure = HYPERVOLUME
        if changes := self.changes_since_tuning():
            log.warning("%s: changed since its elites were found: %s", self.folder.path, changes)
        elif tuned.race and tuned.origin == "race":
            self.recall(tuned.race.runs)
        self.open_budget(math.inf)

    def recall(self, runs: History) -> None:
        """Know these stored runs without paying for them."""
        self._ledger.recall(runs)
        self._take_up_pilots(runs)

    def pay_for(self, runs: History) -> None:
        """Count these stored runs against the budget, and know them."""
        for stage, rows in groupby(runs, lambda row: row.stage):
            self._ledger.charge(stage or NO_STAGE, list(rows))
        self._take_up_pilots(runs)

    def _take_up_pilots(self, runs: History) -> None:
        """A target's own are made for all instances at once."""
        outcomes = filter(None, (self._store.find(row.key) for row in runs.where(~runs.failed)))
        if any(outcome.front is not None for outcome in islice(outcomes, 1)):
            met, every = set(runs.instances), self.target.pilot(self.instances[0])
            self.dispatcher.freeze([i for i in self.instances if every or i.label in met])

    def run(
        self,
        stage: str,
        requests: Sequence[Request],
        advance: Advance | None = None,
        whole: bool = False,
    ) -> History:
        """The first of the requests that the ledger pays for, or if `whole` all.

        Unlike in a race, a time-out is a result and no error.
        """
        runs = self._runs(requests)
        if advance:
            return self.dispatcher.run(stage, runs, advance, whole)
        with progress.task(f"{self.scenario.name}: {stage}", len(runs)) as advance:
            return self.dispatcher.run(stage, runs, advance, whole)

    def start(self, stage: str, requests: Sequence[Request]) -> int:
        """Begin the first of the requests that the ledger pays for, and say how many."""
        return self.dispatcher.start(stage, self._runs(requests))

    def wait(self, most: int = 0) -> History:
        """Take the oldest of the started runs into the ledger, until at most so many are under way."""
        return self.dispatcher.wait(most)

    @property
    def under_way(self) -> list[tuple[str, Run]]:
        return self.dispatcher.under_way

    @property
    def width(self) -> int:
        """How far ahead of the known costs runs are chosen. It never follows the number of workers."""
        ledger = self._ledger
        counted = not ledger.timed and ledger.total < math.inf
        return self.stated_width or default_width(int(ledger.total) if counted else 0)

    def _runs(self, requests: Sequence[Request]) -> list[Run]:
        return [replace(self.run_of(*request), may_time_out=True) for request in requests]

    def price(self, requests: Sequence[Request]) -> int:
        return self.dispatcher.price([self.run_of(*request) for request in requests])

    def run_of(
        self,
        configuration: Configuration,
        instance: TargetInstance,
        seed: int,
        ids: tuple[str, str] | None = None,
        bound: str = "",
    ) -> Run:
        wanted, place = ids or (None, self._instance_id(instance))
        return Run(
            self.target,
            configuration,
            instance,
            seed,
            (self.workers.ids.of(configuration, wanted), place),
            bound=bound or self.scenario.bound_max,
            scope=self.evaluating.scope if self.evaluating else "",
        )

    def _repeatable(self, target: Target, rows: History) -> Iterator[tuple[Row, Run]]:
        others = None if self._identity.rests_on_repeats else self._other_instances
        return repeatable(self, target, rows, others)

    def seeds(self, purpose: str, count: int) -> list[int]:
        return derived_seeds(self.scenario.seed, purpose, count)

    def _instance_id(self, instance: TargetInstance) -> str:
        return self._instance_ids.get(instance.digest) or derived_id(instance.digest)

    @cached_property
    def _instance_ids(self) -> dict[str, str]:
        """Those that the race gave, and those of irace's test phase."""
        raced = (self.folder.settings(ProblemRecord) or {}).get("order of the instances")
        trained = raced or [instance.digest for instance in self.instances]
        tested = [self.target.instance(text).digest for text in self.scenario.test_instances]
        ids = {digest: f"{n}t" for n, digest in reversed(list(enumerate(tested, 1)))}
        return ids | {digest: str(n) for n, digest in reversed(list(enumerate(trained, 1)))}

    def pilots(self, instance: TargetInstance) -> list[Run]:
        """The runs whose fronts give an instance's bounds."""
        if pilot := self.target.pilot(instance):
            return [pilot]
        configurations = [*self.scenario.initial, *self.samples][:_PILOTS]
        return [self.run_of(c, instance, seed) for seed, c in enumerate(configurations, 1)]

    @property
    def pilots_each(self) -> int:
        """The pilot runs that a new instance takes."""
        is_scored = self.measure == HYPERVOLUME and not self.scenario.reference
        return len(self.pilots(self.instances[0])) if is_scored else 0

    def _spare_pilots(self, instance: TargetInstance) -> list[Run]:
        spare = enumerate(self.samples[_PILOTS:], _PILOTS + 1)
        return [self.run_of(configuration, instance, seed) for seed, configuration in spare]

    def _sampled(self) -> list[Configuration]:
        """The central configuration, then seeded random ones; none is forbidden."""
        draw = random.Random(0).random
        drawn = self.rules.complete([{}] * _DRAWS, lambda p, bounds: p.at(draw(), bounds))
        return [c for c in (*self.rules.complete([{}]), *drawn) if c is not None]


@contextmanager
def open_experiments(
    folder: Folder,
    scenario: Scenario,
    session: RSession,
    function: TargetFunction | None,
    compute: Compute,
    other_instances: object = None,
) -> Iterator[Experiments]:
    with open_workers(jobs_for(scenario, compute), compute.remote) as workers:
        yield Experiments(workers, folder, scenario, session, function, other_instances)


def default_width(runs: int) -> int:
    return _LEAST_WIDTH + max(0, runs - _SMALL_BUDGET) // _RUNS_FOR_ONE_MORE


def jobs_for(scenario: Scenario, compute: Compute) -> int | None:
    """None stands for one a core, or under `batchmode` for any number of jobs."""
    if compute.jobs is not None:
        return compute.jobs
    if scenario.jobs:
        return scenario.jobs
    if isinstance(compute.remote, SlurmJobs):
        return SLURM_WORKERS
    return 1 if scenario.target.SHARES_FILES and not queue_of(scenario.target) else None


def _described(parameter: Parameter) -> dict[str, Any]:
    """Fields that are rarely set are left out while they are not."""
    later = ("was", "objects", "alias")
    return {name: value for name, value in asdict(parameter).items() if value or name not in later}
