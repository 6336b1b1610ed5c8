"""`--more`: a finished tuning goes on, with its elites and what its runs have shown."""

import math
from dataclasses import replace

from ....common.errors import InputError, log
from ...execution.experiments import Experiments
from ...history.changes import describe_changes
from ...history.folder import Folder
from ...irace.budget import fitted
from ...irace.own_log import join_logs
from ...irace.race import Race
from ...records.race import LOG_NAME, RaceRecord
from ...records.succession import discard_later
from ...scenario import Scenario
from ...space import distinct, identity_of
from ..model.surrogate import Guide
from .testing import log_test, run_test
from .tuning import race_again, run_tuning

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


def race_anew(experiments: Experiments) -> RaceRecord:
    """Race, or resume. If only more runs were wanted, say how to get them without starting over."""
    earlier, now = experiments.folder.read(RaceRecord), experiments.scenario
    if earlier and 0 < earlier.scenario.budget < now.budget:
        log.warning(
            "%s: a larger budget starts the race afresh. To go on from its elites and runs instead, "
            "give --more RUNS",
            experiments.folder.path,
        )
    return run_tuning(experiments)


def as_raced(folder: Folder, scenario: Scenario) -> Scenario:
    """The scenario with the options of the folder's finished race, its seed and budget among them."""
    earlier = folder.read(RaceRecord)
    if earlier is None or earlier.origin != "race":
        raise InputError(
            f"--more goes on from a finished race, and {folder.path} holds none; "
            "run the command without --more first"
        )
    goal = scenario.stated_goal or earlier.scenario.stated_goal
    return replace(scenario, options=earlier.scenario.options, stated_goal=goal)


def require_unchanged(experiments: Experiments) -> None:
    """Raise `InputError` unless new runs would be comparable with the race's."""
    raced, now = experiments.folder.settings(RaceRecord) or {}, experiments.settings()
    if changes := describe_changes({name: raced.get(name) for name in now}, now):
        raise InputError(
            f"--more needs the scenario and options of the earlier runs, and these differ: {changes}"
        )


def race_more(experiments: Experiments, runs: int) -> RaceRecord:
    """Race again with so many runs, from the elites and from the model's best of all earlier runs.

    irace cannot take runs from outside, so the new race has seeds and a log of its own. The record
    and the folder's log then hold both races as one.
    """
    folder, scenario = experiments.folder, experiments.scenario
    require_unchanged(experiments)
    earlier = RaceRecord.read(folder.path)
    assert earlier.race
    name = f"after-{len(earlier.race.runs.cost)}-runs"
    options = scenario.options | {"seed": str(experiments.seeds(name, 1)[0])}
    further = with_runs(replace(scenario, options=options), runs)
    if further.budget > runs:
        raise InputError(f"--more {runs} is too few: a race takes at least {further.budget} runs")
    experiments.go_on_from(earlier)
    guide = Guide.of(experiments)
    suggested = guide.favourites(1) if guide.is_informed and guide.check().predicts else []
    initial = distinct([earlier.elites[0], *suggested, *earlier.elites[1:]])
    further = replace(further, initial=initial[: max(2, places(further))])
    again = experiments.within(
        replace(folder, path=folder.path / name), further, experiments.session
    )
    race, ids = _joined(earlier.race, race_again(again, earlier.race))
    logs = folder.path / LOG_NAME, again.folder.path / LOG_NAME
    try:
        join_logs(experiments.session, *logs, earlier.race, race, ids)
    except InputError as fault:
        log.warning("the new race is in %s alone, and not in %s", logs[1], fault)
        logged = False
    else:
        logged = True
    discard_later(folder, RaceRecord)
    folder.write(tuned := replace(earlier, elites=race.elites, race=race))
    if (test := run_test(experiments, tuned)) and logged:
        log_test(experiments, test.runs)
    return tuned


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
