"""Runs several variants on the same instances and seeds, as in the paper's section 8."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd

from ...common.errors import InputError
from ...common.files import AnyPath
from ...solver import variants as named
from ...solver.budget import Budget
from ...solver.read_options import ReadOptions
from .. import progress
from ..analysis.compare.measuring import InstanceResults, measure
from ..execution.dispatcher import Dispatcher, Yardstick
from ..execution.target_identity import with_source
from ..execution.workers import Workers
from ..history.folder import Folder
from ..history.fronts import reference_front
from ..records.comparison import ComparisonRecord
from ..records.succession import begin
from ..space import Configuration
from ..targets.base import Run, Target
from ..targets.outcome import Outcome, TargetInstance, digest, labelled
from .entrants import AnyEntrant
from .front_function import FrontFunction
from .given_fronts import FrontsFolder
from .target import USERS_CODE, SolverTarget, unpack

_SEED_STEP = 10
# For one instance, by entrant and number: a run to make, or a front that was given.
_Plan = dict[tuple[str, int], Run | Outcome]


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
    entrants: Mapping[str, AnyEntrant],
    conditions: Conditions,
) -> pd.DataFrame:
    reader = SolverTarget(named.DEFAULT_VARIANT, "R", traced=True).with_options(
        **conditions.reading.given()
    )
    if folder.read(ComparisonRecord):
        reader.require_same_revision(folder.store.identities())
    reader = with_source(folder, reader)
    instances = labelled([reader.instance(str(file)) for file in files])
    fronts = conditions.reference
    given = [
        reference_front(Path(fronts), instance.name) if fronts else None for instance in instances
    ]
    has_folders = any(isinstance(entrant, FrontsFolder) for entrant in entrants.values())
    if has_folders and len({i.name.lower() for i in instances}) < len(instances):
        raise InputError("fronts are found by their instance's name, and two instances share one")
    planned = [_planned(reader, instance, entrants, conditions) for instance in instances]
    settings = {
        "solver revision": reader.revision,
        "the solver's source": reader.built_from if reader.is_edited else None,
        "budget of a run": conditions.budget.as_option(),
        "seeds": conditions.seeds,
        "variant": {
            label: _setting(entrant, [e for p in planned for (n, _), e in p.items() if n == label])
            for label, entrant in entrants.items()
        },
        "category": conditions.category,
        "reference": "given fronts" if conditions.reference else "all runs",
        "instance": {instance.label: instance.digest for instance in instances},
    }
    begin(folder, ComparisonRecord, settings)
    # Without reference fronts, an instance's bounds come from all its runs.
    runs_on = {
        instance.digest: [entry for entry in plan.values() if isinstance(entry, Run)]
        for instance, plan in zip(instances, planned, strict=True)
    }
    yardstick = Yardstick(
        lambda one: runs_on[one.digest],
        str(fronts) if fronts else None,
        least_span=reader.LEAST_SPAN,
    )
    runs = [entry for plan in planned for entry in plan.values() if isinstance(entry, Run)]
    with progress.task("comparing", len(runs)) as advance:
        Dispatcher(workers, folder.store, yardstick).run("comparison", runs, advance)
    results = [
        InstanceResults(
            name=instance.label,
            customers=(customers := unpack(instance.payload).customers),
            budget=conditions.budget_for(customers).for_size(customers),
            reference=reference,
            outcomes={
                key: folder.store.outcome(entry.key) if isinstance(entry, Run) else entry
                for key, entry in plan.items()
            },
        )
        for instance, plan, reference in zip(instances, planned, given, strict=True)
    ]
    folder.write(record := measure(results))
    return pd.DataFrame(record.runs)


def _setting(entrant: AnyEntrant, entries: list[Run | Outcome]) -> Any:
    """So that changed fronts and changed code are noticed."""
    if isinstance(entrant, FrontsFolder):
        fronts = (entry.front for entry in entries if isinstance(entry, Outcome))
        return digest(str([front.tolist() for front in fronts if front is not None]))
    targets = (entry.target for entry in entries if isinstance(entry, Run))
    if isinstance(entrant, FrontFunction):
        return entrant.code.digest
    code = {str(target.identity().get(USERS_CODE, "")) for target in targets} - {""}
    return {**entrant, "code": digest(str(sorted(code)))} if code else entrant


def _planned(
    reader: SolverTarget,
    instance: TargetInstance,
    entrants: Mapping[str, AnyEntrant],
    conditions: Conditions,
) -> _Plan:
    problem, plan = unpack(instance.payload), _Plan()
    budget = conditions.budget_for(problem.customers)
    for label, entrant in entrants.items():
        if isinstance(entrant, FrontsFolder):
            for number, front in enumerate(entrant.runs(instance.name, problem), 1):
                plan[label, number] = Outcome(0, front=front)
            continue
        if isinstance(entrant, FrontFunction):
            target: Target = entrant
            configuration: Configuration = {}
        else:
            category = conditions.category or problem.category
            category = category if category in entrant or len(entrant) > 1 else next(iter(entrant))
            if category not in entrant:
                raise InputError(f"the category must be R or C, not {category!r}")
            variant, configuration = entrant[category]
            solver = replace(reader, variant=variant, category=category).with_budget(budget)
            target = solver.with_registered(configuration.items())
        for number in range(1, conditions.seeds + 1):
            plan[label, number] = Run(target, configuration, instance, _SEED_STEP * (number - 1))
    return plan
