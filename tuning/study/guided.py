"""The search of a study: rounds of the model, neighbours, and a reduced scenario."""

import math
from dataclasses import replace

from ..analysis.reduction import Reduction, describe
from ..execution.experiments import Experiments
from ..history.table import NEIGHBOURS, ROUNDS, History
from ..irace.budget import paid_iterations
from ..records.race import RaceRecord
from ..records.reduction import Decision
from ..search.model.surrogate import UNIFORM_UNTIL, Guide
from ..search.race.more import places, with_runs
from ..space import Configuration
from .budget import Budget
from .retuning import retune
from .spending import race_budget, requests_for, start_assigned

# A round is this share of the runs that may be under way, but there are between so many rounds: fewer
# would learn too late, and each costs a fit. A small study has rounds of this size.
_OF_THE_WIDTH, _FEWEST_ROUNDS, _MOST_ROUNDS, _NARROWEST_ROUND = 1 / 4, 10, 24, 8
# Rounds look ahead by one round and this share of their runs. Runs that are chosen early are chosen
# less well, so without a stated width the first so many do not count.
_OF_THE_SPARE, _IN_STEP = 0.2, 300
# The neighbours' round comes so many from the end, so that later ones can follow up on it.
_NEIGHBOURS_FROM_THE_END = 5
# A small study has no second race if the least that irace accepts is more of its search than this.
_MOST_RETUNING = 1 / 3
# Of the second race.
_MOST_ITERATIONS = 3


def start_samples(experiments: Experiments, budget: Budget) -> None:
    """Begin the model's uniform samples, for the workers that the first race leaves idle.

    They hang on no cost, so a second call changes nothing. A small study has no runs to spare for that.
    """
    shares = budget.shares
    to_come = int((budget.total - budget.scenario.budget) * shares.rounds_after_the_race)
    runs = min(int(UNIFORM_UNTIL * to_come), experiments.width)
    if experiments.looks_ahead and not experiments.ledger.timed and 2 * runs >= experiments.width:
        assignments = Guide.of(experiments, History()).ask(runs, to_come)
        experiments.start(ROUNDS, requests_for(experiments, assignments, []))


def search(
    experiments: Experiments, guide: Guide, for_retuning: float, for_final: float
) -> list[Configuration]:
    """Spend what the ledger has left but `for_final`, and return the second race's elite if any.

    The last runs are left under way.
    """
    ledger = experiments.ledger
    least = with_runs(experiments.scenario, 1).budget * ledger.price
    for_retuning = for_retuning and max(for_retuning, least)
    if not experiments.has_irace or for_retuning > _MOST_RETUNING * ledger.left:
        for_retuning = 0
    with ledger.limit(ledger.left - for_final - for_retuning):
        _run_rounds(experiments, guide)
    if not (for_retuning and guide.is_informed):
        return []
    retuned = _retune(experiments, guide, min(for_retuning, ledger.left))
    return retuned.elites[:1] if retuned else []


def _run_rounds(experiments: Experiments, guide: Guide) -> None:
    """Each is chosen while the ones before it run."""
    ledger = experiments.ledger
    total = ledger.runs_for(ledger.left)
    rounds = max(math.ceil(total / (_OF_THE_WIDTH * experiments.width)), _FEWEST_ROUNDS)
    rounds = min(rounds, _MOST_ROUNDS, math.ceil(total / _NARROWEST_ROUND))
    spare = int(_OF_THE_SPARE * (total if experiments.stated_width else max(0, total - _IN_STEP)))
    for remaining in range(rounds, 0, -1):
        amount = ledger.left / remaining
        if not (runs := ledger.runs_for(amount)):
            continue
        if remaining == _NEIGHBOURS_FROM_THE_END < rounds and guide.is_informed:
            start_assigned(experiments, NEIGHBOURS, guide.neighbours(runs), amount)
        else:
            assignments = guide.ask(runs, ledger.runs_for(ledger.left))
            start_assigned(experiments, ROUNDS, assignments, amount)
        experiments.wait(max(0, min(experiments.width - runs, runs + spare)))
        guide.tell(experiments.tuning_runs)


def _retune(experiments: Experiments, guide: Guide, amount: float) -> RaceRecord | None:
    """irace races the model's favourites and its own samples, among the values that may be best."""
    full, runs = experiments.scenario, race_budget(experiments, amount)
    options = full.options | {"nbIterations": str(min(_MOST_ITERATIONS, paid_iterations(runs)))}
    scenario = with_runs(replace(full, options=options, test_elites=0), runs)
    if scenario.budget > race_budget(experiments, experiments.ledger.left):
        return None
    initial = guide.favourites(places(scenario))
    space = guide.reduced(initial[0])
    space = space if space.free_count else full.space
    decisions = []
    for old, new in zip(full.space.parameters, space.parameters, strict=True):
        kept = "already fixed" if old.fixed else "the runs rule out none of its values"
        reason = kept if new == old else "the model of all runs expects the best value here"
        decisions.append(Decision(old.name, describe(old), describe(new), reason))
    return retune(experiments, Reduction(space, decisions, initial), scenario)
