"""What each one-parameter change of the elites does, and how surely."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from ...records.influence import InfluenceRecord
from ...space import Configuration
from ..verdicts import BETTER
from . import sentences
from .neighbourhood import Neighbourhood


@dataclass(frozen=True)
class Influence:
    """The tables of `Neighbourhood` for several elites, each under its label in the column `elite`.

    `levels` are each parameter's values, in the order to draw them in.
    """

    neighbourhoods: dict[str, Neighbourhood]
    measure: str
    levels: dict[str, list[str]]

    @classmethod
    def from_record(cls, record: InfluenceRecord) -> "Influence":
        found = {rank: Neighbourhood(record, rank) for rank in record.elites}
        return cls(found, record.measure, record.levels)

    @cached_property
    def elites(self) -> dict[str, Configuration]:
        return {label: found.elite for label, found in self.neighbourhoods.items()}

    @cached_property
    def tolerance(self) -> dict[str, float]:
        return {label: found.tolerance for label, found in self.neighbourhoods.items()}

    @cached_property
    def effects(self) -> pd.DataFrame:
        """`effects.csv`: a row for each neighbour that was run."""
        return self._joined(lambda found: found.effects[found.effects["runs"] > 0])

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """`ranking.csv`: a row for each parameter that was run, with its `finding` as a sentence."""

        def table(found: Neighbourhood) -> pd.DataFrame:
            rows = found.ranking[found.ranking["parameter"].isin(found.runs["parameter"])]
            findings = [sentences.about_a_parameter(found, name) for name in rows["parameter"]]
            return rows.assign(finding=findings)

        return self._joined(table)

    @cached_property
    def changes(self) -> pd.DataFrame:
        return self._joined(lambda found: found.changes)

    @cached_property
    def scored(self) -> pd.DataFrame:
        return self._joined(lambda found: found.scored)

    @cached_property
    def drawn_runs(self) -> pd.DataFrame:
        """`influence.csv`: the runs of the paper's figures."""
        return self.scored[["elite", "parameter", "value", "instance", "seed", "cost"]]

    @cached_property
    def fresh_runs(self) -> pd.DataFrame:
        """`influence-fresh.csv`: the runs with seeds that the race did not have."""
        runs = self._joined(lambda found: found.runs).drop(columns="status")
        return runs[runs["sample"] != "race"]

    def that_matter(self, elite: str) -> list[str]:
        """The parameters that have a value shown better or worse, best rank first."""
        ranking = self.neighbourhoods[elite].ranking
        return ranking.loc[ranking["matters"].astype(bool), "parameter"].tolist()

    def better_neighbours(self, elite: str) -> pd.DataFrame:
        """Rows of `effects`, best first."""
        own = self.effects[self.effects["elite"] == elite]
        return sentences.best_first(own, BETTER, self.measure)

    def verdict(self, elite: str) -> str:
        """Completes "The elite ...", without the last full stop."""
        return sentences.about_the_elite(self.neighbourhoods[elite])

    def claim(self, elite: str) -> str:
        """Two sentences on what a change is a mean of, and on the tolerance."""
        return sentences.about_the_claim(self.neighbourhoods[elite])

    def _joined(self, table: Callable[[Neighbourhood], pd.DataFrame]) -> pd.DataFrame:
        tables = {label: table(found) for label, found in self.neighbourhoods.items()}
        return pd.concat(tables, names=["elite"]).reset_index("elite").reset_index(drop=True)


def side_by_side(studies: dict[str, Influence]) -> Influence:
    """Several tunings as one study, each elite named after its tuning."""
    neighbourhoods: dict[str, Neighbourhood] = {}
    levels: dict[str, list[str]] = {}
    for name, study in studies.items():
        for rank, found in study.neighbourhoods.items():
            neighbourhoods[name if len(study.elites) == 1 else f"{name} #{rank}"] = found
        for parameter, values in study.levels.items():
            levels[parameter] = in_order([*levels.get(parameter, []), *values])
    return Influence(neighbourhoods, next(iter(studies.values())).measure, levels)


def in_order(values: list[str]) -> list[str]:
    """Each once: by size if they are all numbers, else as first listed."""
    values = list(dict.fromkeys(values))
    try:
        return sorted(values, key=float)
    except ValueError:
        return values
