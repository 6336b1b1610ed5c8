"""Keeps a stage within a budget of runs or of time."""

import math
from collections.abc import Sequence
from itertools import accumulate

from ...execution.experiments import Experiments, Request
from ...execution.scorer import Result
from ...history.changes import describe_changes
from ...history.run import TargetInstance
from ...progress import Advance
from ...records.race import RaceRecord


def race_applies(experiments: Experiments, tuned: RaceRecord) -> bool:
    """Whether the race's runs are in this store, and were made as runs are made now."""
    raced, now = experiments.folder.settings(RaceRecord) or {}, experiments.settings()
    common = [name for name in now if name in raced]
    changes = describe_changes(*({name: own[name] for name in common} for own in (raced, now)))
    return tuned.origin == "race" and not changes


class Spending:
    """Makes runs while `budget` lasts, and keeps them in `runs`.

    A run counts even if the store has it, so that a resumed stage ends where an unbroken one does.
    So do the pilots of each instance that the race has not met. If `time_limit` is set, no run
    starts that might take `time_spent` past it.
    """

    def __init__(
        self, experiments: Experiments, tuned: RaceRecord, budget: float = math.inf
    ) -> None:
        self.experiments, self.budget, self.spent = experiments, budget, 0
        self.time_limit, self.time_spent = math.inf, 0.0
        self._longest = max(tuned.race.runs.time, default=0.0) if tuned.race else 0.0
        self.runs: list[tuple[Request, Result]] = []
        own_pilot = experiments.target.pilot(experiments.instances[0])
        self.measure = "uHV" if own_pilot else tuned.measure
        self._bounded: set[str] = set()
        if tuned.race and race_applies(experiments, tuned):
            self._bounded = {experiments.instances[i].digest for i in tuned.race.runs.instance}

    def price(self, requests: Sequence[Request]) -> int:
        """What these runs would take of the budget."""
        return sum(self._prices(requests))

    def results(
        self, requests: Sequence[Request], advance: Advance | None = None, until: float = math.inf
    ) -> list[Result]:
        """Those of the first requests that fit into the budget, and take `spent` at most to `until`."""
        results: list[Result] = []
        while count := self._affordable(requests[len(results) :], min(self.budget, until)):
            batch = requests[len(results) : len(results) + count]
            self.spent += self.price(batch)
            self._bounded |= {request.instance.digest for request in batch}
            new = self.experiments.results(batch, advance)
            times = [result.time or 0 for result in new]
            self.time_spent, self._longest = (
                self.time_spent + sum(times),
                max(self._longest, *times),
            )
            self.runs += zip(batch, new, strict=True)
            results += new
        if self.experiments.scorer.bounds:
            self.measure = self.experiments.scorer.measure
        return results

    def _affordable(self, requests: Sequence[Request], runs: float) -> int:
        count = sum(self.spent + total <= runs for total in accumulate(self._prices(requests)))
        if self.time_limit == math.inf:
            return count
        # Without a bound, half of the time is held back for runs longer than any so far.
        bound = float(self.experiments.scenario.bound_max or 0)
        fit = (self.time_limit - self.time_spent) / (bound or self._longest or self.time_limit)
        return min(count, int(fit if bound else max(fit / 2, fit >= 1)) if fit > 0 else 0)

    def _prices(self, requests: Sequence[Request]) -> list[int]:
        bounded, prices = set(self._bounded), []
        for request in requests:
            is_new = request.instance.digest not in bounded
            bounded.add(request.instance.digest)
            prices.append(1 + (self._pilots(request.instance) if is_new else 0))
        return prices

    def _pilots(self, instance: TargetInstance) -> int:
        if self.measure != "uHV" or self.experiments.scenario.reference:
            return 0
        return len(self.experiments.pilots(instance))
