"""How a study goes on from the stored runs that still count for today's scenario."""

import json
from dataclasses import replace
from itertools import groupby

from ...common.errors import InputError, log
from ..execution.experiments import NO_STAGE, Experiments
from ..execution.rebuilding import completed, rebuilt, still_counting
from ..from_python.configurations import Named, listed_in
from ..history.table import APART, History, Row
from ..space import identity_of
from ..targets.base import Run


def pay_for_stored(experiments: Experiments, rows: History) -> None:
    """Tuning runs go through the dispatcher, which names their instances and scores their fronts."""
    experiments.pay_for(rows.where(row.stage in APART for row in rows))
    _take_in(experiments, still_counting(experiments, rows))


def recall_counting(experiments: Experiments, changes: str) -> None:
    """For `--more`: come to know all the stored runs that still count."""
    stored = sum(row.stage not in APART for row in experiments.folder.store.history())
    changed = f"changed since the earlier runs: {changes}. " * bool(changes)
    if not (counting := still_counting(experiments)):
        raise InputError(
            f"{changed}None of the {stored} stored runs counts, so --more has nothing to go on from; "
            "leave it out to begin anew"
        )
    if changes:
        log.warning(
            "%s: %sThe study goes on from %d of its %d stored tuning runs",
            experiments.folder.path, changed, len(counting), stored,
        )  # fmt: skip
    _take_in(experiments, counting)


def _take_in(experiments: Experiments, counting: list[tuple[Row, Run]]) -> None:
    for stage, pairs in groupby(counting, lambda pair: pair[0].stage):
        experiments.dispatcher.run(stage or NO_STAGE, [run for _, run in pairs], whole=True)


def add_parameters(experiments: Experiments, old: list[str], had: Named | None) -> None:
    """File the earlier runs as today's target's, with the values that the user says they had.

    A target must change to take a new parameter, so here the user's word stands for it.
    """
    space, store = experiments.scenario.space, experiments.folder.store
    new = [name for name in space.names if name not in old]
    values = {} if had is None else listed_in(had, space, "--earlier", only_best=True)[0]
    if lacking := [name for name in new if name not in values]:
        raise InputError(
            f"{lacking[0]} is a new parameter. Say what value the earlier runs had, with "
            f"--earlier {lacking[0]}=VALUE (earlier={{{lacking[0]!r}: ...}})"
        )
    rows = store.history()
    last = next((row.target for row in reversed(rows.rows) if row.target), "")
    if not (new and last):
        return
    rows = rows.where(row.target == last and row.configuration.keys() <= set(old) for row in rows)
    grown = completed(experiments, rows.configurations, {name: values[name] for name in new})
    earlier = replace(experiments.target, keyed_on=json.loads(last))
    moves = [
        (row.key, replace(run, target=experiments.target, configuration=configuration))
        for row, run in rebuilt(experiments, rows, earlier)
        if (configuration := grown.get(identity_of(row.configuration)))
    ]
    store.refile(moves)
