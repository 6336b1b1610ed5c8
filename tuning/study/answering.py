"""From a study's first stage to its answer, and on from there with more runs."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...common.errors import InputError
from ..analysis.reduction import Reduction
from ..analysis.validate.grid import Grid, validate_entrants
from ..analysis.validate.matches import Validation
from ..execution.experiments import Experiments
from ..history.table import RACE, TEST, VALIDATION
from ..options.influence import InfluenceOptions
from ..options.study import PAPER
from ..options.validate import ValidateOptions
from ..records.influence import InfluenceRecord
from ..records.race import RaceRecord
from ..records.reduction import ReductionRecord
from ..records.study import AnswerRecord, Origin
from ..records.succession import begin, discard
from ..records.validation import ANSWER, CHOICE, DEFAULT, ELITE, RETUNED, ValidationRecord
from ..search.model.surrogate import Guide
from ..search.race.testing import log_validation
from ..space import Configuration, distinct
from .budget import MODEL_SHARES, Budget, Shares, validation_size
from .final_race import amount_of_final_race, final_race
from .guided import search, start_samples
from .neighbours import study_neighbours
from .paper import paper_answer
from .plan import Plan
from .retuning import REDUCED, race_on
from .spending import pilots_each, record_answer

# The validation grows with the whole study, but takes at most this share of `--more`.
_MOST_VALIDATION = 0.25

# The runs kept for the validation, and its seeds an instance.
_Size = tuple[int, int]


def find_answer(
    experiments: Experiments, tuned: RaceRecord, budget: Budget, plan: Plan
) -> AnswerRecord:
    """From the first stage, go on by the plan's method, and validate. A finished answer stands."""
    folder, ledger = experiments.folder, experiments.ledger
    flags = {"method": plan.method, "runs": plan.runs_each} | plan.neighbours.settings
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
        grid = Grid.of(experiments, ValidateOptions())
        answer = _validated(experiments, tuned, answer, grid, _retuned_elite(experiments))
        return record_answer(experiments, answer)
    total = ledger.runs_for(budget.total)
    size = _validation_size(experiments, total * budget.shares.validation, total)
    if plan.method == PAPER:
        with _keeping_back(experiments, size):
            answer = paper_answer(experiments, tuned, budget.shares, plan.neighbours)
        grid = _grid(experiments, tuned, size, answer.best)
        return record_answer(experiments, _validated(experiments, tuned, answer, grid))
    start_samples(experiments, budget)
    first = AnswerRecord(tuned.elites[0], "race", "model", [])
    return _guided(experiments, tuned, first, budget.shares, plan.neighbours, size)


def extend_answer(
    experiments: Experiments, tuned: RaceRecord, earlier: AnswerRecord, runs: int, plan: Plan
) -> AnswerRecord:
    """Spend the `runs` that the ledger is open for. It knows all earlier runs that count."""
    total = runs + sum(entry.runs for entry in earlier.spent)
    about = min(MODEL_SHARES.validation * total, _MOST_VALIDATION * runs)
    size = _validation_size(experiments, about, runs)
    if experiments.ledger.left <= size[0]:
        raise InputError(f"--more {runs} is too few: the validation alone takes {size[0]}")
    answer = replace(earlier, more=[*earlier.more, runs], fell_back=False, overturned="")
    if PAPER not in (plan.method, earlier.method):
        shares = replace(MODEL_SHARES, retuning=0)
        return _guided(experiments, tuned, answer, shares, plan.neighbours, size)
    with _keeping_back(experiments, size):
        start = Reduction(experiments.scenario.space, [], [earlier.best, *tuned.elites])
        best = race_on(experiments, start, earlier.best, f"-more-{len(answer.more)}")
    if best != earlier.best:
        answer = replace(answer, best=best, origin="retuning")
    grid = _grid(experiments, tuned, size, answer.best)
    return record_answer(experiments, _validated(experiments, tuned, answer, grid))


