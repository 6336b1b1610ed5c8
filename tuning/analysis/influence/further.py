"""The same runs, judged by a further measure that the target gave, such as its seconds."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ....common.errors import InputError
from ...history.limits import Limit
from ...history.measure import Measure
from ...history.table import History, Row
from ...records.influence import InfluenceRecord, Roles


def further_measure(name: str, limits: Sequence[Limit]) -> Measure:
    """Lower is better, unless the user has asked for at least so much of it."""
    lower_limits = [not limit.at_most for limit in limits if limit.name == name]
    return Measure(name, maximised=lower_limits == [True])


def runs_by(measure: Measure, runs: History) -> History:
    """With that measure as their cost. Those that ended well without giving it are left out."""
    return History(tuple(filter(None, (_row_by(measure, row) for row in runs))))


def record_by(name: str, record: InfluenceRecord) -> InfluenceRecord:
    """A target whose cost repeats exactly may take other seconds each time, so nothing is exact here."""
    measure = further_measure(name, record.limits)
    kept = [_row_by(measure, row) is not None for row in record.runs]
    roles = {
        field: [entry for entry, is_kept in zip(column, kept, strict=True) if is_kept]
        for field, column in vars(record.roles).items()
    }
    return replace(
        record,
        measure=measure,
        tolerance=record.further[name],
        runs=runs_by(measure, record.runs),
        roles=Roles(**roles),
        known=runs_by(measure, record.known),
        sampled=History(),
        deterministic=False,
        path=[],
        gain=None,
        further={},
    )


def require_measure(name: str, runs: History) -> None:
    """Raise `InputError` if one of the runs ended well without giving it."""
    for row in runs:
        if _row_by(Measure(name), row) is None:
            given = ", ".join(_measures(row))
            raise InputError(
                f"--measure: the run on {row.instance} gave no {name}"
                + (f", only {given}" if given else "; the target must return it beside the cost")
            )


def _measures(row: Row) -> dict[str, float]:
    given = {"time": math.nan if row.time is None else row.time, **row.measures}
    return {name: value for name, value in given.items() if math.isfinite(value)}


def _row_by(measure: Measure, row: Row) -> Row | None:
    if row.failure:
        return row
    if measure.name in (given := _measures(row)):
        return replace(row, cost=measure.shown(given[measure.name]))
    return replace(row, cost=math.inf, status="timed out") if row.status == "capped" else None
