"""`--more`: a finished tuning goes on, with its elites and what its runs have shown."""

import math
from collections.abc import Container
from dataclasses import replace

from ....common.errors import InputError, log
from ...execution.experiments import Experiments
from ...execution.target_identity import checks_of
from ...history.changes import describe_changes
from ...history.folder import Folder
from ...history.keeping import keep_results
from ...irace.budget import fitted
from ...irace.own_log import join_logs
from ...irace.race import Race
from ...records.influence import InfluenceRecord
from ...records.problem import ProblemRecord
from ...records.race import LOG_NAME, RaceRecord, TestRecord
from ...records.study import AnswerRecord
from ...records.succession import discard_later
from ...records.tuning import Tuning, unspent
from ...records.validation import ValidationRecord
from ...scenario import Scenario
from ...space import distinct, identity_of
from ..driving import problem_of
from ..model.surrogate import GaussianProcess
from .testing import log_test, run_test
from .tuning import race_again, tune

# irace gives a configuration about so many runs in its first iteration.
_RUNS_A_PLACE = 6
# The share of that iteration that given configurations may take. irace samples the rest.
_GIVEN = 0.8


def with_runs(scenario: Scenario, runs: int, fit: bool = True) -> Scenario:
    """The scenario with this budget. With `fit`, with settings that allow it or else the least."""
    scenario = scenario.with_budget(runs=max(1, runs))
    options = fitted(scenario.options, scenario.space.free_count) if fit else scenario.options
    return replace(scenario, options=options)


def places(scenario: Scenario) -> int:
    """How many initial configurations the scenario's first iteration has room for."""
    iterations = int(float(scenario.options.get("nbIterations", 0)))
    iterations = iterations or int(2 + math.log2(max(1, scenario.space.free_count)))
    first = max(_RUNS_A_PLACE, 1 + int(float(scenario.options.get("firstTest", 0))))
    return max(1, int(_GIVEN * scenario.budget / iterations / first))


def race_anew(experiments: Experiments) -> None:
    """Race, or resume. If only more runs were wanted, say how to get them without starting over."""
    folder = experiments.folder
    if folder.settings(AnswerRecord) is not None:
        raise InputError(f"{folder.path} is part of a study; choose another folder")
    if (earlier := Tuning.of(folder)) and 0 < earlier.scenario.budget < experiments.scenario.budget:
        log.warning(
            "%s: a larger budget starts the race afresh. To go on from its elites and runs instead, "
            "give --more RUNS",
            folder.path,
        )
    tune(experiments)


def as_begun(folder: Folder, scenario: Scenario) -> Scenario:
    """For --more: with the options that the folder's tuning has, its seed among them."""
    if not (begun := folder.read(ProblemRecord)):
        raise InputError(f"{folder.path} holds no runs to go on from; leave out --more")
    goal = scenario.stated_goal or begun.scenario.stated_goal
    return replace(scenario, options=begun.scenario.options, stated_goal=goal)


def say_spent(folder: Folder, runs: int, spent: Container[int]) -> None:
    """A cluster may run a job again, so each number after `--more` is spent only once."""
    log.warning(
        "%s: --more %d has been spent already, and adds no run. To add runs, give another number, "
        "such as --more %d", folder.path, runs, unspent(runs, spent),
    )  # fmt: skip


def race_more(experiments: Experiments, runs: int) -> None:
    """Race again with so many runs, from the elites and from the model's best of all earlier runs.

    irace cannot take runs from outside, so the new race has seeds and a log of its own. The record
    and the folder's log then hold both races as one.
    """
    folder, scenario = experiments.folder, experiments.scenario
    if not ((earlier := Tuning.of(folder)) and earlier.race and earlier.origin == "race"):
        raise InputError(
            f"--more goes on from a finished race, and {folder.path} holds none; "
            "run the command without --more first"
        )
    if changes := describe_changes(folder.settings(ProblemRecord) or {}, experiments.settings()):
        raise InputError(
            f"--more needs the scenario and options of the earlier runs, and these differ: {changes}"
        )
    if runs in earlier.more:
        say_spent(folder, runs, earlier.more)
        if not folder.read(TestRecord) and (test := run_test(experiments, earlier.race)):
            log_test(experiments, test.runs)  # it was stopped in its test phase
        return
    name = f"after-{len(earlier.race.runs.cost)}-runs"
    options = scenario.options | {"seed": str(experiments.seeds(name, 1)[0])}
    further = with_runs(replace(scenario, options=options), runs - checks_of(scenario))
    if (least := further.budget + checks_of(scenario)) > runs:
        raise InputError(f"--more {runs} is too few: a race takes at least {least} runs")
    experiments.go_on_from(earlier)
    surrogate, known = GaussianProcess(problem_of(experiments)), experiments.tuning_runs
    suggested = surrogate.favourites(known, 2) if surrogate.predicts(known) else []
    initial = distinct([earlier.elites[0], *suggested, *earlier.elites[1:]])
    further = replace(further, initial=initial[: max(2, places(further))])
    again = experiments.within(
        replace(folder, path=folder.path / name), further, experiments.session
    )
    race, ids = _joined(earlier.race, race_again(again, earlier.race))
    if any(folder.store.record(own.NAME) for own in (InfluenceRecord, ValidationRecord)):
        keep_results(folder.path)
    logs = folder.path / LOG_NAME, again.folder.path / LOG_NAME
    try:
        join_logs(experiments.session, *logs, earlier.race, race, ids)
    except InputError as fault:
        log.warning("the new race is in %s alone, and not in %s", logs[1], fault)
        logged = False
    else:
        logged = True
    discard_later(folder, RaceRecord)
    folder.write(RaceRecord(race, earlier.scenario.options, more=[*earlier.more, runs]))
    if (test := run_test(experiments, race)) and logged:
        log_test(experiments, test.runs)


def _joined(first: Race, second: Race) -> tuple[Race, list[str]]:
    """Both as one, and the second's new ids. They follow the first's, but an elite keeps its own."""
    ids = {identity_of(first.configurations[n]): n for n in first.iteration_elites[-1][::-1]}
    last = max(map(int, first.configurations))
    new = {
        number: ids.pop(identity_of(configuration), str(last + int(number)))
        for number, configuration in second.configurations.items()
    }
    return replace(
        first,
        configurations=first.configurations | {new[n]: c for n, c in second.configurations.items()},
        iteration_elites=first.iteration_elites
        + [[new[number] for number in elites] for elites in second.iteration_elites],
        runs=first.runs + second.runs,
        iteration=first.iteration + [len(first.iteration_elites) + k for k in second.iteration],
        ids=first.ids + [new[number] for number in second.ids],
        batch_sizes=first.batch_sizes + second.batch_sizes,
    ), list(new.values())
