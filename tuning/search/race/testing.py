"""irace's own test phase: the first elites on the scenario's test instances."""

from ...execution.experiments import Experiments, Request
from ...history.table import TEST, History
from ...records.race import RaceRecord, TestRecord
from ...records.succession import discard


def run_test(experiments: Experiments, tuned: RaceRecord) -> TestRecord | None:
    scenario, race, folder = experiments.scenario, tuned.race, experiments.folder
    if not (scenario.test_instances and scenario.test_elites and race):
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
    requests = [
        Request(race.configurations[number], instance, seed, (number, f"{place}t"))
        for number in ids
        for place, (instance, seed) in enumerate(zip(instances, seeds, strict=True), 1)
    ]
    rows, count = experiments.run(TEST, requests, whole=True).rows, len(instances)
    record = TestRecord({n: History(rows[k * count : (k + 1) * count]) for k, n in enumerate(ids)})
    folder.write(record)
    return record
