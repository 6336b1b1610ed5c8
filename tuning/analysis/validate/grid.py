"""Runs the default and the elites on one grid of instances and seeds that no race saw."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ....common.errors import InputError
from ....common.ownership import remove_ours
from ...execution.experiments import Experiments, Request
from ...history.keeping import keep_results
from ...history.measure import SCORE
from ...history.table import VALIDATION, History
from ...options.validate import ValidateOptions
from ...records.influence import InfluenceRecord
from ...records.targets import other_targets
from ...records.tuning import Tuning
from ...records.validation import DEFAULT, ELITE, RETUNED, ValidationRecord
from ...space import Configuration, distinct, identity_of
from ...targets.outcome import TargetInstance
from ..influence.classes import classes_among
from ..paired import ENOUGH_PAIRS
from .matches import Validation

_TUNING_INSTANCES = "tuning instances (the scenario has no test instances)"


@dataclass(frozen=True)
class Grid:
    """Each instance has so many `seeds`, of that `purpose`. `kind` says what the instances are.

    If costs are `exact`, a run that has been made serves again.
    """

    instances: list[TargetInstance]
    seeds: int
    kind: str
    purpose: str
    exact: bool

    @classmethod
    def of(
        cls,
        experiments: Experiments,
        options: ValidateOptions,
        purpose: str = "validation",
        exact: bool = False,
    ) -> "Grid":
        instances, kind = _instances(experiments, options.instances)
        exact = exact or experiments.scenario.deterministic
        seeds = 1 if exact else seeds_for(len(instances), options.seeds)
        return cls(instances, seeds, kind, purpose, exact)

    def within(
        self, runs: int, experiments: Experiments, entrants: Sequence[Configuration | None]
    ) -> "Grid | None":
        """The largest part that so many runs pay for, pilots included. None is an entrant yet unknown.

        A part of the instances has one from each stretch of their list, since they are often listed
        by kind, and at a random place in it, since kinds also take turns.
        """
        known, every = self._known(experiments), self.instances
        most = len(every) if self.exact and len(every) <= len(known) else runs // len(entrants)
        for count in range(min(len(every), most), 0, -1):
            draw = random.Random(experiments.seeds(f"{self.purpose} instances", 1)[0])
            ends = [k * len(every) // count for k in range(count + 1)]
            chosen = [every[draw.randrange(start, end)] for start, end in pairwise(ends)]
            price = sum(map(experiments.dispatcher.pilots_needed, chosen)) + sum(
                (identity_of(entrant or {}), instance.label) not in known
                for instance in chosen
                for entrant in entrants
            )
            if price <= runs:
                seeds = min(self.seeds, 1 + (runs - price) // (count * len(entrants)))
                return replace(self, instances=chosen, seeds=seeds)
        return None

    def requests(self, experiments: Experiments, entrants: list[Configuration]) -> list[Request]:
        known = self._known(experiments)
        seeds = experiments.seeds(self.purpose, self.seeds * len(self.instances))
        pairs = [(self.instances[k // self.seeds], seed) for k, seed in enumerate(seeds)]
        return [
            Request(entrant, instance, known.get((identity_of(entrant), instance.label), seed))
            for instance, seed in pairs
            for entrant in entrants
        ]

    def _known(self, experiments: Experiments) -> dict[object, int]:
        """The seeds of the runs that can serve again, by configuration and instance."""
        bound = float(experiments.scenario.bound_max or 0)
        rows = experiments.tuning_runs if self.exact and not experiments.evaluating else ()
        return {
            (identity_of(row.configuration), row.instance): row.seed
            for row in rows
            if (row.bound or 0) == bound and self.kind == _TUNING_INSTANCES
        }


def run_validation(
    experiments: Experiments,
    tuned: Tuning,
    retuned: Tuning | None,
    options: ValidateOptions,
) -> Validation:
    """Validate the default, the best elite of `tuned`, and that of `retuned` if there is one."""
    scenario = experiments.scenario
    entrants = {DEFAULT: experiments.default, ELITE: tuned.elites[0]}
    if retuned:
        if not set(retuned.scenario.space.names) <= set(scenario.space.names):
            raise InputError(f"{retuned.scenario.name} has other parameters than {scenario.name}")
        entrants[RETUNED] = retuned.elites[0]
    experiments.go_on_from(tuned)
    record = measure_by_class(experiments, entrants, Grid.of(experiments, options), options)
    earlier = experiments.folder.read(ValidationRecord)
    if earlier and replace(earlier, classes=record.classes) != record:
        keep_results(experiments.folder.path)
    if earlier and earlier.classes and not record.classes:
        remove_ours(experiments.folder.path / "validation-classes.csv")
    experiments.folder.write(record)
    validation = Validation(record)
    studied = experiments.folder.read(InfluenceRecord)
    # Its default tolerance follows the gain.
    if studied and not other_targets(studied.runs, experiments.target.identity()):
        experiments.folder.write(replace(studied, gain=validation.sure_gain))
    return validation


def measure_by_class(
    experiments: Experiments,
    entrants: dict[str, Configuration],
    grid: Grid,
    options: ValidateOptions,
) -> ValidationRecord:
    """The classes are those of the file, of the folder's `influence`, or of the instances' folders."""
    classes = classes_among([grid.instances], options.classes)
    if options.classes is None and (studied := experiments.folder.read(InfluenceRecord)):
        labels = [instance.label for instance in grid.instances]
        if options.instances is None and studied.classes.keys() >= set(labels):
            classes = {label: studied.classes[label] for label in labels}
    return replace(measure_entrants(experiments, entrants, grid), classes=classes)


def measure_entrants(
    experiments: Experiments, entrants: dict[str, Configuration], grid: Grid
) -> ValidationRecord:
    """Run `entrants`, which go by the record's keys."""
    different, earlier = distinct(entrants.values()), experiments.tuning_runs
    requests = grid.requests(experiments, different)
    rows = experiments.run(VALIDATION, requests, whole=not experiments.is_timed).rows
    rows = rows[: len(rows) - len(rows) % len(different)]  # a budget of time may end early
    runs = {k: History(rows[different.index(c) :: len(different)]) for k, c in entrants.items()}
    met = History(rows).instances
    text = f"{len(met)} {grid.kind.replace('instances', 'instance', int(len(met) == 1))}"
    if not grid.exact:
        text += f" with {grid.seeds} fresh seed{'s' * (grid.seeds > 1)} each"
    elif set(met) & set(earlier.instances):
        results = "scores" if experiments.measure == SCORE else "costs"
        text += f", whose exact {results} also guided the choice"
    is_held_out = grid.kind != _TUNING_INSTANCES
    is_census = grid.exact and not is_held_out and len(met) == len(experiments.instances)
    measure, goal = experiments.measure, experiments.goal
    return ValidationRecord(measure, entrants, text, runs, goal, grid.exact, is_census, is_held_out)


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
        texts, kind = scenario.instances, _TUNING_INSTANCES
    return experiments.instances_of(texts), kind
