"""Which stored runs still count for today's scenario, and how a study goes on from them."""

import json
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from ...common.errors import InputError, log
from ..execution.experiments import Experiments
from ..from_python.configurations import Named, listed_in
from ..history.changes import describe_changes
from ..history.leaders import APART, tuning_rows
from ..history.table import History, Row
from ..irace.rules import Rules
from ..records.race import RaceRecord
from ..records.standing import MoreRecord, StandingRecord
from ..records.study import AnswerRecord, Spent
from ..records.succession import discard_later
from ..space import Configuration, distinct, identity_of
from ..targets.base import Run, Target
from ..targets.outcome import TargetInstance
from .start import leading, without_a_race

# The stage of runs whose own a release did not record.
_EARLIER = "earlier runs"
# What a study has in place of an answer if it was stopped, or is of release 1.0.
NO_ANSWER = AnswerRecord({}, "race", "model", [])


def still_counting(experiments: Experiments) -> list[tuple[Row, Run]]:
    """The tuning runs that today's scenario could ask for: the same target, instance and bound."""
    rows = tuning_rows(experiments.folder.store.history(), experiments.scenario.space)
    allowed = _completed(experiments, rows.configurations, {})
    return _rebuilt(experiments, (r for r in rows if identity_of(r.configuration) in allowed))


def pay_for(experiments: Experiments, rows: History) -> None:
    """Count these stored runs against the budget, and learn from them."""
    experiments.freeze_those_of(rows, experiments.measure)
    for stage, own in groupby(rows, lambda row: row.stage):
        experiments.ledger.charge(stage or _EARLIER, list(own))


def begin_more(experiments: Experiments, runs: int, had: Named | None) -> MoreRecord:
    """Settle what `--more` goes on from. `had` gives new parameters their value in the earlier runs."""
    folder, ledger = experiments.folder, experiments.ledger
    tuned, stopped = folder.read(RaceRecord), folder.read(MoreRecord)
    answer = folder.read(AnswerRecord) or (stopped.earlier if stopped else None)
    before, now = folder.settings(RaceRecord) or {}, experiments.settings()
    changes = describe_changes({name: before.get(name) for name in now}, now)
    if tuned and not changes:
        known = (tuned.race.runs + tuned.race.spare if tuned.race else History()) + (
            answer or NO_ANSWER
        ).runs
        ledger.recall(known)
        ledger.recall([row for row, _ in still_counting(experiments)])
        earlier = answer or replace(
            NO_ANSWER, best=tuned.elites[0], retuned=_is_released(experiments)
        )
    else:
        _add_parameters(experiments, list(before.get("parameter", now["parameter"])), had)
        _recall_counting(experiments, changes)
        best = _carried(experiments, answer.best) if answer else None
        elites = distinct([*([best] if best else []), *leading(experiments)])
        earlier = replace(answer or NO_ANSWER, best=elites[0], retuned=False)
        # Written first, so that a kill here loses nothing of the earlier answer.
        folder.write(MoreRecord(replace(earlier, runs=experiments.tuning_runs), runs, History()))
        flags = folder.settings(AnswerRecord)
        discard_later(folder, RaceRecord)
        folder.store.put_settings(AnswerRecord.NAME, flags or {})
        folder.store.put_settings(RaceRecord.NAME, _updated(before, now))
        without_a_race(experiments, elites, "runs")
    spent = earlier.spent or [Spent(_EARLIER, len(ledger.history))]
    return MoreRecord(
        replace(earlier, spent=spent, runs=experiments.tuning_runs), runs, ledger.history
    )


def _is_released(experiments: Experiments) -> bool:
    """Release 1.0 stored no answer, and always retuned."""
    folder = experiments.folder
    return folder.settings(StandingRecord) is None and folder.settings(AnswerRecord) is None


def _updated(before: dict[str, object], now: dict[str, object]) -> dict[str, object]:
    """Those of the target go by names that change with its kind, and with --target-version."""
    own = ("target ", "file")
    return {name: value for name, value in before.items() if not name.startswith(own)} | now


def _recall_counting(experiments: Experiments, changes: str) -> None:
    """Through the dispatcher, which names their instances and scores their fronts as of today."""
    stages = [row.stage for row in experiments.folder.store.history()]
    stored, counting = sum(stage not in APART for stage in stages), still_counting(experiments)
    changed = f"changed since the earlier runs: {changes}. " * bool(changes)
    if not counting:
        raise InputError(
            f"{changed}None of the {stored} stored runs counts, so --more has nothing to go on from; "
            "leave it out to begin anew"
        )
    log.warning(
        "%s: %sThe study goes on from %d of its %d stored tuning runs",
        experiments.folder.path, changed, len(counting), stored,
    )  # fmt: skip
    for stage, own in groupby(counting, lambda pair: pair[0].stage):
        experiments.dispatcher.run(stage, [run for _, run in own], whole=True)


def _add_parameters(experiments: Experiments, old: list[str], had: Named | None) -> None:
    """File the earlier runs as today's target's, with the values that the user says they had.

    A target must change to take a new parameter, so here the user's word stands for it.
    """
    space, store = experiments.scenario.space, experiments.folder.store
    new = [name for name in space.names if name not in old]
    values = {} if had is None else listed_in(had, space, "--earlier")[0]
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
    grown = _completed(experiments, rows.configurations, {name: values[name] for name in new})
    earlier = replace(experiments.target, keyed_on=json.loads(last))
    moves = [
        (row.key, replace(run, target=experiments.target, configuration=configuration))
        for row, run in _rebuilt(experiments, rows, earlier)
        if (configuration := grown.get(identity_of(row.configuration)))
    ]
    store.refile(moves)


def _carried(experiments: Experiments, best: Configuration) -> Configuration | None:
    """The earlier answer among the runs that count, where it may have gained parameters."""
    known = experiments.tuning_runs.configurations
    return next((own for own in known if best.items() <= own.items()), None)


def _completed(
    experiments: Experiments, configurations: list[Configuration], added: Configuration
) -> dict[object, Configuration]:
    """Those that the rules allow as they are, each with such of the `added` values as are active."""
    space = experiments.scenario.space
    rows = History(tuple(Row(own | added, "", 0, 0.0) for own in configurations))
    inside = {identity_of(own) for own in tuning_rows(rows, space).configurations}
    given = [own for own in configurations if identity_of(own | added) in inside]
    made = Rules(space, experiments.session).complete([own | added for own in given])
    return {
        identity_of(own): {name: (own | added)[name] for name in found}
        for own, found in zip(given, made, strict=True)
        if found and space.ordered(own) == {n: v for n, v in found.items() if n not in added}
    }


def _rebuilt(
    experiments: Experiments, rows: Iterable[Row], target: Target | None = None
) -> list[tuple[Row, Run]]:
    """The rows whose keys a run of the target on one of today's instances has."""
    named: dict[str, list[TargetInstance]] = {}
    for own in experiments.instances:
        named.setdefault(own.name, []).append(own)
    found = []
    for row in rows:
        # A label may have changed with the order of the instances.
        name = row.instance if row.instance in named else row.instance.rpartition(" (")[0]
        for instance in named.get(name, ()):
            run = experiments.run_of(row.configuration, instance, row.seed)
            bound = "" if row.bound is None else f"{row.bound:.15g}"
            run = replace(run, target=target or run.target, bound=bound, may_time_out=True)
            if run.key == row.key and experiments.folder.store.answer(run):
                found.append((row, run))
                break
    return found
