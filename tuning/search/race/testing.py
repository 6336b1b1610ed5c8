"""irace's own test phase: the first elites on the scenario's test instances."""

from dataclasses import replace

from ... import progress
from ...execution.experiments import Experiments
from ...history.run import distinct_names
from ...records.race import RaceRecord, TestRecord, TestRuns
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
    instances = [experiments.target.instance(text) for text in scenario.test_instances]
    # Instances may have been added since irace drew its seeds.
    seeds = [*race.test_seeds, *experiments.seeds("test", len(instances))][: len(instances)]
    runs = []
    for number in ids:
        for place, (instance, seed) in enumerate(zip(instances, seeds, strict=True), 1):
            run = experiments.run(race.configurations[number], instance, seed, number)
            runs.append(replace(run, irace_ids=(run.irace_ids[0], f"{place}t")))
    with progress.task(f"{scenario.name}: testing", len(runs)) as advance:
        costs = [result.cost for result in experiments.results_of(runs, advance)]
    columns = TestRuns(
        irace_id=[number for number in ids for _ in instances],
        instance=distinct_names(instances) * len(ids),
        seed=seeds * len(ids),
        cost=costs,
    )
    record = TestRecord({number: race.configurations[number] for number in ids}, columns)
    folder.write(record)
    return record
