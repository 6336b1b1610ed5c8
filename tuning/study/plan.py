"""What a study will do, and how long that should take."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

from ...common.errors import InputError
from ..analysis.influence.measuring import fresh_seeds
from ..analysis.paired import ENOUGH_PAIRS
from ..analysis.validate.grid import seeds_for
from ..execution.target_identity import checks_of
from ..execution.workers import Workers
from ..from_python.configurations import Named
from ..history.folder import Folder
from ..history.table import History
from ..options.influence import InfluenceOptions
from ..options.study import MODEL, PAPER
from ..options.validate import ValidateOptions
from ..scenario import Scenario
from ..space import Configuration
from .budget import MODEL_SHARES, PAPER_SHARES, Budget, Shares, divide, own_pilots, runs_to_explain
from .pooling import VerdictPool
from .wall_time import Clock
from .watching import Callback

_ENTRANTS_VALIDATED = 3


@dataclass(frozen=True)
class Estimate:
    """`core_seconds` is None for a program whose runs take an unknown time."""

    runs: int
    core_seconds: float | None


class FinalComparison(Protocol):
    """What a preset does with the answers of its scenarios."""

    def estimate(self) -> Estimate: ...

    def run(self, workers: Workers, folder: Folder, answers: list[Configuration]) -> None: ...


@dataclass(frozen=True)
class Plan:
    """`runs` bounds the whole study, or with `more` what is added to a finished one.

    `keep_race` says that the user gave the race's budget, which then stands whatever `runs` is.
    `earlier` has the values of new parameters in the runs that `more` goes on from. `known` has runs
    from elsewhere, by their source.
    """

    scenarios: list[Scenario]
    neighbours: InfluenceOptions
    comparison: FinalComparison | None = None
    method: str = MODEL
    shares: Shares | None = None
    runs: int | None = None
    more: bool = False
    keep_race: bool = False
    explain: float | None = None
    width: int | None = None
    earlier: Named | None = None
    known: Sequence[History] = ()
    clock: Clock | None = None
    callback: Callback | None = None
    progress: bool = False
    pool: VerdictPool = field(default_factory=VerdictPool)

    @property
    def runs_each(self) -> int | None:
        """What `runs` leaves each scenario, once the comparison has its own."""
        if self.runs is None:
            return None
        compared = self.comparison.estimate().runs if self.comparison else 0
        if compared >= self.runs:
            raise InputError(
                f"{self.runs} runs are too few: the preset's comparison alone takes {compared}; "
                "give more, or fewer --seeds"
            )
        return (self.runs - compared) // len(self.scenarios)

    def budget_of(self, scenario: Scenario) -> Budget:
        """One scenario's part, for a study that starts anew."""
        budget = divide(
            scenario, self.runs_each, self.keep_race, self._shares, self.method == PAPER
        )
        return replace(budget, least_explained=self._least_explained(scenario))

    def budget_to_go_on(self, scenario: Scenario, runs: int, known: int) -> Budget:
        least, is_plain = self._least_explained(scenario), self.method == PAPER
        runs -= checks_of(scenario) * self.more
        return Budget(runs, self._shares, is_plain=is_plain, least_explained=least, known=known)

    @property
    def _shares(self) -> Shares:
        shares = PAPER_SHARES if self.method == PAPER else self.shares or MODEL_SHARES
        return shares if self.explain is None else replace(shares, explain=self.explain)

    def _least_explained(self, scenario: Scenario) -> int:
        return runs_to_explain(scenario) if self.explain is None else 0

    def allows(self, scenario: Scenario, runs: int) -> bool:
        """Whether a study of the scenario can do with so few runs."""
        try:
            return bool(replace(self, runs=runs).budget_of(scenario))
        except InputError:
            return False

    def estimate(self) -> Estimate:
        parts = [self._estimate_of(scenario) for scenario in self.scenarios]
        parts += [self.comparison.estimate()] if self.comparison else []
        known = [part.core_seconds for part in parts if part.core_seconds is not None]
        return Estimate(
            sum(p.runs for p in parts), sum(known) if len(known) == len(parts) else None
        )

    def _estimate_of(self, scenario: Scenario) -> Estimate:
        # The race and the validation each freeze the bounds of their instances.
        pilots = 0 if self.more else 2 * scenario.instance_count * own_pilots(scenario)
        if self.more:
            runs = self.runs_each or 0
        elif self.method == PAPER and self.runs is None:
            runs = self._runs_of_the_paper(scenario) + pilots
        else:
            budget = self.budget_of(scenario)
            if budget.timed:  # How many runs that is, only the runs can tell.
                return Estimate(0, budget.total)
            runs = int(budget.total)
        if (seconds := scenario.target.expected_seconds()) is None:
            return Estimate(runs, None)
        return Estimate(runs, max(0, runs - pilots) * seconds.run + pilots * seconds.pilots)

    def _runs_of_the_paper(self, scenario: Scenario) -> int:
        instances = scenario.instance_count
        values = (
            self.neighbours.grid if p.numeric else len(p.domain) - 1
            for p in scenario.space.parameters
        )
        fresh = fresh_seeds(self.neighbours, instances, scenario.deterministic)
        studied = self.neighbours.elites * instances * ((1 + sum(values)) * (1 + fresh) + fresh)
        tested = len(scenario.test_instances) or instances
        validated = _ENTRANTS_VALIDATED * tested * seeds_for(tested, ValidateOptions().seeds)
        return scenario.budget * 3 // 2 + studied + 2 * max(instances, ENOUGH_PAIRS) + validated