def _guided(
    experiments: Experiments,
    tuned: RaceRecord,
    earlier: AnswerRecord,
    shares: Shares,
    neighbours: InfluenceOptions,
    size: _Size,
) -> AnswerRecord:
    """Search, validate, and last study the neighbours, so that the verdicts are about the answer."""
    folder, samples = experiments.folder, len(experiments.wait())
    guide, rivals = Guide.of(experiments), [earlier.best, tuned.elites[0], experiments.default]
    with _keeping_back(experiments, size):
        retuned, for_final = _searched(experiments, guide, shares, samples)
    grid = _grid(experiments, tuned, size, None)
    _start_validating(experiments, grid, [tuned.elites[0], experiments.default])
    guide.tell(experiments.tuning_runs)
    with experiments.ledger.limit(for_final):
        best = final_race(experiments, guide, rivals, retuned)
    origins: list[tuple[Configuration, Origin]] = [
        (earlier.best, earlier.origin),
        (tuned.elites[0], "race"),
        (experiments.default, "default"),
    ]
    later: Origin = "retuning" if best in retuned else "model"
    origin = next((origin for own, origin in origins if own == best), later)
    answer = replace(earlier, best=best, origin=origin)
    answer = _validated(experiments, tuned, answer, grid)
    guide.tell(experiments.tuning_runs)
    other_goal = guide.other_pick(answer.best) if guide.is_informed else None
    # New verdicts discard a reduction, but this one did not come from verdicts.
    reduction = folder.read(ReductionRecord)
    around = distinct([answer.best, *tuned.elites])[: neighbours.elites]
    predict = guide.predict if guide.is_informed else None
    discard(folder, InfluenceRecord)  # that of an earlier answer
    study_neighbours(experiments, tuned, neighbours, around=around, predict=predict, ablation=True)
    if reduction:
        folder.write(reduction)
    return record_answer(experiments, replace(answer, other_goal=other_goal))


def _searched(
    experiments: Experiments, guide: Guide, shares: Shares, samples: int
) -> tuple[list[Configuration], float]:
    """The second race's elite if any, and the amount that is left for the final race.

    So many `samples` of the search are paid for already.
    """
    ledger = experiments.ledger
    whole = shares.whole(ledger.left + samples)
    with ledger.limit(ledger.left - whole * shares.neighbours):
        for_final = min(amount_of_final_race(experiments, whole * shares.choice), ledger.left / 2)
        return search(experiments, guide, whole * shares.retuning, for_final), ledger.left


def _start_validating(experiments: Experiments, grid: Grid, known: list[Configuration]) -> None:
    """Give these entrants' runs to the workers that the final race leaves idle, and end the search."""
    searching = len(experiments.under_way)
    if not experiments.ledger.timed:
        experiments.start(VALIDATION, grid.requests(experiments, known))
    experiments.wait(len(experiments.under_way) - searching)


def _validation_size(experiments: Experiments, about: float, total: int) -> tuple[int, int]:
    ledger = experiments.ledger
    runs, seeds = validation_size(experiments.scenario, about, total, pilots_each(experiments))
    return min(runs, int(ledger.left)) if ledger.spent and not ledger.timed else runs, seeds


@contextmanager
def _keeping_back(experiments: Experiments, size: _Size) -> Iterator[None]:
    """Hide the validation's runs from the stages before it."""
    ledger = experiments.ledger
    with ledger.limit(ledger.left - size[0] * ledger.price):
        yield


def _grid(
    experiments: Experiments, tuned: RaceRecord, size: _Size, best: Configuration | None
) -> Grid:
    """For the validation. An answer that is not known yet may be a new configuration."""
    entrants = distinct([experiments.default, tuned.elites[0], *filter(None, [best])])
    count = len(entrants) + (best is None)
    return Grid.of(experiments, ValidateOptions(seeds=size[1]), count, size[0])


def _validated(
    experiments: Experiments,
    tuned: RaceRecord,
    answer: AnswerRecord,
    grid: Grid,
    retuned: Configuration | None = None,
) -> AnswerRecord:
    """Measure the answer on fresh runs. A rival that is surely better there takes its place."""
    entrants = {DEFAULT: experiments.default, ELITE: tuned.elites[0]}
    if retuned is not None:  # the paper's own validation
        entrants[RETUNED] = retuned
    entrants[ANSWER] = answer.best
    validation = validate_entrants(experiments, entrants, grid)
    log_validation(experiments)
    earlier = experiments.tuning_runs
    if not (key := surely_better(validation, earlier.where(earlier.failed).configurations)):
        return answer
    record = validation.record
    entrants |= {ANSWER: entrants[key], CHOICE: answer.best}
    runs = record.runs | {ANSWER: record.runs[key], CHOICE: record.runs[ANSWER]}
    experiments.folder.write(replace(record, entrants=entrants, runs=runs))
    origin: Origin = "default" if key == DEFAULT else "race" if key == ELITE else "retuning"
    return replace(answer, best=entrants[key], origin=origin, overturned=key)


def surely_better(validation: Validation, failed: list[Configuration]) -> str:
    """The key of the entrant that beats the answer by most, of those that surely do; or nothing."""
    rivals = (key for key, own in validation.record.entrants.items() if own not in failed)
    lost = [
        match for key in rivals if (match := validation.between(ANSWER, key)).verdict == "worse"
    ]
    return (
        min(lost, key=lambda m: (m.failures_against, m.costs.mean_against)).against if lost else ""
    )


def _retuned_elite(experiments: Experiments) -> Configuration:
    path = experiments.folder.path
    return RaceRecord.read(path.with_name(path.name + REDUCED)).elites[0]
