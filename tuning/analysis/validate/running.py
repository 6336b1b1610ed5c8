"""Runs the default and the elites on one grid of instances and seeds that no race saw."""

import math

from ....common.errors import InputError
from ... import progress
from ...execution.experiments import Experiments, Request
from ...history.run import TargetInstance, distinct_names
from ...irace.race import distinct
from ...options.validate import ValidateOptions
from ...records.race import RaceRecord
from ...records.validation import DEFAULT, ELITE, RETUNED, ValidationRecord, ValidationRuns
from ...space import Configuration
from ..influence.spending import Spending
from ..paired import ENOUGH_PAIRS
from .analysis import Validation


def run_validation(
    experiments: Experiments,
    tuned: RaceRecord,
    retuned: RaceRecord | None,
    options: ValidateOptions,
) -> Validation:
    """Validate the default, the best elite of `tuned`, and that of `retuned` if there is one."""
    scenario = experiments.scenario
    entrants = {DEFAULT: experiments.default, ELITE: tuned.elites[0]}
    if retuned:
        if set(retuned.scenario.space.names) != set(scenario.space.names):
            raise InputError(f"{retuned.scenario.name} has other parameters than {scenario.name}")
        entrants[RETUNED] = retuned.elites[0]
    return validate_entrants(experiments, tuned, entrants, options)


def validate_entrants(
    experiments: Experiments,
    tuned: RaceRecord,
    entrants: dict[str, Configuration],
    options: ValidateOptions,
    most_runs: int | None = None,
) -> Validation:
    """Run `entrants`, which go by the record's keys, and write the record.

    With `most_runs`, pilots included, there are fewer seeds and then fewer instances if need be.
    Too few for one run of each entrant raise `InputError`.
    """
    scenario = experiments.scenario
    experiments.name_changes_since_race()
    instances, kind = _instances(experiments)
    seeds = 1 if scenario.deterministic else seeds_for(len(instances), options.seeds)
    spending, different = Spending(experiments, tuned), distinct(list(entrants.values()))
    if most_runs is not None:
        instances, seeds = _within(most_runs, spending, different, instances, seeds)
    numbers = experiments.seeds("validation", seeds * len(instances))
    pairs = [(instances[k // seeds], seed) for k, seed in enumerate(numbers)]
    requests = [Request(made, *pair) for pair in pairs for made in different]
    with progress.task(f"{scenario.name}: validating", len(requests)) as advance:
        results = spending.results(requests, advance)
    names = distinct_names(instances)
    rows = [
        (entrant, names[k // seeds], numbers[k], result.cost, result.status)
        for entrant, made in entrants.items()
        for k, result in enumerate(results[different.index(made) :: len(different)])
    ]
    grid = f"{len(instances)} {kind} with {seeds} fresh seed{'s' * (seeds > 1)} each"
    runs = ValidationRuns(*map(list, zip(*rows, strict=True)))
    record = ValidationRecord(spending.measure, entrants, grid, runs)
    experiments.folder.write(record)
    return Validation.from_record(record)


def seeds_for(instances: int, least: int) -> int:
    """The seeds that each instance gets: `least`, or more if the instances are few."""
    return max(least, math.ceil(ENOUGH_PAIRS / instances))


def _instances(experiments: Experiments) -> tuple[list[TargetInstance], str]:
    scenario = experiments.scenario
    texts, kind = scenario.test_instances, "test instances"
    if not texts:
        texts = scenario.target.generate_instances(experiments.folder.path, fresh=True)
        kind = "fresh instances"
    if not texts:
        texts, kind = scenario.instances, "tuning instances (the scenario has no test instances)"
    return [experiments.target.instance(text) for text in texts], kind


def _within(
    most_runs: int,
    spending: Spending,
    entrants: list[Configuration],
    instances: list[TargetInstance],
    seeds: int,
) -> tuple[list[TargetInstance], int]:
    """The largest grid that fits. Instances are often listed by kind, so a part is evenly spaced."""
    for count in range(min(len(instances), most_runs // len(entrants)), 0, -1):
        chosen = [instances[k * len(instances) // count] for k in range(count)]
        price = spending.price([Request(made, own, 0) for own in chosen for made in entrants])
        if price <= most_runs:
            return chosen, min(seeds, 1 + (most_runs - price) // (count * len(entrants)))
    raise InputError(f"{most_runs} runs are too few to validate {len(entrants)} configurations")
