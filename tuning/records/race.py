"""What irace's race stores."""

from dataclasses import dataclass, field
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
    # The number after each `tune --more` that has ended.
    more: list[int] = field(default_factory=list)


@dataclass(frozen=True)
class TestRecord(Record):
    """irace's test phase. `runs` go by irace's ids of the elites.

    `default` has the same runs of the default that `tune` was given.
    """

    NAME = "test"
    FILES = ("test.csv",)

    runs: dict[str, History]
    default: History = field(default_factory=History)
