"""Races with irace, unless the folder holds that very race already."""

from dataclasses import replace

from ....common.errors import InputError, log
from ....common.ownership import our_place, remove_ours
from ... import progress
from ...execution.experiments import Experiments
from ...history.changes import describe_changes
from ...history.folder import Settings
from ...history.table import RACE
from ...irace.budget import require_budget, require_instances
from ...irace.race import Race
from ...irace.racing import ask_least_budget, has_ordinal_fault, run_race
from ...records.race import LOG_NAME, RaceRecord, TestRecord
from ...records.succession import begin_tuning
from ...scenario import Scenario
from .answering import Answering
from .testing import log_test, run_test

_ORDINALS = "sampling of ordinals"


def run_tuning(experiments: Experiments, stage: str = RACE) -> RaceRecord:
    folder, scenario = experiments.folder, experiments.scenario
    if not scenario.space.free_count:
        raise InputError(f"{scenario.name}: every parameter is fixed, so there is nothing to tune")
    require_instances(scenario.options, len(scenario.instances))
    require_budget(scenario.options, lambda: ask_least_budget(experiments.session, scenario))
    settings = _settings(experiments)
    scenario = replace(scenario, options=settings["option"])
    begin_tuning(folder, settings)
    earlier = folder.read(RaceRecord)
    if earlier and earlier.race and our_place(folder.path / LOG_NAME).exists():
        tuned, logged = replace(earlier, scenario=scenario), folder.read(TestRecord)
        _claim_ids(experiments, earlier.race)
        experiments.freeze_those_of(earlier.race.runs + earlier.race.spare, tuned.measure)
        experiments.ledger.charge(stage, earlier.race.runs + earlier.race.spare)
        experiments.workers.on_run(tuned.runs_made)
    else:
        remove_ours(folder.path / LOG_NAME)
        race, logged = _race(experiments, stage, scenario, settings), None
        tuned = RaceRecord(scenario, race.elites, race, experiments.measure, "race")
    folder.write(tuned)
    test = run_test(experiments, tuned)
    if test and test != logged:
        log_test(experiments, test.runs)
    return tuned


def _settings(experiments: Experiments) -> Settings:
    """A race that release 1.0 began goes on as it was: no post-selection, and irace's own ordinals."""
    scenario, session = experiments.scenario, experiments.session
    settings = experiments.settings() | {
        "irace version": session.version,
        "option": scenario.options,
        "initial configurations": scenario.initial,
    }
    unselected = {
        name: value for name, value in scenario.options.items() if name != "postselection"
    }
    earlier = experiments.folder.settings(RaceRecord)
    was_possible = session.is_version_4 or unselected == scenario.options
    if (
        earlier
        and was_possible
        and not describe_changes(earlier, settings | {"option": unselected})
    ):
        return earlier
    mended = not scenario.stock_ordinals and has_ordinal_fault(session, scenario)
    return settings | {_ORDINALS: "mended" if mended else "irace's"}


def race_again(experiments: Experiments, earlier: Race) -> Race:
    """Another race of the same target, whose ids do not repeat the earlier one's. It stores no record."""
    _claim_ids(experiments, earlier)
    return _race(experiments, RACE, experiments.scenario, _settings(experiments))


def _claim_ids(experiments: Experiments, race: Race) -> None:
    for number, configuration in race.configurations.items():
        experiments.workers.ids.of(configuration, number)


def _race(experiments: Experiments, stage: str, scenario: Scenario, settings: Settings) -> Race:
    session, mended = experiments.session, settings.get(_ORDINALS) == "mended"
    if mended:
        log.warning(
            "%s: irace %s would not sample the last value of an ordinal after its first iteration, so "
            "ordinals are sampled as in irace 3.5; --stock-ordinals turns that off",
            scenario.name, session.version,
        )  # fmt: skip
    if experiments.target.pilot(experiments.instances[0]):
        experiments.dispatcher.freeze(experiments.instances)
    with progress.task(f"{scenario.name}: racing", scenario.max_time or scenario.budget) as advance:
        answering = Answering(experiments, stage, settings, advance)
        race = run_race(session, scenario, answering, experiments.folder.path / LOG_NAME, mended)
    answering.copy_console()
    race = answering.with_own_runs(race)
    # Release 1.0 tested with seeds of its own, and those runs are in the store.
    return race if _ORDINALS in settings else replace(race, test_seeds=[])
