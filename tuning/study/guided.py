"""The search of a study: rounds of the model, neighbours, a reduced scenario, and a final race."""

import math
from dataclasses import replace

from ..analysis.reduction import Reduction, describe
from ..execution.experiments import Experiments
from ..history.table import NEIGHBOURS
from ..records.race import RaceRecord
from ..records.reduction import Decision
from ..search.model.guide import Guide
from ..search.race.more import places, with_runs
from ..space import Configuration
from .budget import Shares
from .final_race import amount_of_final_race, final_race
from .retuning import retune
from .spending import race_budget, start_assigned

ROUNDS = "model rounds"
# A round is this share of the runs that may be under way, but there are between so many rounds: fewer
# would learn too late, and each costs a fit. A small study has rounds of this size.
_OF_THE_WIDTH, _FEWEST_ROUNDS, _MOST_ROUNDS, _NARROWEST_ROUND = 1 / 3, 10, 24, 8
# The neighbours' round comes so many from the end, so that later ones can follow up on it.
_NEIGHBOURS_FROM_THE_END = 5
# A small study has no second race if the least that irace accepts is more of its search than this.
_MOST_RETUNING = 1 / 3
# A second race has one iteration for each so many runs, up to this many.
_RUNS_AN_ITERATION, _MOST_ITERATIONS = 400, 3


def search(
    experiments: Experiments, guide: Guide, rivals: list[Configuration], shares: Shares, unit: float
) -> tuple[Configuration, list[Configuration]]:
    """Spend what the ledger has left; `shares` are of the amount `unit`.

    Returns the winner of the final race, which `rivals` enter, and the second race's elite if any.
    """
    ledger = experiments.ledger
    for_final = min(amount_of_final_race(experiments, unit * shares.choice), ledger.left / 2)
    least = with_runs(experiments.scenario, 1).budget * ledger.price
    for_retuning = max(unit * shares.retuning, least)
    if (
        not (shares.retuning and experiments.has_irace)
        or for_retuning > _MOST_RETUNING * ledger.left
    ):
        for_retuning = 0
    with ledger.limit(ledger.left - for_final - for_retuning):
        _run_rounds(experiments, guide)
    retuned = None
    if for_retuning and guide.is_informed:
        retuned = _retune(experiments, guide, min(for_retuning, ledger.left))
    experiments.wait()
    guide.tell(experiments.tuning_runs)
    second = retuned.elites[:1] if retuned else []
    return final_race(experiments, guide, rivals, second), second


def _run_rounds(experiments: Experiments, guide: Guide) -> None:
    """Each is chosen while the one before it runs. The last is left under way."""
    ledger = experiments.ledger
    total = ledger.runs_for(ledger.left)
    rounds = max(math.ceil(total / (_OF_THE_WIDTH * experiments.width)), _FEWEST_ROUNDS)
    rounds = min(rounds, _MOST_ROUNDS, math.ceil(total / _NARROWEST_ROUND))
    for remaining in range(rounds, 0, -1):
        amount = ledger.left / remaining
        if not (runs := ledger.runs_for(amount)):
            continue
        if remaining == _NEIGHBOURS_FROM_THE_END < rounds and guide.is_informed:
            start_assigned(experiments, NEIGHBOURS, guide.neighbours(runs), amount)
        else:
            assignments = guide.ask(runs, ledger.runs_for(ledger.left))
            start_assigned(experiments, ROUNDS, assignments, amount)
        experiments.wait(min(runs, experiments.width // 2))
        guide.tell(experiments.tuning_runs)


def _retune(experiments: Experiments, guide: Guide, amount: float) -> RaceRecord | None:
    """irace races the model's favourites and its own samples, among the values that may be best."""
    full, runs = experiments.scenario, race_budget(experiments, amount)
    iterations = min(_MOST_ITERATIONS, math.ceil(runs / _RUNS_AN_ITERATION))
    options = full.options | {"nbIterations": str(max(1, iterations))}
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
