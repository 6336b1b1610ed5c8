"""Races with irace, unless the folder holds that very race already."""

from ....common.errors import log
from ....common.ownership import our_place, remove_ours
from ... import progress
from ...execution.experiments import Experiments
from ...history.changes import describe_changes
from ...history.folder import Settings
from ...history.keeping import keep_results
from ...history.table import RACE
from ...irace.budget import require_budget, require_instances
from ...irace.race import Race
from ...irace.racing import ask_least_budget, has_ordinal_fault, run_race
from ...records.race import LOG_NAME, RaceRecord, TestRecord
from ...records.succession import begin
from ...scenario import Scenario
from .answering import Answering
from .testing import log_test, run_test

_ORDINALS = "sampling of ordinals"


def tune(experiments: Experiments, stage: str = RACE) -> Race:
    """A race that has a folder to itself."""
    require_raceable(experiments)
    folder = experiments.folder
    is_other = describe_changes(folder.settings(RaceRecord) or {}, _settings(experiments))
    if is_other and stage == RACE and folder.read(RaceRecord):
        keep_results(folder.path)
    experiments.record_problem()
    race = run_race_once(experiments, stage)
    experiments.record_problem()  # now that its measure is known
    return race


def run_race_once(experiments: Experiments, stage: str = RACE) -> Race:
    """It keeps its own record, since irace cannot be resumed but only replayed."""
    folder, settings = experiments.folder, _settings(experiments)
    begin(folder, RaceRecord, settings)
    earlier = folder.read(RaceRecord)
    if earlier and our_place(folder.path / LOG_NAME).exists():
        race, logged = earlier.race, folder.read(TestRecord)
        _claim_ids(experiments, race)
        experiments.pay_for(race.runs + race.spare)
        experiments.workers.on_run(len(race.runs.distinct()))
    else:
        remove_ours(folder.path / LOG_NAME)
        race, logged = _race(experiments, stage, experiments.scenario, settings), None
        folder.write(RaceRecord(race, experiments.scenario.options))
    test = run_test(experiments, race)
    if test and test != logged:
        log_test(experiments, test.runs)
    return race


def require_raceable(experiments: Experiments) -> None:
    scenario = experiments.scenario
    scenario.require_a_choice()
    require_instances(scenario.options, len(scenario.instances))
    require_budget(scenario.options, lambda: ask_least_budget(experiments.session, scenario))


def _settings(experiments: Experiments) -> Settings:
    scenario, session = experiments.scenario, experiments.session
    mended = not scenario.stock_ordinals and has_ordinal_fault(session, scenario)
    return experiments.settings() | {
        "irace version": session.version,
        "option": scenario.options,
        "initial configurations": scenario.initial,
        _ORDINALS: "mended" if mended else "irace's",
    }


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
    return answering.with_own_runs(race)
