"""What a tuning stores."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, Self

from ... import __version__
from ...common.errors import InputError
from ...common.files import AnyPath
from ...common.ownership import file_digest, is_theirs
from ..history.costs import MEAN
from ..history.folder import Record, converter, images, read_folder
from ..history.measure import Measure
from ..history.table import History
from ..irace.race import Race
from ..scenario import Scenario
from ..space import Configuration
from ..target_kinds import restore_target
from ..targets.base import Target

LOG_NAME, CONSOLE_NAME = "irace.Rdata", "irace.log"

converter.register_unstructure_hook(Target, lambda target: target.stored())
converter.register_structure_hook(Target, lambda stored, _: restore_target(stored))


@dataclass(frozen=True)
class RaceRecord(Record):
    """`origin` is our own race, a log of stock irace, or a published elite, which has no `race`.

    Nor has a study's space-filling "design", or its "runs" where it went on after a change or was cut
    short. Their `elites` are the leaders of those runs.
    """

    NAME = "tuning"
    FILES = (
        "elites.csv", CONSOLE_NAME, LOG_NAME,
        *images("race", "race-survival", "race-sampling", "race-elites", "race-instances"),
        *images("model-importance", "model-curves", "model-pairs"),
    )  # fmt: skip

    scenario: Scenario
    elites: list[Configuration]
    race: Race | None
    measure: Measure
    origin: Literal["race", "log", "published", "design", "runs"]
    version: str = __version__

    @property
    def runs_made(self) -> int:
        return len({row.key for row in self.race.runs}) if self.race else 0

    @property
    def goal(self) -> str:
        return MEAN if self.measure.normalised else self.scenario.goal

    @classmethod
    def read(cls, path: AnyPath) -> Self:
        with read_folder(path) as folder:
            record = folder.read(cls)
        if record and stock_irace_ran_since(Path(path)):
            raise InputError(
                f"irace has written {Path(path) / LOG_NAME} anew since it was read; run `vrptune "
                "report` or `vrptune influence` on that folder first"
            )
        if record is None:
            raise InputError(f"{path} holds no finished tuning; run `vrptune tune` to its end")
        return record

    @classmethod
    def from_json(cls, content: dict[str, Any], folder: Path) -> Self:
        record = super().from_json(content, folder)
        return replace(record, scenario=record.scenario.moved(Path(content["folder"]), folder))

    def to_json(self, folder: Path) -> dict[str, Any]:
        return super().to_json(folder) | {"folder": str(folder), "stock_log": _stock_log(folder)}


def stock_irace_ran_since(path: Path) -> bool:
    """Whether the folder has a log that is not ours, and that was not there when its tuning ended."""
    with read_folder(path) as folder:
        content, settings = folder.store.record(RaceRecord.NAME), folder.settings(RaceRecord) or {}
        is_empty = folder.store.is_empty()
    now = _stock_log(path)
    if content is None:
        return bool(now) and is_empty
    # A record of release 1.0 knows only the log that it was adopted from.
    return now is not None and now != content.get("stock_log", settings.get("log", now))


def _stock_log(folder: Path) -> str | None:
    path = folder / LOG_NAME
    return file_digest(path) if path.is_file() and is_theirs(path) else None


@dataclass(frozen=True)
class TestRecord(Record):
    """irace's test phase. `runs` go by irace's ids of the elites."""

    NAME = "test"
    FILES = ("test.csv",)

    runs: dict[str, History]
