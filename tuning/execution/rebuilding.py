"""From stored rows back to their runs: which of them today's scenario could still ask for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from ..history.leaders import tuning_rows
from ..history.table import History, Row
from ..space import Configuration, identity_of
from ..targets.base import Run, Target
from ..targets.outcome import TargetInstance

if TYPE_CHECKING:
    from .experiments import Experiments


def rebuilt(
    experiments: "Experiments",
    rows: Iterable[Row],
    target: Target | None = None,
    texts: Sequence[str] = (),
) -> Iterator[tuple[Row, Run]]:
    """The rows whose keys a run of the target has, with those runs.

    The instances are those of the `texts`, or else the scenario's.
    """
    named: dict[str, list[TargetInstance]] = {}
    for instance in experiments.instances_of(texts) or experiments.instances:
        named.setdefault(instance.name, []).append(instance)
    for row in rows:
        # A label may have changed with the order of the instances.
        name = row.instance if row.instance in named else row.instance.rpartition(" (")[0]
        for instance in named.get(name, ()):
            run = experiments.run_of(row.configuration, instance, row.seed)
            bound = "" if row.bound is None else f"{row.bound:.15g}"
            run = replace(run, target=target or run.target, bound=bound, may_time_out=True)
            if run.key == row.key and experiments.folder.store.answer(run):
                yield row, run
                break


def still_counting(
    experiments: "Experiments", rows: History | None = None
) -> list[tuple[Row, Run]]:
    """Of these rows or of all stored ones, the tuning runs that today's scenario could ask for."""
    return list(_counting(experiments, rows, None))


def repeatable(
    experiments: "Experiments", target: Target, rows: History, other_instances: object
) -> Iterator[tuple[Row, Run]]:
    """The runs that a command could reuse, and so checks its target by, in the order of the rows."""
    if other_instances is None:
        return _counting(experiments, rows, target)
    return rebuilt(experiments, rows, target, target.instance_texts(other_instances))


def _counting(
    experiments: "Experiments", rows: History | None, target: Target | None
) -> Iterator[tuple[Row, Run]]:
    rows = experiments.folder.store.history() if rows is None else rows
    rows = tuning_rows(rows, experiments.scenario.space)
    allowed = completed(experiments, rows.configurations, {})
    return rebuilt(
        experiments, (r for r in rows if identity_of(r.configuration) in allowed), target
    )


def completed(
    experiments: "Experiments", configurations: list[Configuration], added: Configuration
) -> dict[object, Configuration]:
    """Those that the rules allow as they are, each with such of the `added` values as are active."""
    space = experiments.scenario.space
    rows = History(tuple(Row(own | added, "", 0, 0.0) for own in configurations))
    inside = {identity_of(own) for own in tuning_rows(rows, space).configurations}
    given = [own for own in configurations if identity_of(own | added) in inside]
    made = replace(experiments.rules, repair=None).complete([own | added for own in given])
    return {
        identity_of(own): {name: (own | added)[name] for name in found}
        for own, found in zip(given, made, strict=True)
        if found and space.ordered(own) == {n: v for n, v in found.items() if n not in added}
    }
