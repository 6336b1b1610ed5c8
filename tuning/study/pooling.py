"""Scenarios that run side by side, and wait for each other's verdicts."""

from collections.abc import Iterable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress

from ..records.influence import InfluenceRecord


class VerdictPool:
    """Its `members` retune in one shared space, so each needs a thread of its own."""

    def __init__(self, members: Iterable[str] = ()) -> None:
        self.members = {name: Future[InfluenceRecord | None]() for name in members}

    def give(self, name: str, record: InfluenceRecord | None) -> None:
        """Only a member's first record counts."""
        with suppress(KeyError, InvalidStateError):
            self.members[name].set_result(record)

    def exchange(self, name: str, record: InfluenceRecord | None) -> list[InfluenceRecord]:
        """Those of all members, once they have given them. None for an outsider, or a lone member."""
        if name not in self.members or len(self.members) == 1:
            return []
        self.give(name, record)
        return list(filter(None, (given.result() for given in self.members.values())))

    def abandon(self) -> None:
        """Those that wait get a `CancelledError`."""
        for given in self.members.values():
            given.cancel()
