"""Between a job's experiments and a search, which knows nothing of targets, stores or workers."""

import math
from collections.abc import Sequence

from ..execution.experiments import Experiments, Request
from ..history.table import APART, History
from ..space import distinct
from .base import Problem, Search, Trial


def problem_of(experiments: Experiments, known: Sequence[History] = ()) -> Problem:
    """A cap saves time, and no runs."""
    scenario = experiments.scenario
    return Problem(
        experiments.rules,
        [instance.label for instance in experiments.instances],
        distinct([experiments.default, *scenario.initial]),
        experiments.goal,
        experiments.measure,
        scenario.seed,
        scenario.deterministic,
        longest=scenario.timing.longest,
        may_cap=scenario.capping and experiments.is_timed,
        known=known,
        limits=scenario.limits,
    )


def pending_trials(experiments: Experiments) -> list[Trial]:
    runs = (run for stage, run in experiments.under_way if stage not in APART)
    return [Trial(run.configuration, run.instance.label, run.seed) for run in runs]


def next_requests(
    experiments: Experiments, search: Search, stage: str, runs_left: float | None = None
) -> list[Request]:
    """What the search wants next, if it has so many runs or else all that the stage has."""

    def ask() -> list[Trial]:
        left = int(experiments.runs_left if runs_left is None else runs_left)
        return search.ask(experiments.tuning_runs, pending_trials(experiments), left)

    return _requests(experiments, experiments.decide(stage, list[Trial], ask))


def _requests(experiments: Experiments, trials: Sequence[Trial]) -> list[Request]:
    instances, scenario = {i.label: i for i in experiments.instances}, experiments.scenario
    scale = 10 ** int(float(scenario.options.get("boundDigits", 0)))

    def spelled(bound: float | None) -> str:
        """As in irace, it is rounded up to the digits that the target takes."""
        rounded = math.inf if bound is None else math.ceil(bound * scale) / scale
        return f"{rounded:.15g}" if rounded < scenario.timing.longest else ""

    return [
        Request(
            trial.configuration, instances[trial.instance], trial.seed, bound=spelled(trial.bound)
        )
        for trial in trials
    ]
