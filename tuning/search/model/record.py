"""The runs that the model learns from."""

from dataclasses import dataclass, field

from ...irace.race import Race
from ...space import Configuration


@dataclass(frozen=True)
class ModelRuns:
    """Columns, with an entry for each distinct run.

    `configuration` is an index into `configurations`, and `instance` into the scenario's list. A
    deterministic target's seeds are 0.
    """

    configurations: list[Configuration] = field(default_factory=list)
    configuration: list[int] = field(default_factory=list)
    instance: list[int] = field(default_factory=list)
    seed: list[int] = field(default_factory=list)
    cost: list[float] = field(default_factory=list)
    capped: list[bool] = field(default_factory=list)


class RunLog:
    """Gathers `runs`, each once."""

    def __init__(self) -> None:
        self.runs = ModelRuns()
        self._numbers: dict[frozenset[tuple[str, str]], int] = {}
        self._rows: dict[tuple[int, int, int], int] = {}

    def add(
        self, configuration: Configuration, instance: int, seed: int, cost: float, capped: bool
    ) -> None:
        """A later result takes the place of a capped one."""
        runs = self.runs
        number = self._numbers.setdefault(frozenset(configuration.items()), len(self._numbers))
        if number == len(runs.configurations):
            runs.configurations.append(configuration)
        row = self._rows.setdefault((number, instance, seed), len(runs.cost))
        if row == len(runs.cost):
            runs.configuration.append(number)
            runs.instance.append(instance)
            runs.seed.append(seed)
            runs.cost.append(cost)
            runs.capped.append(capped)
        elif runs.capped[row]:
            runs.cost[row], runs.capped[row] = cost, capped

    def add_race(self, race: Race, deterministic: bool = False) -> None:
        """Add a race over the same list of instances. A log can lack the cost of a run."""
        runs = race.runs
        for number, instance, seed, cost, cut in zip(
            runs.configuration, runs.instance, runs.seed, runs.cost, runs.capped, strict=True
        ):
            if cost == cost:
                self.add(
                    race.configurations[number], instance, seed * (not deterministic), cost, cut
                )

    def add_runs(self, runs: ModelRuns) -> None:
        """Add the runs of an earlier log."""
        for row, number in enumerate(runs.configuration):
            made = runs.configurations[number]
            self.add(made, runs.instance[row], runs.seed[row], runs.cost[row], runs.capped[row])

    def costs_of(self, configuration: Configuration, start: int) -> dict[tuple[int, int], float]:
        """By instance and seed, of the runs from row `start` on."""
        wanted = self._numbers.get(frozenset(configuration.items()))
        return {
            (instance, seed): self.runs.cost[row]
            for (number, instance, seed), row in self._rows.items()
            if number == wanted and row >= start
        }

    def has(self, configuration: Configuration, instance: int, seed: int) -> bool:
        """Whether this run was made."""
        return (self._numbers.get(frozenset(configuration.items())), instance, seed) in self._rows
