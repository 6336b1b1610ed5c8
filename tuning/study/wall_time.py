"""`--wall-time`: the one place where the clock decides what runs.

The runs are sized once, from a measured pace, and that number is stored. If they turn out slower, a
deadline cuts the search short, and what time is left goes to the best so far.
"""

import math
import statistics
import time
from contextlib import suppress
from dataclasses import dataclass, replace

from ...common.errors import InputError, log
from ..analysis.influence.measuring import run_influence
from ..analysis.validate.grid import Grid, validate_entrants
from ..execution.experiments import Experiments, Request
from ..execution.ledger import Ledger
from ..execution.workers import TimeIsUpError
from ..history.table import VALIDATION, History
from ..options.influence import InfluenceOptions
from ..options.validate import ValidateOptions
from ..records.race import RaceRecord
from ..records.standing import MoreRecord
from ..records.study import AnswerRecord
from ..records.validation import ANSWER, DEFAULT, ValidationRecord
from ..space import distinct
from .inheriting import NO_ANSWER, pay_for, still_counting
from .spending import record_answer
from .start import leading, without_a_race

TIMING = "timing"
# Of an idle core: the seconds that the report takes, and those of the race and the model for a run.
_REPORT_SECONDS, _SECONDS_A_RUN = 12.0, 0.025
# The report may take this share of the whole at most, and its last figure starts this early.
_MOST_FOR_THE_REPORT, _LAST_FIGURE = 0.35, 0.4
# Of the time for runs: what the plan fills, and the points at which the search and the validation end.
_PLANNED, _SEARCH_ENDS, _VALIDATION_ENDS = 0.7, 0.7, 0.85
# The pace is taken from at most so many runs a worker, within this share of the time.
_TIMED_RUNS, _FOR_THE_TIMING = 6, 0.03
# Workers wait for the slowest run of a batch, so further ones count for less.
_WORTH_OF_A_WORKER = 0.5
_SPIN_SECONDS = 0.1
# More runs than the model is made for are not planned, however quick they are.
_MOST_RUNS = 15_000


@dataclass(frozen=True)
class Clock:
    """Times are those of `time.monotonic`. Work takes `slowness` times as long as on an idle core."""

    start: float
    seconds: float
    slowness: float

    @classmethod
    def started(cls, start: float, seconds: float) -> "Clock":
        began, until = time.monotonic(), time.thread_time() + _SPIN_SECONDS
        while time.thread_time() < until:
            pass
        return cls(start, seconds, (time.monotonic() - began) / _SPIN_SECONDS)

    @property
    def _kept_back(self) -> float:
        return min(_REPORT_SECONDS * self.slowness, _MOST_FOR_THE_REPORT * self.seconds)

    @property
    def last_figure(self) -> float:
        return self.start + self.seconds - _LAST_FIGURE * self._kept_back

    def deadline(self, ledger: Ledger, stage: str) -> float:
        """The stages that come after the validation get all the rest."""
        after = 1 if VALIDATION in ledger.spent else _SEARCH_ENDS
        return self._at(_VALIDATION_ENDS if stage == VALIDATION else after)

    def _at(self, share: float) -> float:
        return self.start + share * (self.seconds - self._kept_back)

    def runs_in_all(self, experiments: Experiments, share: float = 1) -> int:
        """How many are safe to plan until that share of the time, at the pace of the runs known."""
        store, known = experiments.folder.store, experiments.ledger.history
        outcomes = filter(None, (store.find(row.key) for row in known))
        seconds = statistics.fmean([outcome.seconds for outcome in outcomes] or [math.inf])
        workers = 1 + _WORTH_OF_A_WORKER * max(0, experiments.workers.size - 1)
        pace = seconds / workers + _SECONDS_A_RUN * self.slowness
        return max(0, min(_MOST_RUNS, int(_PLANNED * (self._at(share) - time.monotonic()) / pace)))

    def time_some_runs(self, experiments: Experiments) -> None:
        """Of configurations from all over the space, on instances from all over the list."""
        size, instances = max(1, experiments.workers.size), experiments.instances
        known = [experiments.default, *experiments.samples]
        seeds = experiments.seeds(TIMING, size * _TIMED_RUNS)
        requests = [
            Request(known[k % len(known)], instances[seed % len(instances)], seed)
            for k, seed in enumerate(seeds)
        ]
        until = time.monotonic() + _FOR_THE_TIMING * self.seconds
        for first in range(0, len(requests), size):
            experiments.run(TIMING, requests[first : first + size])
            if time.monotonic() > until:
                break


def conclude(experiments: Experiments, clock: Clock, neighbours: InfluenceOptions) -> AnswerRecord:
    """After a deadline: validate the best so far, unless an answer is validated, and study it."""
    folder, ledger = experiments.folder, experiments.ledger
    log.warning("%s: the runs are slower than planned, so the study is cut short", folder.path)
    # Some runs of the last batch ended in time.
    pay_for(experiments, History(tuple(row for row, _ in still_counting(experiments))))
    if not experiments.tuning_runs:
        raise TimeIsUpError
    tuned = folder.read(RaceRecord) or without_a_race(experiments, leading(experiments), "runs")
    if not (VALIDATION in ledger.spent and (validation := folder.read(ValidationRecord))):
        entrants = {DEFAULT: experiments.default, ANSWER: leading(experiments)[0]}
        runs = min(clock.runs_in_all(experiments, _VALIDATION_ENDS), ledger.runs_for(ledger.left))
        try:
            grid = Grid.of(experiments, ValidateOptions(), len(distinct(entrants.values())), runs)
            validation = validate_entrants(experiments, entrants, grid).record
        except InputError:
            raise TimeIsUpError from None
    best = validation.entrants[ANSWER]
    amount = clock.runs_in_all(experiments) * ledger.price
    with ledger.limit(amount), suppress(InputError, TimeIsUpError):
        run_influence(experiments, tuned, neighbours, around=[best], ablation=True)
    more = folder.read(MoreRecord)
    earlier = replace(more.earlier, more=[*more.earlier.more, more.runs]) if more else NO_ANSWER
    return record_answer(experiments, replace(earlier, best=best, origin="model"))
