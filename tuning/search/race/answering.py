"""Answers irace's requests during a race, from the store or the workers."""

import json
import time
from dataclasses import replace

from ....common.files import write_text
from ...execution.experiments import Experiments
from ...history.folder import Settings
from ...history.run import Run, digest
from ...irace.racing import Answer, Experiment
from ...progress import Advance
from ...records.race import CONSOLE_NAME

# irace's console is copied this often, in seconds and as a share of the time so far.
_LEAST_PAUSE, _PAUSE_SHARE = 2, 0.02


class Answering:
    """`advance` counts the budget: runs, or their time."""

    def __init__(self, experiments: Experiments, settings: Settings, advance: Advance) -> None:
        self._experiments, self._advance = experiments, advance
        self._race = digest(json.dumps(settings, sort_keys=True))
        self._ids: dict[str, str] = {}
        self._made: dict[tuple[str, int, int], Run] = {}
        self._started = self._next_copy = time.monotonic()

    def run(self, batch: list[Experiment]) -> list[Answer]:
        experiments, by_time = self._experiments, bool(self._experiments.scenario.max_time)
        if time.monotonic() >= self._next_copy:
            self.copy_console()
        runs, advance = list(map(self._run_of, batch)), None if by_time else self._advance
        answers: list[Answer]
        if experiments.evaluating:
            self._made |= {_label(e): run for e, run in zip(batch, runs, strict=True)}
            made = experiments.outcomes(runs, advance)
            answers = [(None, self._time(outcome.time)) for outcome in made]
        else:
            results = experiments.scorer.results(runs, advance)
            answers = [(r.cost, experiments.time_of(r.time, r.seconds)) for r in results]
        self._advance(by_time * sum(spent or 0 for _, spent in answers))
        return answers

    def evaluate(self, experiment: Experiment, ids: list[str]) -> Answer:
        assert self._experiments.evaluating
        batch = [self._ids[number] for number in ids]
        outcome = self._experiments.evaluating.in_race(self._made[_label(experiment)], batch)
        return outcome.cost, self._time(outcome.time)

    def copy_console(self) -> None:
        write_text(
            self._experiments.folder.path / CONSOLE_NAME, self._experiments.session.console()
        )
        now = time.monotonic()
        self._next_copy = now + max(_LEAST_PAUSE, _PAUSE_SHARE * (now - self._started))

    def _time(self, reported: float | None) -> float | None:
        """Of a runner and its evaluator, only one reports."""
        return None if reported is None else self._experiments.time_of(reported, 0)

    def _run_of(self, e: Experiment) -> Run:
        experiments = self._experiments
        instance = experiments.instances[e.instance]
        number = experiments.workers.ids.of(e.configuration, e.configuration_id)
        self._ids[e.configuration_id] = number
        run = Run(
            experiments.target,
            e.configuration,
            instance,
            e.seed,
            (number, str(e.instance + 1)),
            bound=e.bound,
        )
        return (
            replace(run, scope=f"{self._race} {run.irace_ids}") if experiments.evaluating else run
        )


def _label(experiment: Experiment) -> tuple[str, int, int]:
    return experiment.configuration_id, experiment.instance, experiment.seed
