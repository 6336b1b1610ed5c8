"""Adds a study of some parameters, or of further centres, to the one that a folder has."""

from collections.abc import Iterator
from dataclasses import replace

from ...history.table import History, Row
from ...records.influence import ELITE, InfluenceRecord, Roles
from ...space import Configuration, distinct
from .findings import in_order


def joined(
    before: InfluenceRecord, now: InfluenceRecord, kept: list[Configuration]
) -> InfluenceRecord:
    """All of `now`, with the runs that `before` has of the same neighbours.

    The centres of `before` that are `kept` come first. Both are in rounds, and of one problem.
    """
    centres = distinct([*kept, *now.elites.values()])
    elites = {str(rank): centre for rank, centre in enumerate(centres, 1)}
    neighbours, names, levels = {}, {}, dict(now.levels)
    filed: dict[tuple[str, str], tuple[Row, tuple[str, str, str, str, int]]] = {}
    for rank, centre in elites.items():
        sources = [(record, old) for record in (before, now) for old in _ranks(record, centre)]
        latest, old = sources[-1]
        neighbours[rank] = latest.neighbours[old]
        earliest, old = sources[0]
        if old in earliest.names:
            names[rank] = earliest.names[old]
        if centre == before.successor:
            names[rank] = "the answer"
        members = {(n.parameter, n.value): n.configuration for n in neighbours[rank]}
        members[ELITE, ""] = centre
        for record, old in sources:
            for row, (of, name, value, sample, seed) in _filed(record):
                if of == old and members.get((name, value)) == row.configuration:
                    filed.setdefault((rank, row.key), (row, (rank, name, value, sample, seed)))
    for name, values in before.levels.items() if kept else ():
        levels[name] = in_order([*levels.get(name, []), *values])
    first = before if before.elites["1"] == centres[0] and not now.path else now
    return replace(
        now,
        elites=elites,
        neighbours=neighbours,
        names=names,
        levels=levels,
        runs=History(tuple(row for row, _ in filed.values())),
        roles=Roles(*map(list, zip(*(role for _, role in filed.values()), strict=True))),
        sampled=now.sampled or before.sampled,
        known=first.known,
        default=first.default,
        path=first.path,
        path_runs=first.path_runs,
        successor=first.successor,
    )


def _ranks(record: InfluenceRecord, centre: Configuration) -> list[str]:
    return [rank for rank, elite in record.elites.items() if elite == centre]


def _filed(record: InfluenceRecord) -> Iterator[tuple[Row, tuple[str, str, str, str, int]]]:
    roles = record.roles
    columns = roles.elite, roles.parameter, roles.value, roles.sample, roles.seed
    return zip(record.runs, zip(*columns, strict=True), strict=True)
