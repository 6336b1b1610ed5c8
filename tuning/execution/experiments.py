"""A scenario ready to run in a folder: what racing, the study and validation all work with."""

import copy
import math
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, log
from .. import progress
from ..history.changes import describe_changes
from ..history.folder import Folder
from ..history.run import Outcome, Run, TargetInstance, digests_by_name
from ..irace.r_values import r_source
from ..irace.rules import Rules
from ..irace.session import RSession
from ..options.shared import Compute
from ..progress import Advance
from ..records.race import RaceRecord
from ..scenario import Scenario
from ..space import Configuration, Parameter
from ..targets.base import Target, TargetFunction
from .evaluating import Evaluating
from .scorer import Result, Scorer
from .target_identity import TargetIdentity
from .workers import Workers, derived_id, open_workers

_PILOTS = 5
_DRAWS = 50
_LEAST_TIME = 0.01  # irace's default of minMeasurableTime


class Request(NamedTuple):
    configuration: Configuration
    instance: TargetInstance
    seed: int


class Experiments:
    """Gives the costs of a scenario's runs: from the store, or from the workers."""

    def __init__(
        self,
        workers: Workers,
        folder: Folder,
        scenario: Scenario,
        session: RSession,
        function: TargetFunction | None = None,
    ) -> None:
        self.workers, self.folder, self.scenario, self.session = workers, folder, scenario, session
        self._store = folder.store
        prepared = scenario.target.prepared(scenario.space, function)
        self._identity = TargetIdentity(folder, scenario, prepared)
        self.target = self._identity.target
        self.rules = Rules(scenario.space, session, scenario.repair)
        evaluator = scenario.evaluator and scenario.evaluator.prepared(scenario.space, None)
        self.evaluating = Evaluating(workers, folder.store, evaluator) if evaluator else None
        self.scorer = Scorer(self._costed, self.pilots, scenario.reference, self._spare_pilots)
        self.instances = [self.target.instance(text) for text in scenario.instances]
        for target in filter(None, (self.target, evaluator)):
            self._require_runnable(target)
        if scenario.jobs is None and self.target.SHARES_FILES:
            workers.suggest_jobs_if_slow()

    def within(self, folder: Folder, scenario: Scenario, session: RSession) -> "Experiments":
        """For another race of this target: the same runs, bounds and ids, with records in `folder`."""
        other = copy.copy(self)
        other.folder, other.scenario, other.session = folder, scenario, session
        other.rules = Rules(scenario.space, session, scenario.repair)
        return other

    def _require_runnable(self, target: Target) -> None:
        try:
            target.require_runnable(Run(target, self.default, self.instances[0], 0))
        except InputError as fault:
            if "log" not in (self.folder.settings(RaceRecord) or {}):
                raise
            raise InputError(
                f"{fault}\nIf it is elsewhere now, give --scenario with its place"
            ) from None

    @cached_property
    def default(self) -> Configuration:
        """The target's own, or else the first initial or the central configuration."""
        return self.target.default() or (self.scenario.initial or self._samples)[0]

    def settings(self) -> dict[str, Any]:
        """All that the results depend on, by content and not by path."""
        scenario, space = self.scenario, self.scenario.space
        settings = {
            **self.target.identity(),
            "parameter": {parameter.name: _described(parameter) for parameter in space.parameters},
            "forbidden rules": space.forbidden,
            "instance": digests_by_name(self.instances),
            "order of the instances": [instance.digest for instance in self.instances],
        }
        if self.evaluating:
            settings["evaluator"] = self.evaluating.evaluator.identity()
        if scenario.repair:
            source, name = r_source(scenario.repair), "repairConfiguration"
            settings[name] = self.session.call("code_digest", name, source=source, name=name)
        if scenario.bound_max:
            settings["boundMax"] = scenario.bound_max
        if scenario.reference:
            self.scorer.freeze(self.instances)
            settings["reference fronts"] = [
                asdict(self.scorer.bounds[c.digest]) for c in self.instances
            ]
        return settings

    def name_changes_since_race(self) -> None:
        """Say so if the elites were found under other conditions than they now run in."""
        raced = self.folder.settings(RaceRecord) or {}
        now = {name: value for name, value in self.settings().items() if name in raced}
        if changes := describe_changes({name: raced[name] for name in now}, now):
            log.warning("%s: changed since its elites were found: %s", self.folder.path, changes)

    def freeze(self, instances: Sequence[TargetInstance]) -> None:
        """Run a target's own pilots side by side. Any other target may turn out to need none."""
        instances = list(
            {i.digest: i for i in instances if i.digest not in self.scorer.bounds}.values()
        )
        if instances and self.target.pilot(instances[0]):
            with progress.task(f"{self.scenario.name}: bounds", len(instances)) as advance:
                self.scorer.freeze(instances, advance)

    def results(self, requests: Sequence[Request], advance: Advance | None = None) -> list[Result]:
        """The way to every run after the race. A time-out is a result here, not an error."""
        return self.results_of([self.run(*request) for request in requests], advance)

    def results_of(self, runs: Sequence[Run], advance: Advance | None) -> list[Result]:
        self.freeze([run.instance for run in runs])
        results = self.scorer.results([replace(run, may_time_out=True) for run in runs], advance)
        return list(map(self._as_irace_counts, results))

    def run(
        self,
        configuration: Configuration,
        instance: TargetInstance,
        seed: int,
        irace_id: str | None = None,
    ) -> Run:
        ids = self.workers.ids.of(configuration, irace_id), self._instance_id(instance)
        return Run(self.target, configuration, instance, seed, ids, bound=self.scenario.bound_max)

    def time_of(self, reported: float | None, measured: float) -> float | None:
        """Under a budget of time, a target that reports none is charged its stored seconds."""
        if reported is None and not (self.scenario.max_time or self.scenario.capping):
            return None
        least = float(self.scenario.options.get("minMeasurableTime", _LEAST_TIME))
        return max(measured if reported is None else reported, least)

    def _as_irace_counts(self, result: Result) -> Result:
        scenario, cost = self.scenario, result.cost
        result = replace(result, time=self.time_of(result.time, result.seconds))
        bound = float(scenario.bound_max or math.inf)
        if not scenario.is_capped(cost, result.time or 0, bound):
            return result
        penalty = float(scenario.options.get("boundPar", 1)) if scenario.capping else 1
        return replace(result, status="capped", cost=cost if penalty == 1 else bound * penalty)

    def grid(
        self,
        label: str,
        configurations: Sequence[Configuration],
        pairs: Sequence[tuple[TargetInstance, int]],
    ) -> np.ndarray:
        """Costs, with a row for each configuration and a column for each instance and seed."""
        requests = [Request(c, *pair) for pair in pairs for c in configurations]
        with progress.task(f"{self.scenario.name}: {label}", len(requests)) as advance:
            costs = [result.cost for result in self.results(requests, advance)]
        return np.reshape(costs, (len(pairs), len(configurations))).T

    def seeds(self, purpose: str, count: int) -> list[int]:
        """Seeds that follow from the scenario's, and differ from one purpose to the next."""
        draw = random.Random(f"{purpose} {self.scenario.seed}").random
        return [1 + int(draw() * (2**31 - 2)) for _ in range(count)]

    def _costed(self, runs: Sequence[Run], advance: Advance | None) -> list[Outcome]:
        if not self.evaluating:
            return self.outcomes(runs, advance)
        found = self.evaluating.outcomes(runs, advance)
        self._identity.note_outputs(surely=True)
        return found

    def outcomes(self, runs: Sequence[Run], advance: Advance | None) -> list[Outcome]:
        """The target's own, with no evaluator."""

        def after_runs(amount: float) -> None:
            self._identity.note_outputs(surely=False)
            if advance:
                advance(amount)

        try:
            return self.workers.outcomes(self._store, runs, after_runs)
        finally:
            self._identity.note_outputs(surely=True)

    def _instance_id(self, instance: TargetInstance) -> str:
        return self._instance_ids.get(instance.digest) or derived_id(instance.digest)

    @cached_property
    def _instance_ids(self) -> dict[str, str]:
        """Those that the race gave, and those of irace's test phase."""
        raced = (self.folder.settings(RaceRecord) or {}).get("order of the instances")
        trained = raced or [instance.digest for instance in self.instances]
        tested = [self.target.instance(text).digest for text in self.scenario.test_instances]
        ids = {digest: f"{n}t" for n, digest in reversed(list(enumerate(tested, 1)))}
        return ids | {digest: str(n) for n, digest in reversed(list(enumerate(trained, 1)))}

    def pilots(self, instance: TargetInstance) -> list[Run]:
        """The runs whose fronts give an instance's bounds."""
        if pilot := self.target.pilot(instance):
            return [pilot]
        configurations = [*self.scenario.initial, *self._samples][:_PILOTS]
        return [self.run(c, instance, seed) for seed, c in enumerate(configurations, 1)]

    def _spare_pilots(self, instance: TargetInstance) -> list[Run]:
        spare = enumerate(self._samples[_PILOTS:], _PILOTS + 1)
        return [self.run(configuration, instance, seed) for seed, configuration in spare]

    @cached_property
    def _samples(self) -> list[Configuration]:
        """The central configuration, then seeded random ones; none is forbidden."""
        draw = random.Random(0).random
        drawn = self.rules.complete([{}] * _DRAWS, lambda p, bounds: p.at(draw(), bounds))
        allowed = [c for c in (*self.rules.complete([{}]), *drawn) if c is not None]
        if not allowed:
            raise InputError("nearly all configurations are forbidden; give a configurationsFile")
        return allowed


@contextmanager
def open_experiments(
    folder: Folder,
    scenario: Scenario,
    session: RSession,
    function: TargetFunction | None,
    compute: Compute,
) -> Iterator[Experiments]:
    with open_workers(jobs_for(scenario, compute), compute.cluster) as workers:
        yield Experiments(workers, folder, scenario, session, function)


def jobs_for(scenario: Scenario, compute: Compute) -> int | None:
    """None stands for one a core."""
    own = scenario.jobs or (1 if scenario.target.SHARES_FILES else None)
    return own if compute.jobs is None else compute.jobs


def _described(parameter: Parameter) -> dict[str, Any]:
    """As release 1.0 stored it, unless there is more to say."""
    return {name: value for name, value in asdict(parameter).items() if value or name != "was"}
