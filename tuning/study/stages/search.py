"""The search's rounds. Each is chosen while the ones before it run."""

from ...execution.experiments import Experiments, Request
from ...history.table import ROUNDS
from ...search.driving import next_requests
from .base import Findings, Study

# Rounds look ahead by this share of the search's runs. Runs that are chosen early are chosen less
# well, so without a stated width the first so many do not count.
_LOOKAHEAD_FRACTION, _SYNCHRONOUS_RUNS = 0.2, 300


def begin(study: Study, findings: Findings) -> Findings:
    """Before a race: start the runs that hang on no cost, for the workers that the race leaves idle."""
    experiments, race = study.experiments, study.budget.race
    if race and experiments.is_timed:  # the default's runs tell whether the time pays for the race
        for _ in range(2):
            experiments.run(ROUNDS, next_requests(experiments, study.search, ROUNDS))
    elif race:
        runs = experiments.runs_left - race.budget
        while len(experiments.under_way) < experiments.width / 2:
            requests = next_requests(experiments, study.search, ROUNDS, runs)
            if not (started := experiments.start(ROUNDS, requests)):
                break
            runs -= started
    return findings


def run(study: Study, findings: Findings) -> Findings:
    """The last runs are left under way."""
    experiments = study.experiments
    while True:
        before = len(experiments.seen), len(experiments.under_way)
        _make(study, next_requests(experiments, study.search, ROUNDS))
        is_idle = before == (len(experiments.seen), len(experiments.under_way))
        if is_idle and not (experiments.runs_left and experiments.wait()):
            return findings


def _make(study: Study, requests: list[Request]) -> None:
    experiments = study.experiments
    if experiments.is_timed:  # a run that is under way has no known price
        experiments.run(ROUNDS, requests)
    elif started := experiments.start(ROUNDS, requests):
        experiments.wait(_lookahead(experiments, started, study.budget.total))


def _lookahead(experiments: Experiments, round_size: int, total: float) -> int:
    """How many runs stay under way while the next round is chosen."""
    spare = _LOOKAHEAD_FRACTION * (total - _SYNCHRONOUS_RUNS * (not experiments.stated_width))
    return int(max(0, min(experiments.width - round_size, spare)))
