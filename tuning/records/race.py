"""What irace's race stores."""

from dataclasses import dataclass
from typing import Literal

from ... import __version__
from ..history.folder import Record, images
from ..history.table import History
from ..irace.race import Race

LOG_NAME, CONSOLE_NAME = "irace.Rdata", "irace.log"


@dataclass(frozen=True)
class RaceRecord(Record):
    """Our own race, or one from a log of stock irace. `options` are irace's, with the race's budget."""

    NAME = "race"
    FILES = (
        CONSOLE_NAME, LOG_NAME,
        *images("race", "race-survival", "race-sampling", "race-elites", "race-instances"),
    )  # fmt: skip

    race: Race
    options: dict[str, str]
    origin: Literal["race", "log"] = "race"
    version: str = __version__


@dataclass(frozen=True)
class TestRecord(Record):
    """irace's test phase. `runs` go by irace's ids of the elites."""

    NAME = "test"
    FILES = ("test.csv",)

    runs: dict[str, History]
