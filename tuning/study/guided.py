"""The protocol in which each stage starts from a model of all earlier runs."""

import math
from dataclasses import replace

from ...common.errors import InputError, log
from ..analysis.influence.running import run_influence
from ..analysis.reduction import Reduction, plan_reduction
from ..irace.race import distinct
from ..options.influence import InfluenceOptions, ReduceOptions
from ..records.influence import InfluenceRecord
from ..records.race import RaceRecord
from ..records.study import AnswerRecord
from ..records.succession import discard
from ..search.model.guide import Guide
from ..search.race.more import places, with_runs
from ..space import Configuration
from .accounts import Accounts
from .budget import Shares
from .retuning import race_on, retune, with_space

_ROUNDS = "model rounds"
# Of the rounds' runs, so much comes before the neighbours, and so much of the rest before retuning.
_BEFORE_NEIGHBOURS, _BEFORE_RETUNING = 0.35, 0.65
_NARROWEST_ROUND = 48
# With fewer configurations than this, even a good model often fails its check.
_FEWEST_TO_JUDGE = 20
# So much of a round is kept back to run the answer itself, before it is named.
_CONFIRMATION = 0.25
_RUNS_AN_ITERATION, _FIRST_TEST = 400, 5


def guided_answer(
    accounts: Accounts, tuned: RaceRecord, shares: Shares, neighbours: InfluenceOptions
) -> AnswerRecord:
    """Spend all that `accounts` has left after the first race."""
    scenario = accounts.experiments.scenario
    guide = new_guide(accounts)
    # Also where --budget gave the race more or less than its share.
    unit = accounts.left / (1 - shares.race - shares.validation)
    for_neighbours, for_retuning = unit * shares.neighbours, unit * shares.retuning
    centres = tuned.elites
    if (first := guide.check()).predicts or first.points < _FEWEST_TO_JUDGE:
        free = accounts.left - for_neighbours - for_retuning
        run_rounds(accounts, guide, _BEFORE_NEIGHBOURS * free, 3)
        centres = distinct([guide.best_run(), *tuned.elites])
    around = centres[: neighbours.elites]
    reduction = study_neighbours(accounts, tuned, neighbours, around, for_neighbours)
    check, second_rounds = guide.check(), _BEFORE_RETUNING * (accounts.left - for_retuning)
    # Where rounds bring no new configuration, the space is small enough to race whole.
    if check.predicts or first.points < check.points < _FEWEST_TO_JUDGE:
        run_rounds(accounts, guide, second_rounds, 3)
        check = check if check.predicts else guide.check()
    if not check.predicts:
        log.warning(
            "%s: the model predicts nothing (cross-validated rank correlation %.2f on %d "
            "configurations), so the study falls back on racing",
            scenario.name, check.correlation, check.points,
        )  # fmt: skip
        best = race_on(accounts, reduction, tuned.elites[0])
        kept = best == tuned.elites[0]
        return AnswerRecord(best, "race" if kept else "retuning", "model", [], check, True)
    _guided_race(accounts, guide, reduction, for_retuning)
    best = finish(accounts, guide, 2)
    kept = best == tuned.elites[0]
    return AnswerRecord(best, "race" if kept else "model", "model", [], guide.check())


def new_guide(accounts: Accounts) -> Guide:
    """The model of the runs in `accounts`, now and later."""
    experiments = accounts.experiments
    total = len(accounts.log.runs.cost) + accounts.runs_for(accounts.left)
    return Guide(experiments.scenario, experiments.rules, accounts.log, total)


def run_rounds(accounts: Accounts, guide: Guide, amount: float, most: int) -> None:
    """Spend the amount in up to `most` rounds, each one batch."""
    floor = accounts.left - amount
    for remaining in range(min(most, accounts.runs_for(amount) // _NARROWEST_ROUND or 1), 0, -1):
        share = (accounts.left - floor) / remaining
        if runs := accounts.runs_for(share):
            accounts.run(_ROUNDS, guide.round(runs), share)


def finish(accounts: Accounts, guide: Guide, rounds: int) -> Configuration:
    """Spend what is left. The answer is a configuration that ran, so the target is known to take it."""
    run_rounds(accounts, guide, (1 - _CONFIRMATION / rounds) * accounts.left, rounds)
    # A second look is for the case that the first one refutes the model.
    for part in (0.6, 1):
        if runs := accounts.runs_for(part * accounts.left):
            accounts.run(_ROUNDS, guide.assigned(guide.peaks()[:1], runs), part * accounts.left)
    return guide.best_run()


def study_neighbours(
    accounts: Accounts,
    tuned: RaceRecord,
    options: InfluenceOptions,
    around: list[Configuration],
    amount: float,
) -> Reduction:
    """Study the neighbours of `around`, or else of the elites, and plan the reduction.

    If the amount is too small for that, the reduction leaves all as it is.
    """
    experiments = accounts.experiments
    try:
        runs = accounts.runs_for(amount)
        studied = run_influence(experiments, tuned, options, runs=runs, around=around)
    except InputError as lack:
        log.warning("%s: no neighbour is studied: %s", experiments.scenario.name, lack)
        discard(experiments.folder, InfluenceRecord)
        return Reduction(experiments.scenario.space, [], around or tuned.elites)
    accounts.add("neighbours", studied.runs)
    return plan_reduction(experiments.folder, ReduceOptions())


def _guided_race(accounts: Accounts, guide: Guide, reduction: Reduction, amount: float) -> None:
    """irace starts from the model's best and from what it is least sure of, and adds its own."""
    runs = accounts.race_budget(accounts.runs_for(min(amount, accounts.left)))
    iterations = min(3, math.ceil(runs / _RUNS_AN_ITERATION))
    reduction = with_space(reduction, guide.widened(reduction.space))
    full = accounts.experiments.scenario
    options = full.options | {"nbIterations": str(iterations)}
    scenario = with_runs(replace(full, space=reduction.space, options=options, test_elites=0), runs)
    if scenario.budget <= accounts.race_budget(accounts.runs_for(accounts.left / 2)):
        initial = [*guide.peaks()[:1], *guide.informative(2 * places(scenario), _FIRST_TEST)]
        initial = distinct(initial)[: places(scenario)]
        retune(accounts, replace(reduction, initial=initial), scenario)
