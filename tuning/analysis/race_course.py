"""A race's runs as tables: by configuration, by iteration and by instance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..history.measure import Measure
from ..history.table import History
from ..irace.race import Race
from ..records.tuning import Tuning
from ..scenario import Scenario
from ..space import Parameter, distinct
from .paired import Difference, difference

_PAIR = ["instance", "seed"]


@dataclass(frozen=True)
class RaceCourse:
    """A run's `gap` is how far it lies behind the best run on its instance, so 0 is best.

    Instances differ in scale, so the gap of a cost is in per cent of the size of the instance's costs.
    """

    scenario: Scenario
    race: Race
    measure: Measure
    goal: str

    @classmethod
    def of(cls, tuned: Tuning) -> "RaceCourse | None":
        return cls(tuned.scenario, tuned.race, tuned.measure, tuned.goal) if tuned.race else None

    @property
    def parameters(self) -> list[Parameter]:
        return [parameter for parameter in self.scenario.space.parameters if not parameter.fixed]

    @property
    def elites(self) -> list[str]:
        """irace's ids, best first."""
        return self.race.iteration_elites[-1]

    @cached_property
    def distinct_elites(self) -> list[str]:
        """As ranked in `elites.csv`: irace can hold one configuration under several ids."""
        made = self.race.configurations
        return [next(n for n in self.elites if made[n] == elite) for elite in self.race.elites]

    @cached_property
    def runs(self) -> pd.DataFrame:
        """`result` has the user's own sign, and is NaN for a failure. `made` counts the distinct runs."""
        made, instance = self.race.runs, self.race.runs.instance_numbers()
        cost = pd.Series(self.measure.compared(made.cost)).mask(made.failed)
        # A capped run is a lower bound, so it cannot be the best.
        gap = (cost - cost.mask(made.capped).groupby(instance).transform("min")).clip(lower=0)
        if not self.measure.normalised:
            gap = 100 * gap / made.sizes()[instance]
        return pd.DataFrame(
            {
                "iteration": self.race.iteration,
                "configuration": self.race.ids,
                "instance": made.instance,
                "seed": made.seed,
                "result": self.measure.shown(cost),
                "gap": gap,
                "rejected": made.failed,
                "capped": made.capped,
                "made": (~pd.Series([row.key for row in made]).duplicated()).cumsum(),
            }
        )

    @cached_property
    def elite_runs(self) -> pd.Series:
        """The best elite's costs by instance and seed, under any of its ids."""
        return self._costs_of(self.elites[0])

    @cached_property
    def shared_runs(self) -> pd.DataFrame:
        """Beside those, a typical configuration's: the median of the first iteration, where most of
        that still ran.
        """
        first = self._costs[self.runs["iteration"].to_numpy() <= 1].groupby(_PAIR)
        typical = first.median()[first.size() > first.size().max() / 2]
        return pd.concat([self.elite_runs, typical], axis=1).dropna()

    @cached_property
    def gain(self) -> Difference | None:
        """Over the `shared_runs`. The same runs chose the elite, so it is optimistic."""
        if len(pairs := self.shared_runs) < 2:
            return None
        instance, names = pd.factorize(pairs.index.get_level_values("instance"))
        ours, theirs = pairs.to_numpy().T
        return difference(ours, theirs, instance, self.race.runs.weights(self.goal, list(names)))

    @cached_property
    def tied(self) -> list[str]:
        """The first elite, and each other whose cost is the same wherever both ran."""
        first, *others = self.distinct_elites
        gaps = {n: (self._costs_of(n) - self.elite_runs).dropna() for n in others}
        return [first, *(n for n, gap in gaps.items() if len(gap) and not gap.any())]

    def on_test(self, tested: dict[str, History]) -> dict[str, Difference]:
        """Each other elite of irace's test phase against the first, where neither failed."""
        made, best = self.race.configurations, self.race.elites[0]
        first = next((runs for number, runs in tested.items() if made[number] == best), History())
        costs = {(row.instance, row.seed): row.cost for row in first.where(~first.failed)}
        others = {number: runs for number, runs in tested.items() if made[number] != best}
        every, found = sum(tested.values(), History()), {}
        for number, runs in others.items():
            own = runs.where(not row.failure and (row.instance, row.seed) in costs for row in runs)
            against = np.array([costs[row.instance, row.seed] for row in own])
            pairs = self.measure.compared(own.cost), self.measure.compared(against)
            instance = own.instance_numbers(every.instances)
            found[number] = difference(*pairs, instance, every.weights(self.goal), len(others))
        return found

    @cached_property
    def _costs(self) -> pd.Series:
        return self.runs.assign(cost=self.measure.shown(self.runs["result"])).set_index(_PAIR)[
            "cost"
        ]

    def _costs_of(self, number: str) -> pd.Series:
        made = self.race.configurations
        is_own = np.array([made[other] == made[number] for other in self.race.ids])
        return self._costs[is_own].dropna().groupby(_PAIR).mean()

    @cached_property
    def configurations(self) -> pd.DataFrame:
        """By irace's id, in the order of their first runs."""
        return self.runs.groupby("configuration", sort=False).agg(
            born=("iteration", "min"),
            dropped=("iteration", "max"),
            first=("made", "min"),
            last=("made", "max"),
            runs=("made", "size"),
            gap=("gap", "mean"),
            rejected=("rejected", "any"),
            capped=("capped", "any"),
        )

    @cached_property
    def iterations(self) -> pd.DataFrame:
        """`best` is the id of its first elite. Iteration 0, irace's time estimate, has none."""
        table = self.runs.groupby("iteration").agg(
            end=("made", "max"),
            runs=("made", "nunique"),
            raced=("configuration", "nunique"),
            instances=("instance", "nunique"),
        )
        elites = pd.Series(dict(enumerate(self.race.iteration_elites, 1))).reindex(table.index)
        best = elites.map(lambda ids: ids[0], na_action="ignore")
        return table.assign(
            new=self.configurations["born"].value_counts().reindex(table.index, fill_value=0),
            elites=elites.map(self._count_distinct, na_action="ignore").astype("Int64"),
            best=best,
            gap=best.map(self.configurations["gap"]),
        )

    @cached_property
    def instances(self) -> pd.DataFrame:
        """By name, in the order of their median results. `elite` is the best elite's mean."""
        runs = self.runs
        table = runs.groupby("instance")["result"].agg(["size", "min", "median", "max"])
        best = runs[runs["configuration"] == self.elites[0]].groupby("instance")["result"].mean()
        return table.assign(elite=best).sort_values("median", kind="stable")

    def _count_distinct(self, ids: list[str]) -> int:
        return len(distinct(self.race.configurations[number] for number in ids))

    @cached_property
    def by_id(self) -> dict[str, dict[str, Any]]:
        """`configurations`, for quick look-ups."""
        return self.configurations.to_dict("index")
