"""What a stage is given, and what it returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from ...analysis.validate.grid import Grid
from ...execution.experiments import Experiments
from ...history.table import History
from ...irace.race import Race
from ...options.influence import InfluenceOptions
from ...records.influence import InfluenceRecord
from ...records.reduction import ReductionRecord
from ...records.validation import ValidationRecord
from ...search.base import Problem, Search
from ...search.driving import problem_of
from ...space import Configuration, distinct
from ..budget import Budget
from ..pooling import VerdictPool


@dataclass
class Study:
    """`name` tells this job's seeds and folders from those of earlier jobs of the same study."""

    experiments: Experiments
    budget: Budget
    neighbours: InfluenceOptions
    kind_of_search: Callable[[Problem], Search]
    name: str = ""
    known: Sequence[History] = ()
    pool: VerdictPool = field(default_factory=VerdictPool)
    _search: Search | None = field(default=None, init=False)

    @property
    def search(self) -> Search:
        """Kept for the fits that it has made. The problem changes if the target gives a first front."""
        if not self._search or self._search.problem.measure != self.experiments.measure:
            self._search = self.kind_of_search(problem_of(self.experiments, self.known))
        return self._search

    @property
    def runs(self) -> float:
        """The whole budget; for one of time, as far as the runs so far tell."""
        return self.experiments.runs_in(self.budget.total)

    @property
    def is_exact(self) -> bool:
        runs = History() if self.budget.is_plain else self.experiments.tuning_runs
        return self.search.problem.is_exact(runs)


@dataclass(frozen=True)
class Findings:
    """What the stages so far have decided. The first of the `candidates` is the answer as it stands.

    `retuned` is the elite of a second race, and `overturned` the validation's entrant that beat the
    study's own choice.
    """

    candidates: list[Configuration]
    race: Race | None = None
    reduction: ReductionRecord | None = None
    retuned: Configuration | None = None
    grid: Grid | None = None
    validation: ValidationRecord | None = None
    overturned: str = ""
    influence: InfluenceRecord | None = None
    other_goal: Configuration | None = None

    @property
    def best(self) -> Configuration:
        return self.candidates[0]

    def led_by(self, *configurations: Configuration) -> Self:
        return replace(self, candidates=distinct([*configurations, *self.candidates]))


@dataclass(frozen=True)
class Stage:
    """It may spend all that the later stages do not `reserve`, in runs.

    One that is `essential` gets its reserve whatever they need, and no deadline may cut it short.
    """

    run: Callable[[Study, Findings], Findings]
    reserve: Callable[[Study], float] = lambda _: 0
    essential: bool = False
