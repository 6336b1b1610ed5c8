"""Runs several variants on the same instances and seeds, as in the paper's section 8."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from ...common.errors import InputError
from ...common.files import AnyPath
from ...solver import variants as named
from ...solver.budget import Budget
from ...solver.read_options import ReadOptions
from .. import progress
from ..analysis.compare.measuring import InstanceResults, measure
from ..execution.dispatcher import Dispatcher, Yardstick
from ..execution.workers import Workers
from ..history.folder import Folder
from ..history.fronts import reference_front
from ..records.comparison import ComparisonRecord
from ..records.succession import begin
from ..targets.base import Run
from ..targets.outcome import Outcome, TargetInstance, digest, labelled
from .entrants import Entrant
from .given_fronts import FrontsFolder
from .target import SolverTarget, unpack

_SEED_STEP = 10
Outcomes = dict[tuple[str, int], Outcome]  # by variant and number


@dataclass(frozen=True)
class Conditions:
    """With `scaled`, the budget is for 100 customers and grows with their square, as the paper's."""

    budget: Budget
    seeds: int
    reference: AnyPath | None = None
    reading: ReadOptions = field(default_factory=ReadOptions)
    category: str | None = None
    scaled: bool = False

    def budget_for(self, customers: int) -> Budget:
        if self.scaled and self.budget.amount:
            return Budget(self.budget.unit, self.budget.amount * (customers / 100) ** 2)
        return self.budget


def run_comparison(
    workers: Workers,
    folder: Folder,
    files: Sequence[AnyPath],
    entrants: Mapping[str, Entrant | FrontsFolder],
    conditions: Conditions,
) -> pd.DataFrame:
    ours = {label: own for label, own in entrants.items() if not isinstance(own, FrontsFolder)}
    reader = SolverTarget(named.DEFAULT_VARIANT, "R", traced=True).with_options(
        **conditions.reading.given()
    )
    if folder.read(ComparisonRecord):
        reader.require_same_revision(folder.store.identities())
    instances = labelled([reader.instance(str(file)) for file in files])
    fronts = conditions.reference
    given = [
        reference_front(Path(fronts), instance.name) if fronts else None for instance in instances
    ]
    if len(ours) < len(entrants) and len({i.name.lower() for i in instances}) < len(instances):
        raise InputError("fronts are found by their instance's name, and two instances share one")
    theirs = [_given(instance, entrants) for instance in instances]
    settings = {
        "solver revision": reader.revision,
        "budget of a run": conditions.budget.as_option(),
        "seeds": conditions.seeds,
        "variant": ours
        | {label: _digest(theirs, label) for label in entrants if label not in ours},
        "category": conditions.category,
        "reference": "given fronts" if conditions.reference else "all runs",
        "instance": {instance.label: instance.digest for instance in instances},
    }
    begin(folder, ComparisonRecord, settings)
    planned = [_runs(reader, instance, ours, conditions) for instance in instances]
    # Without reference fronts, an instance's bounds come from all its runs.
    of_instance = {
        i.digest: list(runs.values()) for i, runs in zip(instances, planned, strict=True)
    }
    yardstick = Yardstick(lambda own: of_instance[own.digest], str(fronts) if fronts else None)
    everything = [run for runs in planned for run in runs.values()]
    with progress.task("comparing", len(everything)) as advance:
        Dispatcher(workers, folder.store, yardstick).run("comparison", everything, advance)

    def in_order(outcomes: Outcomes) -> Outcomes:
        return dict(sorted(outcomes.items(), key=lambda item: list(entrants).index(item[0][0])))

    results = [
        InstanceResults(
            name=instance.label,
            customers=(customers := unpack(instance.payload).customers),
            budget=conditions.budget_for(customers).for_size(customers),
            reference=reference,
            outcomes=in_order(
                others | {k: folder.store.outcome(run.key) for k, run in runs.items()}
            ),
        )
        for instance, runs, others, reference in zip(instances, planned, theirs, given, strict=True)
    ]
    folder.write(record := measure(results))
    return pd.DataFrame(record.runs)


def _given(instance: TargetInstance, entrants: Mapping[str, Entrant | FrontsFolder]) -> Outcomes:
    return {
        (label, number): Outcome(0, front=front)
        for label, entrant in entrants.items()
        if isinstance(entrant, FrontsFolder)
        for number, front in enumerate(entrant.runs(instance.name, unpack(instance.payload)), 1)
    }


def _digest(given: list[Outcomes], label: str) -> str:
    """So that changed fronts are noticed."""
    own = (o.front for outcomes in given for (name, _), o in outcomes.items() if name == label)
    return digest(str([front.tolist() for front in own if front is not None]))


def _runs(
    reader: SolverTarget,
    instance: TargetInstance,
    entrants: Mapping[str, Entrant],
    conditions: Conditions,
) -> dict[tuple[str, int], Run]:
    problem, runs = unpack(instance.payload), {}
    budget = conditions.budget_for(problem.customers)
    for label, entrant in entrants.items():
        category = conditions.category or problem.category
        category = category if category in entrant or len(entrant) > 1 else next(iter(entrant))
        if category not in entrant:
            raise InputError(f"the category must be R or C, not {category!r}")
        variant, configuration = entrant[category]
        target = replace(reader, variant=variant, category=category).with_budget(budget)
        for number in range(1, conditions.seeds + 1):
            runs[label, number] = Run(target, configuration, instance, _SEED_STEP * (number - 1))
    return runs
