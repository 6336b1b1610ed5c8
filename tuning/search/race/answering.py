"""Answers irace's requests during a race, from the store or the workers."""

import json
import time
from dataclasses import replace
from itertools import accumulate

from ....common.files import write_text
from ...execution.experiments import Experiments
from ...history.folder import Settings
from ...history.table import History, Row
from ...irace.race import Race
from ...irace.racing import Ahead, Answer, Experiment
from ...progress import Advance
from ...records.race import CONSOLE_NAME
from ...targets.base import Run
from ...targets.outcome import digest

# irace's console is copied this often, in seconds and as a share of the time so far.
_LEAST_PAUSE, _PAUSE_SHARE = 2, 0.02
# Past its first test, a race is run at most so many instances ahead: a dropped configuration wastes them.
_MOST_GUESSED = 3


class Answering:
    """`advance` counts the budget: runs, or their time."""

    def __init__(
        self, experiments: Experiments, stage: str, settings: Settings, advance: Advance
    ) -> None:
        self._stage = stage
        self._experiments, self._advance = experiments, advance
        self._race = digest(json.dumps(settings, sort_keys=True))
        self._ids: dict[str, str] = {}
        self._asked: list[tuple[str, Row]] = []
        self._made: dict[tuple[str, int, int], tuple[int, Run]] = {}
        self._started = self._next_copy = time.monotonic()

    def run(self, batch: list[Experiment], ahead: Ahead) -> list[Answer]:
        experiments, by_time = self._experiments, bool(self._experiments.scenario.max_time)
        if time.monotonic() >= self._next_copy:
            self.copy_console()
        runs, advance = list(map(self._run_of, batch)), None if by_time else self._advance
        experiments.dispatcher.start(self._stage, runs, whole=True, urgent=True)
        self._start_ahead(batch, ahead)
        rows = experiments.dispatcher.run(self._stage, runs, advance, whole=True)
        for e, run, row in zip(batch, runs, rows, strict=True):
            self._made[_label(e)] = len(self._asked), run
            self._asked.append((e.configuration_id, row))
        self._advance(by_time * rows.time.sum())
        return [(None if experiments.evaluating else row.cost, row.time) for row in rows]

    def _start_ahead(self, batch: list[Experiment], ahead: Ahead) -> None:
        """Bounds and evaluations hang on earlier results, so such a race has nothing to start early."""
        experiments, scenario = self._experiments, self._experiments.scenario
        if (
            not experiments.looks_ahead
            or scenario.max_time
            or scenario.capping
            or scenario.evaluator
        ):
            return
        # Guesses are paid for only while the race is sure to get its whole budget too.
        rich = experiments.runs_left >= scenario.budget + _MOST_GUESSED * len(batch)
        guessed = min(ahead.sure + _MOST_GUESSED * rich, ahead.runs_left // len(batch) - 1)
        count = min(max(ahead.sure, guessed), experiments.width // len(batch) - 1)
        later = [
            self._run_of(replace(e, instance=instance, seed=seed))
            for instance, seed in ahead.pairs[: max(0, count)]
            for e in batch
        ]
        experiments.dispatcher.start(self._stage, later, urgent=True)

    def evaluate(self, experiment: Experiment, ids: list[str]) -> Answer:
        place, run = self._made[_label(experiment)]
        number, row = self._asked[place]
        row, judged = self._experiments.dispatcher.evaluate(row, run, [self._ids[n] for n in ids])
        self._asked[place] = number, row
        # Of a runner and its evaluator, only one reports the time.
        return judged.cost, None if judged.time is None else row.time

    def with_own_runs(self, race: Race) -> Race:
        """The log's race with all that irace asked for. A log omits a capped run that was made again."""
        iterations = dict(
            zip(zip(race.ids, race.runs.seed, strict=True), race.iteration, strict=True)
        )
        own = (iterations.get((number, row.seed), 0) for number, row in self._asked)
        spare = self._experiments.dispatcher.wait(stage=self._stage)
        ids, rows = zip(*self._asked, strict=True)
        return replace(
            race,
            runs=History.read(rows),
            ids=list(ids),
            iteration=list(accumulate(own, max)),
            spare=spare,
        )

    def copy_console(self) -> None:
        write_text(
            self._experiments.folder.path / CONSOLE_NAME, self._experiments.session.console()
        )
        now = time.monotonic()
        self._next_copy = now + max(_LEAST_PAUSE, _PAUSE_SHARE * (now - self._started))

    def _run_of(self, e: Experiment) -> Run:
        experiments = self._experiments
        ids = e.configuration_id, str(e.instance + 1)
        run = experiments.run_of(e.configuration, experiments.instances[e.instance], e.seed, ids)
        self._ids[e.configuration_id] = run.irace_ids[0]
        scope = run.scope and f"{self._race} {run.irace_ids}"
        # To `tune` a time-out is an error, as to irace. A study rejects the configuration, and goes on.
        return replace(run, bound=e.bound, scope=scope, may_time_out=bool(experiments.journal))


def _label(experiment: Experiment) -> tuple[str, int, int]:
    return experiment.configuration_id, experiment.instance, experiment.seed
