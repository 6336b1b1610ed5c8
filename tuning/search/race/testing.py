"""irace's own test phase: the first elites on the scenario's test instances."""

from ....common.ownership import our_place
from ...execution.experiments import Experiments, Request
from ...history.table import TEST, VALIDATION, History
from ...irace.own_log import add_test
from ...irace.race import Race
from ...records.race import LOG_NAME, RaceRecord, TestRecord
from ...records.succession import discard


def run_test(experiments: Experiments, race: Race) -> TestRecord | None:
    scenario, folder = experiments.scenario, experiments.folder
    if not (scenario.test_instances and scenario.test_elites):
        discard(folder, TestRecord)
        return None
    iterations = (
        race.iteration_elites[::-1]
        if scenario.test_iteration_elites
        else race.iteration_elites[-1:]
    )
    ids = list(dict.fromkeys(n for elites in iterations for n in elites[: scenario.test_elites]))
    instances = experiments.instances_of(scenario.test_instances)
    # Instances may have been added since irace drew its seeds.
    seeds = [*race.test_seeds, *experiments.seeds("test", len(instances))][: len(instances)]
    tested = [(number, race.configurations[number]) for number in ids]
    # It is the race's first configuration. A study measures its gain in a validation of its own.
    if scenario.stated_default and not experiments.journal:
        tested.append(("1", scenario.stated_default))
    requests = [
        Request(configuration, instance, seed, (number, f"{place}t"))
        for number, configuration in tested
        for place, (instance, seed) in enumerate(zip(instances, seeds, strict=True), 1)
    ]
    rows, count = experiments.run(TEST, requests, whole=True).rows, len(instances)
    runs = {n: History(rows[k * count : (k + 1) * count]) for k, n in enumerate(ids)}
    record = TestRecord(runs, History(rows[len(ids) * count :]))
    folder.write(record)
    return record


def log_validation(experiments: Experiments) -> None:
    """Where a validation took the place of the test phase, the log gets the first elite's runs of it."""
    folder, scenario = experiments.folder, experiments.scenario
    race = (raced := folder.read(RaceRecord)) and raced.race
    logged = our_place(folder.path / LOG_NAME).exists()
    if race and logged and scenario.test_instances and not folder.read(TestRecord):
        runs = experiments.seen.of(race.elites[0])
        first = {row.instance: row for row in runs.rows[::-1] if row.stage == VALIDATION}
        if first:
            log_test(
                experiments, {race.iteration_elites[-1][0]: History(tuple(first.values())[::-1])}
            )


def log_test(experiments: Experiments, runs: dict[str, History]) -> None:
    """`runs` go by irace's ids, and are on the same test instances with the same seeds."""
    scenario = experiments.scenario
    labels = [instance.label for instance in experiments.instances_of(scenario.test_instances)]
    tested = next(iter(runs.values())).instance
    places = list(range(len(labels))) if tested == labels else list(map(labels.index, tested))
    add_test(experiments.session, scenario, experiments.folder.path / LOG_NAME, runs, places)
