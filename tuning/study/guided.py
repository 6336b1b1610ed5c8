"""The protocol in which each stage starts from a model of all earlier runs."""

import math
from dataclasses import replace

from ...common.errors import InputError, log
from ..analysis.influence.running import run_influence
from ..analysis.reduction import Reduction, plan_reduction
from ..execution.experiments import Experiments
from ..options.influence import InfluenceOptions, ReduceOptions
from ..records.influence import InfluenceRecord
from ..records.race import RaceRecord
from ..records.study import AnswerRecord
from ..records.succession import discard
from ..search.model.guide import Guide
from ..search.race.more import places, with_runs
from ..space import Configuration, distinct
from .budget import Shares
from .retuning import race_on, retune, with_space
from .spending import race_budget, run_assigned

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
    experiments: Experiments, tuned: RaceRecord, shares: Shares, neighbours: InfluenceOptions
) -> AnswerRecord:
    """Spend all that the ledger has left after the first race."""
    scenario = experiments.scenario
    guide = new_guide(experiments)
    # Also where --budget gave the race more or less than its share.
    unit = experiments.ledger.left / (1 - shares.race - shares.validation)
    for_neighbours, for_retuning = unit * shares.neighbours, unit * shares.retuning
    centres = tuned.elites
    if (first := guide.check()).predicts or first.points < _FEWEST_TO_JUDGE:
        free = experiments.ledger.left - for_neighbours - for_retuning
        run_rounds(experiments, guide, _BEFORE_NEIGHBOURS * free, 3)
        centres = distinct([guide.best_run(), *tuned.elites])
    around = centres[: neighbours.elites]
    reduction = study_neighbours(experiments, tuned, neighbours, around, for_neighbours)
    check, second_rounds = (
        guide.check(),
        _BEFORE_RETUNING * (experiments.ledger.left - for_retuning),
    )
    # Where rounds bring no new configuration, the space is small enough to race whole.
    if check.predicts or first.points < check.points < _FEWEST_TO_JUDGE:
        run_rounds(experiments, guide, second_rounds, 3)
        check = check if check.predicts else guide.check()
    if not check.predicts:
        log.warning(
            "%s: the model predicts nothing (cross-validated rank correlation %.2f on %d "
            "configurations), so the study falls back on racing",
            scenario.name, check.correlation, check.points,
        )  # fmt: skip
        best = race_on(experiments, reduction, tuned.elites[0])
        kept = best == tuned.elites[0]
        return AnswerRecord(best, "race" if kept else "retuning", "model", [], check, True)
    _guided_race(experiments, guide, reduction, for_retuning)
    best = finish(experiments, guide, 2)
    kept = best == tuned.elites[0]
    return AnswerRecord(best, "race" if kept else "model", "model", [], guide.check())


def new_guide(experiments: Experiments) -> Guide:
    """The model of the job's runs, now and later."""
    ledger = experiments.ledger
    return Guide(experiments, len(experiments.tuning_runs) + ledger.runs_for(ledger.left))


def run_rounds(experiments: Experiments, guide: Guide, amount: float, most: int) -> None:
    """Spend the amount in up to `most` rounds, each one batch."""
    floor = experiments.ledger.left - amount
    for remaining in range(
        min(most, experiments.ledger.runs_for(amount) // _NARROWEST_ROUND or 1), 0, -1
    ):
        share = (experiments.ledger.left - floor) / remaining
        if runs := experiments.ledger.runs_for(share):
            run_assigned(experiments, _ROUNDS, guide.round(runs), share)


def finish(experiments: Experiments, guide: Guide, rounds: int) -> Configuration:
    """Spend what is left. The answer is a configuration that ran, so the target is known to take it."""
    run_rounds(experiments, guide, (1 - _CONFIRMATION / rounds) * experiments.ledger.left, rounds)
    # A second look is for the case that the first one refutes the model.
    for part in (0.6, 1):
        if runs := experiments.ledger.runs_for(part * experiments.ledger.left):
            run_assigned(
                experiments,
                _ROUNDS,
                guide.assigned(guide.peaks()[:1], runs),
                part * experiments.ledger.left,
            )
    return guide.best_run()


def study_neighbours(
    experiments: Experiments,
    tuned: RaceRecord,
    options: InfluenceOptions,
    around: list[Configuration],
    amount: float,
) -> Reduction:
    """Study the neighbours of `around`, or else of the elites, and plan the reduction.

    If the amount is too small for that, the reduction leaves all as it is.
    """
    try:
        with experiments.ledger.limit(amount):
            run_influence(experiments, tuned, options, around=around)
    except InputError as lack:
        log.warning("%s: no neighbour is studied: %s", experiments.scenario.name, lack)
        discard(experiments.folder, InfluenceRecord)
        return Reduction(experiments.scenario.space, [], around or tuned.elites)
    return plan_reduction(experiments.folder, ReduceOptions())


def _guided_race(
    experiments: Experiments, guide: Guide, reduction: Reduction, amount: float
) -> None:
    """irace starts from the model's best and from what it is least sure of, and adds its own."""
    if not experiments.has_irace:
        return
    runs = race_budget(experiments, min(amount, experiments.ledger.left))
    iterations = min(3, math.ceil(runs / _RUNS_AN_ITERATION))
    reduction = with_space(reduction, guide.widened(reduction.space))
    full = experiments.scenario
    options = full.options | {"nbIterations": str(iterations)}
    scenario = with_runs(replace(full, space=reduction.space, options=options, test_elites=0), runs)
    if scenario.budget <= race_budget(experiments, experiments.ledger.left / 2):
        initial = [*guide.peaks()[:1], *guide.informative(2 * places(scenario), _FIRST_TEST)]
        initial = distinct(initial)[: places(scenario)]
        retune(experiments, replace(reduction, initial=initial), scenario)
