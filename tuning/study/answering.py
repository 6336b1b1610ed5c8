"""From one scenario to its answer, and on from there with more runs."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...common.errors import InputError
from ..analysis.reduction import Reduction
from ..analysis.validate.running import validate_entrants
from ..execution.experiments import Experiments
from ..history.table import RACE, TEST
from ..options.study import PAPER
from ..options.validate import ValidateOptions
from ..records.race import RaceRecord
from ..records.study import AnswerRecord, Spent
from ..records.succession import begin
from ..records.validation import ANSWER, DEFAULT, ELITE, RETUNED, ValidationRecord
from ..space import Configuration
from .budget import MODEL_SHARES, Budget, validation_size
from .guided import finish, guided_answer, new_guide
from .paper import paper_answer
from .plan import Plan
from .retuning import REDUCED, RETUNING, race_on
from .spending import pilots_each

_ROUNDS_OF_MORE = 6
# The validation grows with the whole study, but takes at most this share of `--more`.
_MOST_VALIDATION = 0.25


def find_answer(
    experiments: Experiments, tuned: RaceRecord, budget: Budget, plan: Plan
) -> AnswerRecord:
    """From the first stage, go on by the plan's method, and validate. A finished answer stands."""
    folder, ledger = experiments.folder, experiments.ledger
    flags = {"method": plan.method, "runs": plan.runs_each} | vars(plan.neighbours)
    flags |= {"width": plan.width} if plan.width else {}
    begin(folder, AnswerRecord, {f"--{name}": value for name, value in flags.items()})
    if (answer := folder.read(AnswerRecord)) and folder.read(ValidationRecord):
        experiments.workers.on_run(sum(entry.runs for entry in answer.spent if entry.stage != RACE))
        return answer
    if TEST in ledger.spent and not ledger.timed:
        ledger.total += ledger.spent[TEST].runs
    if plan.method == PAPER and plan.runs is None:
        ledger.total = math.inf
        answer = paper_answer(experiments, tuned, None, plan.neighbours)
        return _validated(experiments, tuned, answer, None, ValidateOptions().seeds)
    about = ledger.runs_for(budget.total * budget.shares.validation)
    with _keeping_back(experiments, about) as size:
        method = paper_answer if plan.method == PAPER else guided_answer
        answer = method(experiments, tuned, budget.shares, plan.neighbours)
    return _validated(experiments, tuned, answer, *size)


def extend_answer(
    experiments: Experiments, tuned: RaceRecord, earlier: AnswerRecord, runs: int, method: str
) -> AnswerRecord:
    """Spend the `runs` that the ledger is open for. It knows all earlier runs that count."""
    ledger = experiments.ledger
    total = runs + sum(entry.runs for entry in earlier.spent)
    about = min(MODEL_SHARES.validation * total, _MOST_VALIDATION * runs)
    with _keeping_back(experiments, about) as size:
        if ledger.left <= 0:
            raise InputError(f"--more {runs} is too few: the validation alone takes {size[0]}")
        guide, racing = new_guide(experiments), PAPER in (method, earlier.method)
        check = None if racing else guide.check()
        if predicts := bool(check and check.predicts):
            best = finish(experiments, guide, _ROUNDS_OF_MORE)
        else:
            start = Reduction(experiments.scenario.space, [], [earlier.best, *tuned.elites])
            suffix = f"-more-{len(earlier.more) + 1}"
            best = race_on(experiments, start, earlier.best, suffix)
    answer = replace(
        earlier,
        best=best,
        origin=earlier.origin if best == earlier.best else "model" if predicts else "retuning",
        check=check,
        fell_back=check is not None and not predicts,
        more=[*earlier.more, runs],
    )
    return _validated(experiments, tuned, answer, *size)


@contextmanager
def _keeping_back(experiments: Experiments, about: float) -> Iterator[tuple[int, int]]:
    """Hide the validation's runs from the stages before it. Yields their number, and its seeds."""
    ledger = experiments.ledger
    runs, seeds = validation_size(experiments.scenario, about, pilots_each(experiments))
    if not ledger.timed and ledger.spent:
        runs = min(runs, int(ledger.left))
    with ledger.limit(ledger.left - runs * ledger.price):
        yield runs, seeds


def _validated(
    experiments: Experiments,
    tuned: RaceRecord,
    answer: AnswerRecord,
    most_runs: int | None,
    seeds: int,
) -> AnswerRecord:
    """Measure the answer on fresh runs, and write its record."""
    ledger = experiments.ledger
    entrants = {DEFAULT: experiments.default, ELITE: tuned.elites[0]}
    retuned = answer.retuned or (not answer.more and RETUNING in ledger.spent)
    if most_runs is None:  # the paper's own validation
        entrants[RETUNED] = _retuned_elite(experiments)
    entrants[ANSWER] = answer.best
    validate_entrants(experiments, entrants, ValidateOptions(seeds=seeds), most_runs)
    spent = {entry.stage: entry for entry in answer.spent}
    for stage, new in ledger.spent.items():
        old = spent.get(stage, Spent(stage, 0))
        spent[stage] = Spent(stage, old.runs + new.runs, old.time + new.time)
    answer = replace(
        answer, spent=list(spent.values()), runs=experiments.tuning_runs, retuned=retuned
    )
    experiments.folder.write(answer)
    return answer


def _retuned_elite(experiments: Experiments) -> Configuration:
    path = experiments.folder.path
    return RaceRecord.read(path.with_name(path.name + REDUCED)).elites[0]
