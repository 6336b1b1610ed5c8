"""Runs the default and the elites on one grid of instances and seeds that no race saw."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ....common.errors import InputError
from ...execution.experiments import Experiments, Request
from ...history.table import VALIDATION, History
from ...options.validate import ValidateOptions
from ...records.race import RaceRecord
from ...records.validation import DEFAULT, ELITE, RETUNED, ValidationRecord
from ...space import Configuration, distinct
from ...targets.outcome import TargetInstance
from ..paired import ENOUGH_PAIRS
from .matches import Validation


@dataclass(frozen=True)
class Grid:
    """Each instance has so many `seeds`, of that `purpose`. `kind` says what the instances are."""

    instances: list[TargetInstance]
    seeds: int
    kind: str
    purpose: str = "validation"

    @classmethod
    def of(
        cls,
        experiments: Experiments,
        options: ValidateOptions,
        entrants: int = 1,
        most_runs: int | None = None,
    ) -> "Grid":
        """With `most_runs`, pilots included, there are fewer seeds and then fewer instances if need be.

        Too few for one run of each of the `entrants` raise `InputError`.
        """
        instances, kind = _instances(experiments, options.instances)
        exact = experiments.scenario.deterministic
        seeds = 1 if exact else seeds_for(len(instances), options.seeds)
        if most_runs is not None:
            instances, seeds = _within(most_runs, experiments, entrants, instances, seeds)
        return cls(instances, seeds, kind)

    def requests(
        self, experiments: Experiments, entrants: Iterable[Configuration]
    ) -> list[Request]:
        numbers = experiments.seeds(self.purpose, self.seeds * len(self.instances))
        pairs = [(self.instances[k // self.seeds], seed) for k, seed in enumerate(numbers)]
        different = distinct(entrants)
        return [Request(made, *pair) for pair in pairs for made in different]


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
    experiments.go_on_from(tuned)
    return validate_entrants(experiments, entrants, Grid.of(experiments, options))


def validate_entrants(
    experiments: Experiments, entrants: dict[str, Configuration], grid: Grid
) -> Validation:
    """The folder's own validation."""
    experiments.folder.write(record := measure_entrants(experiments, entrants, grid))
    return Validation(record)


def measure_entrants(
    experiments: Experiments, entrants: dict[str, Configuration], grid: Grid
) -> ValidationRecord:
    """Run `entrants`, which go by the record's keys."""
    different, earlier = distinct(entrants.values()), experiments.tuning_runs
    rows = experiments.run(VALIDATION, grid.requests(experiments, different), whole=True).rows
    runs = {k: History(rows[different.index(c) :: len(different)]) for k, c in entrants.items()}
    text = f"{len(grid.instances)} {grid.kind}"
    if not experiments.scenario.deterministic:
        text += f" with {grid.seeds} fresh seed{'s' * (grid.seeds > 1)} each"
    elif any(own.label in earlier.instances for own in grid.instances):
        text += ", whose exact costs also guided the choice"
    exact = experiments.scenario.deterministic
    return ValidationRecord(experiments.measure, entrants, text, runs, experiments.goal, exact)


def seeds_for(instances: int, least: int) -> int:
    """The seeds that each instance gets: `least`, or more if the instances are few."""
    return max(least, math.ceil(ENOUGH_PAIRS / instances))


def _instances(experiments: Experiments, given: object) -> tuple[list[TargetInstance], str]:
    scenario = experiments.scenario
    texts, kind = scenario.test_instances, "test instances"
    if given is not None:
        texts, kind = scenario.target.instance_texts(given), "given instances"
    if not texts:
        texts = scenario.target.generate_instances(experiments.folder.path, fresh=True)
        kind = "fresh instances"
    if not texts:
        texts, kind = scenario.instances, "tuning instances (the scenario has no test instances)"
    return experiments.instances_of(texts), kind


def _within(
    most_runs: int,
    experiments: Experiments,
    entrants: int,
    instances: list[TargetInstance],
    seeds: int,
) -> tuple[list[TargetInstance], int]:
    """The largest grid that fits. Instances are often listed by kind, so a part is evenly spaced."""
    for count in range(min(len(instances), most_runs // entrants), 0, -1):
        chosen = [instances[k * len(instances) // count] for k in range(count)]
        price = count * entrants + sum(map(experiments.dispatcher.pilots_needed, chosen))
        if price <= most_runs:
            return chosen, min(seeds, 1 + (most_runs - price) // (count * entrants))
    raise InputError(f"{most_runs} runs are too few to validate {entrants} configurations")
