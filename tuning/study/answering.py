"""From one scenario to its answer, and on from there with more runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ...common.errors import InputError
from ..analysis.reduction import Reduction
from ..analysis.validate.running import validate_entrants
from ..execution.experiments import Experiments
from ..options.study import PAPER
from ..options.validate import ValidateOptions
from ..records.race import RaceRecord, TestRecord
from ..records.study import AnswerRecord, Spent
from ..records.succession import begin
from ..records.validation import ANSWER, DEFAULT, ELITE, RETUNED, ValidationRecord
from ..search.race.more import race_anew, require_unchanged
from ..space import Configuration
from .accounts import Accounts
from .budget import MODEL_SHARES, Budget, validation_size
from .guided import finish, guided_answer, new_guide
from .paper import paper_answer
from .plan import Plan
from .retuning import REDUCED, RETUNING, race_on

_ROUNDS_OF_MORE = 6
# The validation grows with the whole study, but takes at most this share of `--more`.
_MOST_VALIDATION = 0.25


def find_answer(experiments: Experiments, budget: Budget, plan: Plan) -> AnswerRecord:
    """Race, go on by the plan's method, and validate. A finished answer stands as it is."""
    folder, tuned = experiments.folder, race_anew(experiments)
    flags = {"method": plan.method, "runs": plan.runs_each} | vars(plan.neighbours)
    begin(folder, AnswerRecord, {f"--{name}": value for name, value in flags.items()})
    if (answer := folder.read(AnswerRecord)) and folder.read(ValidationRecord):
        experiments.workers.on_run(
            sum(entry.runs for entry in answer.spent if entry.stage != "race")
        )
        return answer
    assert tuned.race
    accounts = Accounts(experiments, tuned, budget.total, budget.scenario.max_time > 0)
    accounts.add_race("race", tuned.race)
    if test := folder.read(TestRecord):
        accounts.charge("irace's test", len(test.runs.cost))
        accounts.total += 0 if accounts.timed else len(test.runs.cost)
    if plan.method == PAPER and plan.runs is None:
        answer = paper_answer(accounts, tuned, None, plan.neighbours)
        return _validated(accounts, tuned, answer, None, ValidateOptions().seeds)
    about = accounts.runs_for(budget.total * budget.shares.validation)
    with _keeping_back(accounts, about) as size:
        method = paper_answer if plan.method == PAPER else guided_answer
        answer = method(accounts, tuned, budget.shares, plan.neighbours)
    return _validated(accounts, tuned, answer, *size)


def extend_answer(
    experiments: Experiments, runs: int, method: str, extensions: int
) -> AnswerRecord:
    """Spend `runs` more, unless this folder got them before the study was stopped."""
    folder = experiments.folder
    tuned = RaceRecord.read(folder.path)
    require_unchanged(experiments)
    earlier = folder.read(AnswerRecord) or _released_answer(tuned)
    if len(earlier.more) > extensions:
        return earlier
    assert tuned.race
    accounts = Accounts(experiments, tuned, runs, timed=False)
    accounts.recall(tuned.race, earlier.runs)
    total = runs + sum(entry.runs for entry in earlier.spent)
    about = min(MODEL_SHARES.validation * total, _MOST_VALIDATION * runs)
    with _keeping_back(accounts, about) as size:
        if accounts.left <= 0:
            raise InputError(f"--more {runs} is too few: the validation alone takes {size[0]}")
        guide, racing = new_guide(accounts), PAPER in (method, earlier.method)
        check = None if racing else guide.check()
        if predicts := bool(check and check.predicts):
            best = finish(accounts, guide, _ROUNDS_OF_MORE)
        else:
            start = Reduction(experiments.scenario.space, [], [earlier.best, *tuned.elites])
            suffix = f"-more-{len(earlier.more) + 1}"
            best = race_on(accounts, start, earlier.best, suffix)
    answer = replace(
        earlier,
        best=best,
        origin=earlier.origin if best == earlier.best else "model" if predicts else "retuning",
        check=check,
        fell_back=check is not None and not predicts,
        more=[*earlier.more, runs],
    )
    return _validated(accounts, tuned, answer, *size)


@contextmanager
def _keeping_back(accounts: Accounts, about: float) -> Iterator[tuple[int, int]]:
    """Hide the validation's runs from the stages before it. Yields their number, and its seeds."""
    runs, seeds = validation_size(accounts.experiments.scenario, about, accounts.pilots_each)
    if not accounts.timed and accounts.spent:
        runs = min(runs, int(accounts.left))
    accounts.total -= (amount := runs * accounts.price)
    yield runs, seeds
    accounts.total += amount


def _validated(
    accounts: Accounts, tuned: RaceRecord, answer: AnswerRecord, most_runs: int | None, seeds: int
) -> AnswerRecord:
    """Measure the answer on fresh runs, and write its record."""
    experiments = accounts.experiments
    entrants = {DEFAULT: experiments.default, ELITE: tuned.elites[0]}
    retuned = answer.retuned or (
        not answer.more and any(s.stage == RETUNING for s in accounts.spent)
    )
    if most_runs is None:  # the paper's own validation
        entrants[RETUNED] = _retuned_elite(experiments)
    entrants[ANSWER] = answer.best
    validate_entrants(experiments, tuned, entrants, ValidateOptions(seeds=seeds), most_runs)
    record = experiments.folder.read(ValidationRecord)
    assert record
    different = {frozenset(configuration.items()) for configuration in entrants.values()}
    accounts.charge("validation", len(record.runs.cost) // len(entrants) * len(different))
    if not answer.more and (
        experiments.scenario.test_instances or experiments.target.generated_count()
    ):
        accounts.charge("pilots", accounts.pilots_each * len(set(record.runs.instance)))
    for entry in answer.spent:
        accounts.charge(entry.stage, entry.runs, entry.time)
    order = [entry.stage for entry in (*answer.spent, *accounts.spent)]
    spent = sorted(accounts.spent, key=lambda entry: order.index(entry.stage))
    answer = replace(answer, spent=spent, runs=accounts.log.runs, retuned=retuned)
    experiments.folder.write(answer)
    return answer


def _retuned_elite(experiments: Experiments) -> Configuration:
    path = experiments.folder.path
    return RaceRecord.read(path.with_name(path.name + REDUCED)).elites[0]


def _released_answer(tuned: RaceRecord) -> AnswerRecord:
    """Release 1.0 stored no answer, so such a study goes on from its race."""
    assert tuned.race
    spent = [Spent("race", len(tuned.race.runs.cost))]
    return AnswerRecord(tuned.elites[0], "race", "model", spent, retuned=True)
