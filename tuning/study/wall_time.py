"""`--wall-time`: the one place where the clock decides what runs.

The runs are sized once, from a measured pace, and that number is stored. If they turn out slower, a
deadline cuts a stage short, so that the later ones keep their share of the time.
"""

import statistics
import time
from dataclasses import dataclass

from ..execution.experiments import Experiments, Request

TIMING = "timing"
# Of an idle core: the seconds that the report takes, and those of the race and the model for a run.
_REPORT_SECONDS, _SECONDS_A_RUN = 12.0, 0.025
# The report may take this share of the whole at most, and its last figure starts this early.
_MOST_FOR_THE_REPORT, _LAST_FIGURE = 0.35, 0.4
# The plan fills this share of the time for runs, and a stage may begin runs for this share of its own.
_PLANNED, _FILLED = 0.7, 0.9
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

    def at(self, share: float) -> float:
        """When this share of the time for runs has passed."""
        return self.start + share * (self.seconds - self._kept_back)

    def runs_in_all(self, experiments: Experiments) -> int:
        return min(_MOST_RUNS, int(_PLANNED / _FILLED * self.runs_until(self.at(1), experiments)))

    def runs_until(self, deadline: float, experiments: Experiments) -> int:
        """How many fit, at the pace of the runs known."""
        store, known = experiments.folder.store, experiments.seen
        outcomes = filter(None, (store.find(row.key) for row in known))
        seconds = statistics.fmean([outcome.seconds for outcome in outcomes] or [0])
        workers = 1 + _WORTH_OF_A_WORKER * max(0, experiments.workers.size - 1)
        pace = seconds / workers + _SECONDS_A_RUN * self.slowness
        return max(0, int(_FILLED * (deadline - time.monotonic()) / pace))

    def time_some_runs(self, experiments: Experiments) -> None:
        """Of configurations from all over the space, on instances from all over the list."""
        size, instances = max(1, experiments.workers.size), experiments.instances
        known = [experiments.default, *experiments.samples]
        seeds = experiments.seeds(TIMING, size * _TIMED_RUNS)
        requests = [
            Request(known[k % len(known)], instances[seed % len(instances)], seed)
            for k, seed in enumerate(seeds)
        ]
        experiments.dispatcher.deadline = self.at(1)
        until = time.monotonic() + _FOR_THE_TIMING * self.seconds
        for first in range(0, len(requests), size):
            experiments.run(TIMING, requests[first : first + size])
            if time.monotonic() > until:
                break
