"""All runs of one scenario's study, and what they took of its budget."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from .. import progress
from ..execution.experiments import Experiments, Request
from ..execution.scorer import Result
from ..irace.race import Race
from ..records.race import RaceRecord
from ..records.study import Spent
from ..search.model.guide import Assignment
from ..search.model.record import ModelRuns, RunLog

# Under a budget of time, a round is made in so many parts, and stops when the time is used up.
_PARTS = 4


class Accounts:
    """A run counts even if the store had it, so a resumed study ends where an unbroken one does.

    Amounts are in runs, or if `timed` in the times that runs report.
    """

    def __init__(
        self, experiments: Experiments, tuned: RaceRecord, total: float, timed: bool
    ) -> None:
        self.experiments, self.total, self.log = experiments, total, RunLog()
        self.timed = timed
        self.spent: list[Spent] = []
        scored = tuned.measure == "uHV" and not experiments.scenario.reference
        self.pilots_each = len(experiments.pilots(experiments.instances[0])) if scored else 0
        self._places = {own.digest: k for k, own in reversed([*enumerate(experiments.instances)])}
        self._piloted: set[int] = set()
        self._times: list[float] = []

    @property
    def left(self) -> float:
        """What is not spent yet."""
        return self.total - sum(entry.time if self.timed else entry.runs for entry in self.spent)

    def runs_for(self, amount: float) -> int:
        """The runs that an amount pays for, or is expected to."""
        return max(0, int(amount / self.price))

    @property
    def price(self) -> float:
        """The amount of one run. Runs that were not capped, and later ones, tell it best."""
        times = self._times[len(self._times) // 2 :]
        return max(sum(times) / len(times), 1e-9) if self.timed and times else 1.0

    def charge(self, stage: str, runs: int, time: float = 0.0) -> None:
        """Add to a stage's entry."""
        for place, entry in enumerate(self.spent):
            if entry.stage == stage:
                self.spent[place] = replace(entry, runs=entry.runs + runs, time=entry.time + time)
                return
        self.spent += [Spent(stage, runs, time)] * (runs > 0)

    def recall(self, race: Race, later: ModelRuns | None = None) -> None:
        """Learn a race's runs, and those of a study after it, without paying for them."""
        self.log.add_race(race, self.experiments.scenario.deterministic)
        self.log.add_runs(later or ModelRuns())
        self._piloted |= set(self.log.runs.instance)
        if self.experiments.target.pilot(self.experiments.instances[0]):
            self._piloted = set(range(len(self.experiments.instances)))
        timed = zip(race.runs.time, race.runs.capped, strict=True)
        self._times += [time for time, capped in timed if time and not capped]

    def add_race(self, stage: str, race: Race) -> None:
        """Learn a race's runs, and pay for them."""
        piloted = len(self._piloted)
        self.recall(race)
        times = race.runs.time
        self.charge(stage, sum(race.batch_sizes) or len(race.runs.cost), sum(times))
        self.charge("pilots", self.pilots_each * (len(self._piloted) - piloted))

    def add(self, stage: str, runs: Iterable[tuple[Request, Result]]) -> None:
        """Learn runs on the tuning instances, and pay for them."""
        piloted, count, times = len(self._piloted), 0, []
        names = set(self.experiments.scenario.space.names)
        for request, result in runs:
            place, capped = self._places[request.instance.digest], result.status == "capped"
            seed = 0 if self.experiments.scenario.deterministic else request.seed
            # The paper's neighbours can also change a value that the scenario holds fixed.
            if request.configuration.keys() <= names:
                self.log.add(request.configuration, place, seed, result.cost, capped)
            self._piloted.add(place)
            count += 1
            times += [result.time] if result.time else []
        self._times += times
        self.charge(stage, count, sum(times))
        self.charge("pilots", self.pilots_each * (len(self._piloted) - piloted))

    def race_budget(self, runs: int) -> int:
        """The budget of a race that takes at most `runs`, with the pilots that it could need."""
        unmet = len(self.experiments.instances) - len(self._piloted)
        # A race runs at least two configurations on an instance.
        return max(runs - self.pilots_each * unmet, int(runs / (1 + self.pilots_each / 2)))

    def run(self, stage: str, assignments: Sequence[Assignment], amount: float) -> None:
        """Make the first of these runs that the amount pays for, with seeds that are new."""
        floor = self.left - amount
        requests = self._requests(assignments, math.inf if self.timed else amount)
        size = max(1, math.ceil(len(requests) / (_PARTS if self.timed else 1)))
        with progress.task(f"{self.experiments.scenario.name}: {stage}", len(requests)) as advance:
            for start in range(0, len(requests), size):
                if self.left > floor:
                    part = requests[start : start + size]
                    self.add(stage, zip(part, self.experiments.results(part, advance), strict=True))

    def _requests(self, assignments: Sequence[Assignment], most: float) -> list[Request]:
        """Configurations share a round's seed on an instance, in case the seed acts alike on all."""
        experiments, piloted = self.experiments, set(self._piloted)
        purpose, requests = f"after {len(self.log.runs.cost)} runs", list[Request]()
        repeats: dict[tuple[frozenset[tuple[str, str]], int], int] = {}
        for configuration, places in assignments:
            for place in places:
                key = frozenset(configuration.items()), place
                repeats[key] = repeats.get(key, 0) + 1
                if experiments.scenario.deterministic and (
                    repeats[key] > 1 or self.log.has(configuration, place, 0)
                ):
                    continue
                most -= 1 + self.pilots_each * (place not in piloted)
                if most < 0:
                    return requests
                piloted.add(place)
                seed = experiments.seeds(f"{purpose} {place} {repeats[key]}", 1)[0]
                requests.append(Request(configuration, experiments.instances[place], seed))
        return requests
