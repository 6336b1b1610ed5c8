"""What each one-parameter change of the elites does, and how surely."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from ...history.measure import Measure
from ...records.influence import ELITE, InfluenceRecord
from ...records.listing import our_column
from ...space import Configuration
from . import breakdown, sentences
from .ablation import Ablation
from .further import record_by
from .neighbourhood import EARLIER, Neighbourhood

# What the tables call the elite's own runs, as the paper does.
_ELITE_LABEL = "initial"


@dataclass(frozen=True)
class Influence:
    """The tables of `Neighbourhood` for several elites, each under its label in the column `elite`.

    `levels` are each parameter's values, in the order to draw them in.
    """

    neighbourhoods: dict[str, Neighbourhood]
    measure: Measure
    levels: dict[str, list[str]]

    @classmethod
    def from_record(cls, record: InfluenceRecord) -> "Influence":
        around = {rank: Neighbourhood(record, rank) for rank in record.elites}
        met = {pair for found in around.values() for pair in found.met}
        levels = {
            name: [value for value in values if (name, value) in met]
            for name, values in record.levels.items()
            if any((name, value) in met for value in values)
        }
        return cls(around, record.measure, levels)

    @cached_property
    def further(self) -> dict[str, "Influence"]:
        """The same runs by each further measure that was asked for, around the elites that have it."""
        around: dict[Measure, dict[str, Neighbourhood]] = {}
        for label, found in self.neighbourhoods.items():
            for name in found.record.further:
                if found.rank in (record := record_by(name, found.record)).roles.elite:
                    around.setdefault(record.measure, {})[label] = replace(found, record=record)
        return {by.name: Influence(each, by, self.levels) for by, each in around.items()}

    @cached_property
    def elites(self) -> dict[str, Configuration]:
        return {label: found.elite for label, found in self.neighbourhoods.items()}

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
            return rows.drop(columns="no_effect").assign(
                finding=findings, no_effect=rows["no_effect"]
            )

        return self._joined(table)

    @cached_property
    def changes(self) -> pd.DataFrame:
        return self._joined(lambda found: found.changes)

    @cached_property
    def scored(self) -> pd.DataFrame:
        return self._joined(lambda found: found.scored)

    @cached_property
    def answers(self) -> dict[str, Neighbourhood]:
        """Those around a study's answer."""
        first = {k: found for k, found in self.neighbourhoods.items() if found.rank == "1"}
        return {k: found for k, found in first.items() if found.record.default is not None}

    @cached_property
    def ablations(self) -> dict[str, Ablation]:
        return {k: Ablation(found.record) for k, found in self.answers.items() if found.record.path}

    @cached_property
    def instances(self) -> pd.DataFrame:
        return _joined({k: breakdown.by_instance(n.record) for k, n in self.answers.items()})

    @cached_property
    def classes(self) -> pd.DataFrame:
        return _joined({k: breakdown.by_class(n.record) for k, n in self.answers.items()})

    @cached_property
    def class_effects(self) -> pd.DataFrame:
        return self._joined(breakdown.class_effects)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """By the name of their files."""
        label = {"parameter": {ELITE: _ELITE_LABEL}}
        drawn = self.scored[self.scored["sample"] != EARLIER].replace(label)
        runs = self._joined(lambda found: found.runs).drop(columns="status").replace(label)
        drawn, runs = (own.assign(cost=self.measure.listed(own["cost"])) for own in (drawn, runs))
        further = {
            "ablation.csv": _joined({k: steps.table for k, steps in self.ablations.items()}),
            "simplest.csv": _joined({k: _simplest(steps) for k, steps in self.ablations.items()}),
            "instances.csv": self.instances,
            "classes.csv": self.classes,
            "class-effects.csv": self.class_effects,
            "measure-effects.csv": _joined(
                {name: study.effects for name, study in self.further.items()}, "measure"
            ),
        }
        return {
            "influence.csv": drawn[["elite", "parameter", "value", "instance", "seed", "cost"]],
            "influence-fresh.csv": runs[~runs["sample"].isin(["race", EARLIER])],
            "effects.csv": self.effects,
            "ranking.csv": self.ranking,
        } | {name: table for name, table in further.items() if len(table)}

    def name(self, label: str) -> str:
        """What a sentence calls that elite."""
        return self.neighbourhoods[label].name if label.isdecimal() else label

    def that_matter(self, elite: str) -> list[str]:
        """The parameters that have a value shown better or worse, best rank first."""
        ranking = self.neighbourhoods[elite].ranking
        return ranking.loc[ranking["matters"].astype(bool), "parameter"].tolist()

    def verdict(self, elite: str) -> str:
        """Completes a sentence that starts with its `name`, without the last full stop."""
        return sentences.about_the_elite(self.neighbourhoods[elite])

    def claim(self, elite: str) -> str:
        """Two sentences on what a change is a mean of, and on the tolerance."""
        return sentences.about_the_claim(self.neighbourhoods[elite])

    def _joined(self, table: Callable[[Neighbourhood], pd.DataFrame]) -> pd.DataFrame:
        return _joined({label: table(found) for label, found in self.neighbourhoods.items()})


def _simplest(ablation: Ablation) -> pd.DataFrame:
    """One row: the configuration, its number of `changes`, and the share of the gain that it keeps."""
    found = ablation.simplest
    values = found.configuration
    ours = {"changes": len(found.changes), "gain": found.gain, "gain_low": found.low}
    ours |= {"gain_high": found.high, "runs": found.runs}
    return pd.DataFrame([values | {our_column(name, values): own for name, own in ours.items()}])


def _joined(tables: dict[str, pd.DataFrame], column: str = "elite") -> pd.DataFrame:
    if not tables:
        return pd.DataFrame()
    tables = {label: table for label, table in tables.items() if len(table)} or tables
    table = pd.concat(tables)
    label = our_column(column, table.columns)  # simplest.csv has a column for each parameter
    return table.rename_axis([label, None]).reset_index(label).reset_index(drop=True)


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
