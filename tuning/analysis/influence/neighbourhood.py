"""The verdicts around one elite, as tables."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...history.table import History
from ...records.influence import ELITE, InfluenceRecord, Neighbour
from ...space import Configuration
from ..paired import ALPHA
from ..verdicts.judging import BETTER, Verdicts, judge
from ..verdicts.priorities import box_size
from ..verdicts.ranks import rank_parameters
from ..verdicts.rounds import runs_for_boxes
from ..verdicts.runs import Design
from .amounts import Unit
from .arrays import Setting, member_numbers

# The sample of a run that was made before the elite was chosen.
EARLIER = "earlier"


@dataclass(frozen=True)
class Neighbourhood:
    """The elite of one `rank` in a record, on all instances or `only` on some.

    Changes are shares of the elite's cost, but those of a normalised measure are in its own unit.
    """

    record: InfluenceRecord
    rank: str
    alpha: float = ALPHA
    only: tuple[str, ...] = ()

    @property
    def elite(self) -> Configuration:
        """With the values that the target holds outside the space."""
        return self.record.elites[self.rank] | self.record.held

    @property
    def name(self) -> str:
        if self.rank in self.record.names:
            return self.record.names[self.rank]
        if self.rank != "1":
            return f"elite {self.rank}"
        if self.record.successor:
            return "the search's choice"
        return "the best elite" if self.record.default is None else "the answer"

    @property
    def neighbours(self) -> list[Neighbour]:
        return self.record.neighbours[self.rank]

    @property
    def tolerance(self) -> float:
        """The largest change that counts as `same`."""
        return self.verdicts.tolerance

    @property
    def reading(self) -> Unit:
        """A ratio of costs is not one of a maximised measure, which is their negative."""
        measure, scale = self.record.measure, self.verdicts.scale
        return Unit(measure, scale.ratios and not measure.maximised, scale.unit)

    @property
    def untested(self) -> list[str]:
        """The active parameters that the rules do not let change alone."""
        tested = {neighbour.parameter for neighbour in self.neighbours}
        return [name for name in self.record.free if name in self.elite and name not in tested]

    @property
    def met(self) -> set[tuple[str, str]]:
        """The parameters and values that were run, with the elite's own values of those parameters."""
        pairs = set(zip(self.runs["parameter"], self.runs["value"], strict=True))
        return pairs | {(name, self.elite[name]) for name, _ in pairs if name in self.elite}

    @property
    def better(self) -> list[Neighbour]:
        """Those that are shown to be and that keep to the limits, the best first."""
        found = self.verdicts
        order = np.argsort(found.change, kind="stable")
        is_better = (found.verdict == BETTER) & self.within_limits
        return [self.neighbours[place] for place in order if is_better[place]]

    @cached_property
    def within_limits(self) -> np.ndarray:
        """A mask of the neighbours."""
        return np.array(self.record.within_limits(self._members[1:]), bool)

    @property
    def boxed(self) -> list[str]:
        """The parameters that matter and have a full box for each value tried, best rank first."""
        return [name for name in self._mattering if name not in self.unboxed]

    @cached_property
    def unboxed(self) -> list[str]:
        """The other parameters that matter."""
        found = self.verdicts
        is_thin = (found.runs > 0) & (found.runs < box_size(self.design)) & ~found.rejected
        thin = {n.parameter for n, hit in zip(self.neighbours, is_thin, strict=True) if hit}
        return [name for name in self._mattering if name in thin and self.record.in_rounds]

    def runs_for_boxes(self, names: Collection[str]) -> int:
        """The `--runs` with which `influence --parameters` fills every box of these."""
        count = sum(neighbour.parameter in names for neighbour in self.neighbours)
        return runs_for_boxes(count)

    @property
    def _mattering(self) -> list[str]:
        return self.ranking["parameter"][self.ranking["matters"].eq(True)].tolist()

    @cached_property
    def setting(self) -> Setting:
        whole = Setting.of(self.record)
        return replace(whole, labels=list(self.only)) if self.only else whole

    @cached_property
    def design(self) -> Design:
        return self.setting.design(self.record.elites[self.rank], self.neighbours)

    @cached_property
    def verdicts(self) -> Verdicts:
        return self._judged(self._tested)

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Each run of a member with its role, the earlier ones first, by its place in `_rows`."""
        rows, roles = self._rows, pd.DataFrame(vars(self.record.roles))
        before = History(rows.rows[: len(rows) - len(roles)])
        names = [(ELITE, ""), *((n.parameter, n.value) for n in self.neighbours)]
        earlier = [
            (self.rank, *names[member], EARLIER, row.seed)
            for member, row in zip(member_numbers(before, self._members), before, strict=True)
        ]
        runs = pd.DataFrame([*earlier, *roles.itertuples(index=False)], columns=roles.columns)
        runs = runs.assign(
            instance=rows.instance, cost=rows.cost, status=[r.failure or r.status for r in rows]
        )
        kept = (runs["elite"] == self.rank) & runs["instance"].isin(self.setting.labels)
        return runs[kept][["parameter", "value", "instance", "seed", "cost", "sample", "status"]]

    @cached_property
    def effects(self) -> pd.DataFrame:
        """A row for each neighbour, also for one without runs."""
        found, measure = self.verdicts, self.record.measure
        change, low, high = measure.shown_interval(found.change, found.low, found.high)
        failures = self.changes[self.changes["failure"] != ""]
        kinds = failures.groupby(["parameter", "value"])["failure"].agg(failure_kinds).to_dict()
        return pd.DataFrame(
            {
                "parameter": [n.parameter for n in self.neighbours],
                "value": [n.value for n in self.neighbours],
                "change": change,
                "low": low,
                "high": high,
                "p_value": found.p_value,
                "pairs": found.runs - found.failures,
                "p_adjusted": found.p_adjusted,
                "verdict": found.verdict.tolist(),
                "runs": self._counts(self.runs),
                "failures": found.failures,
                "failure": [kinds.get((n.parameter, n.value), "") for n in self.neighbours],
                "runs_needed": found.needed,
                "capped": self._counts(self._tested[self._tested["status"] == "capped"]),
                "difference": change * found.scale.unit,
                "cost": measure.shown(found.estimates.cost),
                "cost_against": measure.shown(found.estimates.elite_cost),
                "sensitivity": found.estimates.spread,
                "difference_low": low * found.scale.unit,
                "difference_high": high * found.scale.unit,
            }
            | ({"within_limits": self.within_limits} if self.record.limits else {})
        )

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each parameter, best rank first. `matters` is None where that is open."""
        table = rank_parameters(self.design, self.verdicts)
        table.insert(1, "parameter", self.effects["parameter"].unique())
        return table.sort_values("rank", ignore_index=True)

    @cached_property
    def changes(self) -> pd.DataFrame:
        """The runs behind the verdicts, with their `change` and the kind of their `failure`, if any.

        A change is against the elite on the run's instance, so members that met different instances
        compare fairly. It is NaN for a failure, and on an instance where the elite only failed.
        """
        return self._with_changes(self._tested, self.verdicts)

    @cached_property
    def scored(self) -> pd.DataFrame:
        """The runs for the paper's figures. Of a full grid, those with the race's seeds."""
        if self.record.in_rounds:
            return self.changes
        raced = self.runs[self.runs["sample"] == "race"]
        return self._with_changes(raced, self._judged(raced))

    @cached_property
    def _members(self) -> list[Configuration]:
        return [self.record.elites[self.rank], *(n.configuration for n in self.neighbours)]

    @cached_property
    def _rows(self) -> History:
        """The members' earlier runs, and then all of the record's. A full grid stands by itself."""
        record = self.record
        known = self.setting.known_of(self._members) if record.in_rounds else History()
        keys = {row.key for row in record.runs.where(r == self.rank for r in record.roles.elite)}
        return known.where(row.key not in keys for row in known) + record.runs

    @cached_property
    def _tested(self) -> pd.DataFrame:
        """The race chose the elite partly for its luck with its seeds, so a grid's fresh ones decide."""
        fresh = self.runs[self.runs["sample"] != "race"]
        return fresh if len(fresh) and not self.record.in_rounds else self.runs

    def _judged(self, rows: pd.DataFrame) -> Verdicts:
        record, setting = self.record, self.setting
        runs = setting.runs(History(tuple(self._rows[k] for k in rows.index)), self._members)
        # A repeat is filed under the seed that it is compared with, which is not its own.
        seed = np.where(rows["sample"] == "repeat", -1 - rows["seed"], rows["seed"])
        runs = replace(runs, seed=seed, earlier=(rows["sample"] == EARLIER).to_numpy())
        tolerance = setting.runs(record.sampled) if record.tolerance is None else record.tolerance
        return judge(runs, self.design, tolerance, self.alpha)

    def _counts(self, rows: pd.DataFrame) -> list[int]:
        counts = rows.groupby(["parameter", "value"]).size()
        return [counts.get((n.parameter, n.value), 0) for n in self.neighbours]

    def _with_changes(self, rows: pd.DataFrame, found: Verdicts) -> pd.DataFrame:
        change = self.record.measure.shown(found.scores)
        return rows.assign(change=change, failure=[self._rows[k].failure for k in rows.index])


def failure_kinds(failures: pd.Series) -> str:
    return " or ".join(sorted(set(failures)))
