"""The choice of the answer among the last candidates, on the same instances and seeds."""

import math
from dataclasses import replace

from ....common.errors import VrptuneError
from ...analysis.paired import ENOUGH_PAIRS
from ...execution.experiments import Request
from ...history.leaders import leaders
from ...history.table import VALIDATION
from ...search.driving import next_requests
from ...search.final_race import FinalRace
from ...space import Configuration, distinct
from .base import Findings, Study

FINAL_RACE, _CHOICE = "final race", "choosing an elite"
# With fewer runs than this, a race tells less than the search would with them.
_FEWEST_RUNS = 20
_MOST_RIVALS = 2


def reserve(study: Study) -> float:
    """Its share, and up to as much again if the winner can then meet every instance."""
    runs, instances = study.budget.shares.selection * study.runs, len(study.experiments.instances)
    if runs < _FEWEST_RUNS:
        return 0
    if study.is_exact:
        return min(runs, _FEWEST_RUNS * (instances - 1))
    return runs + instances / 2 * (runs / 2 < instances <= runs)


def final_race(study: Study, findings: Findings) -> Findings:
    """The search's favourites against the candidates so far, which owe nothing to it."""
    experiments, search = study.experiments, study.search
    experiments.wait(sum(stage == VALIDATION for stage, _ in experiments.under_way))
    before, runs = experiments.tuning_runs, min(experiments.runs_left, int(reserve(study)))
    if before.failed.all():
        raise VrptuneError("the target has rejected every configuration so far, or has timed out")
    rivals = distinct([*findings.candidates[:_MOST_RIVALS], experiments.default])
    favourites = experiments.decide(
        "favourites", list[Configuration], lambda: search.candidates(before)
    )
    if not runs:
        return findings.led_by(*favourites)
    entrants = distinct([*rivals, *favourites, *filter(None, [findings.retuned])])
    prior = search.surrogate.predict(before, entrants) if search.surrogate else None
    race = FinalRace(
        search.problem, entrants, int(runs), f"{FINAL_RACE}{study.name}", rivals, prior
    )
    while experiments.run(FINAL_RACE, next_requests(experiments, race, FINAL_RACE)):
        pass

    def ranking() -> list[Configuration]:
        """An answer has been run, and has not failed unless all have."""
        history = experiments.tuning_runs
        earned = [entrant for entrant in race.candidates(history) if history.of(entrant)]
        problem = search.problem
        return earned or [
            leaders(history, problem.goal, problem.measure, problem.limits)[0].configuration
        ]

    return replace(findings, candidates=experiments.decide("answer", list[Configuration], ranking))


def reserve_for_the_elites(study: Study) -> float:
    runs = study.budget.shares.selection * study.runs
    return runs if runs < math.inf else 2 * max(len(study.experiments.instances), ENOUGH_PAIRS)


def between_the_elites(study: Study, findings: Findings) -> Findings:
    """The second race's elite must win more often than it loses, by a standard error."""
    experiments, new, old = study.experiments, findings.retuned, findings.best
    if new is None or new == old:
        return findings
    runs = experiments.runs_left if study.runs < math.inf else reserve_for_the_elites(study)
    instances, exact = experiments.instances, experiments.scenario.deterministic
    count = min(int(runs) // 2, len(instances)) if exact else int(runs) // 2
    places = [
        k * len(instances) // min(count, len(instances)) % len(instances) for k in range(count)
    ]
    pairs = zip(places, experiments.seeds(f"{_CHOICE}{study.name}", count), strict=True)
    requests = [Request(elite, instances[k], seed) for k, seed in pairs for elite in (new, old)]
    costs = experiments.run(_CHOICE, requests).cost
    ours, theirs = costs[: len(costs) // 2 * 2].reshape(-1, 2).T
    wins, losses = (ours < theirs).sum(), (ours > theirs).sum()
    return (
        findings.led_by(new) if wins - losses > (not exact) * math.sqrt(wins + losses) else findings
    )
