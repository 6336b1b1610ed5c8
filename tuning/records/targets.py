"""What a folder knows of the targets that have run in it."""

import json
from dataclasses import dataclass, field
from typing import Any

from ..history.folder import Record
from ..history.table import PILOTS, History


def other_targets(runs: History, identity: dict[str, Any]) -> list[dict[str, Any]]:
    """The identities of those that made any of these runs. A pilot has a target of its own."""
    texts = dict.fromkeys(row.target for row in runs if row.target and row.stage != PILOTS)
    stored = json.loads(json.dumps(identity))
    return [other for other in map(json.loads, texts) if other != stored]


@dataclass
class Known:
    """`files` have their first digests, and `alike` leads from a later one that made no difference.

    `outputs` are written by the target. `changes` counts those that only its results showed. `reader`
    is the target's `code_reader`.
    """

    identity: dict[str, Any]
    files: dict[str, str] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    outputs: list[str] = field(default_factory=list)
    alike: dict[str, str] = field(default_factory=dict)
    changes: int = 0
    reader: str = ""

    def note(self, digests: dict[str, str]) -> None:
        self.files = digests | self.files

    def changed(self, digests: dict[str, str]) -> dict[str, str]:
        counted = {name: self.alike.get(own, own) for name, own in digests.items()}
        return {name: own for name, own in counted.items() if self.files.get(name, own) != own}


@dataclass(frozen=True)
class Today:
    """The identities of the target and of any evaluator, as the latest command found them.

    A row does not name its evaluator. This one has judged those after the number `since`.
    """

    target: dict[str, Any]
    evaluator: dict[str, Any] | None = None
    since: int = 0


@dataclass(frozen=True)
class TargetsRecord(Record):
    """`known` goes by the digest of a target's own identity.

    `sources` has the first digest of a built-in target's code under each release.
    """

    NAME = "targets"

    known: dict[str, Known] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    today: Today | None = None
