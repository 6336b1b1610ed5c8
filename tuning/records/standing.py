"""What a study stores as it begins, so that it can be watched, stopped and taken up again."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from ..history.folder import Record
from ..history.measure import COST, Measure
from ..history.table import History
from ..scenario import Scenario
from . import race  # noqa: F401 - it tells how a scenario's target is stored
from .study import AnswerRecord


@dataclass(frozen=True)
class StandingRecord(Record):
    """`total` is the study's runs, or 0 under a budget of time.

    `target` and `instances` tell its rows from others in the store. `inherited` are those that it
    pays for without asking for them.
    """

    NAME = "standing"

    scenario: Scenario
    total: int
    target: str
    instances: list[str]
    inherited: History = field(default_factory=History)
    measure: Measure = COST

    @classmethod
    def from_json(cls, content: dict[str, Any], folder: Path) -> Self:
        record = super().from_json(content, folder)
        return replace(record, scenario=record.scenario.moved(Path(content["folder"]), folder))

    def to_json(self, folder: Path) -> dict[str, Any]:
        return super().to_json(folder) | {"folder": str(folder)}


@dataclass(frozen=True)
class MoreRecord(Record):
    """An unfinished `--more`: the answer that it goes on from, its `runs`, and the rows that count."""

    NAME = "more"

    earlier: AnswerRecord
    runs: int
    inherited: History
