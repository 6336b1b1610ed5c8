"""A folder's problem with the best configurations found for it, whatever found them."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Literal, Self

from ... import __version__
from ...common.errors import InputError
from ...common.files import AnyPath
from ..history.folder import Folder, read_folder
from ..history.measure import Measure
from ..irace.race import Race
from ..scenario import Scenario
from ..space import Configuration
from .problem import ProblemRecord, stock_irace_ran_since
from .race import LOG_NAME, RaceRecord
from .study import AnswerRecord


def unspent(runs: int, spent: Container[int]) -> int:
    """The next number that `--more` would add."""
    return next(number for number in count(runs) if number not in spent)


@dataclass(frozen=True)
class Tuning:
    """The `elites` are those of the `race`, or else the published one, or else a study's finalists."""

    scenario: Scenario
    elites: list[Configuration]
    race: Race | None
    measure: Measure
    origin: Literal["race", "log", "published", "study"]
    version: str = __version__
    # The number after each `--more` that has ended.
    more: list[int] = field(default_factory=list)

    @property
    def runs_made(self) -> int:
        return len({row.key for row in self.race.runs}) if self.race else 0

    @property
    def goal(self) -> str:
        return self.scenario.goal_for(self.measure)

    @classmethod
    def of(cls, folder: Folder) -> Self | None:
        """None until something has been found."""
        if not (problem := folder.read(ProblemRecord)):
            return None
        scenario, measure = problem.scenario, problem.measure
        raced, answer = folder.read(RaceRecord), folder.read(AnswerRecord)
        if raced:
            scenario, last = replace(scenario, options=raced.options), answer or raced
            race = raced.race
            return cls(scenario, race.elites, race, measure, raced.origin, last.version, last.more)
        if answer:
            return cls(
                scenario, answer.finalists, None, measure, "study", answer.version, answer.more
            )
        return (
            cls(scenario, [best], None, measure, "published")
            if (best := problem.published)
            else None
        )

    @classmethod
    def read(cls, path: AnyPath) -> Self:
        with read_folder(path) as folder:
            tuning = cls.of(folder)
        if tuning is None:
            raise InputError(f"{path} holds no finished tuning; run `vrptune tune` to its end")
        if stock_irace_ran_since(Path(path)):
            raise InputError(
                f"irace has written {Path(path) / LOG_NAME} anew since it was read; run `vrptune "
                "report` or `vrptune influence` on that folder first"
            )
        return tuning
