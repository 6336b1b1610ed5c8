"""The verdicts around one elite, as tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...history.costs import better_sign, compared
from ...records.influence import ELITE, InfluenceRecord
from ...space import Configuration
from ..paired import ALPHA
from ..verdicts import BETTER, SAME, WORSE, Design, Runs, Verdicts, judge, rank_parameters
from .arrays import design_of, sampled_runs
from .neighbours import Neighbour


@dataclass(frozen=True)
class Neighbourhood:
    """The elite of one `rank` in a record. Changes are in uHV, or are shares of the elite's cost."""

    record: InfluenceRecord
    rank: str
    alpha: float = ALPHA

    @property
    def elite(self) -> Configuration:
        """With the values that the target holds outside the space."""
        return self.record.elites[self.rank] | self.record.held

    @property
    def neighbours(self) -> list[Neighbour]:
        return self.record.neighbours[self.rank]

    @property
    def tolerance(self) -> float:
        """The largest change that counts as `same`."""
        return self._verdicts.tolerance

    @property
    def unit(self) -> float:
        """The difference in cost that a change of 1 stands for, on an average instance."""
        return self._verdicts.unit

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Each run with its role."""
        made, roles = self.record.runs, self.record.roles
        runs = pd.DataFrame(vars(roles)).assign(
            instance=made.instance, cost=made.cost, status=[r.failure or r.status for r in made]
        )[["elite", "parameter", "value", "instance", "seed", "cost", "sample", "status"]]
        return runs[runs["elite"] == self.rank].drop(columns="elite")

    @cached_property
    def effects(self) -> pd.DataFrame:
        """A row for each neighbour, also for one without runs."""
        found, sign = self._verdicts, -better_sign(self.record.measure)
        low, high = (found.low, found.high) if sign > 0 else (-found.high, -found.low)
        failures = self.changes[self.changes["failure"] != ""]
        kinds = failures.groupby(["parameter", "value"])["failure"].agg(_joined).to_dict()
        capped = self._members(self._tested[self._tested["status"] == "capped"])
        return pd.DataFrame(
            {
                "parameter": [n.parameter for n in self.neighbours],
                "value": [n.value for n in self.neighbours],
                "change": sign * found.change + 0.0,
                "low": low + 0.0,
                "high": high + 0.0,
                "p_value": found.p_value,
                "pairs": found.runs - found.failures,
                "p_adjusted": found.p_adjusted,
                "verdict": found.verdict.tolist(),
                "runs": np.bincount(self._members(self.runs), minlength=self._design.members)[1:],
                "failures": found.failures,
                "failure": [kinds.get((n.parameter, n.value), "") for n in self.neighbours],
                "runs_needed": found.needed,
                "capped": np.bincount(capped, minlength=self._design.members)[1:],
            }
        )

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each parameter, best rank first. `matters` is None where that is open."""
        ranks = rank_parameters(self._design, self._verdicts)
        verdicts = self.effects.groupby("parameter", sort=False)["verdict"].agg(set)
        matters = [
            True if own & {BETTER, WORSE} else False if own == {SAME} else None for own in verdicts
        ]
        table = pd.DataFrame(
            {
                "rank": ranks.rank,
                "parameter": verdicts.index,
                "spread": ranks.spread,
                "matters": np.array(matters, object),
                "rank_first": ranks.first,
                "rank_last": ranks.last,
            }
        )
        return table.sort_values("rank", ignore_index=True)

    @cached_property
    def changes(self) -> pd.DataFrame:
        """The runs behind the verdicts, with their `change` and the kind of their `failure`, if any.

        A change is freed of its instance's level, so members that met different instances compare
        fairly. It is NaN for a failure, and on an instance where the elite only failed.
        """
        return self._with_changes(self._tested, self._verdicts)

    @cached_property
    def scored(self) -> pd.DataFrame:
        """The runs for the paper's figures, with their `score`: a uHV, or the change in cost.

        A full grid gives the runs with the race's seeds. Rounds give each uHV as it would be on an
        average instance.
        """
        rows = self.changes
        if not self.record.in_rounds:
            raced = self.runs[self.runs["sample"] == "race"]
            rows = self._with_changes(raced, self._judged(raced))
        if self.record.measure != "uHV":
            return rows.assign(score=rows["change"])
        uhv = (-rows["cost"]).clip(lower=0).where(rows["failure"] == "")
        level = uhv[rows["parameter"] == ELITE].groupby(rows["instance"]).mean().mean()
        return rows.assign(score=level + rows["change"] if self.record.in_rounds else uhv)

    @cached_property
    def _tested(self) -> pd.DataFrame:
        """The race chose the elite partly for its luck with its seeds, so fresh ones decide."""
        fresh = self.runs[self.runs["sample"] != "race"]
        return fresh if len(fresh) else self.runs

    @cached_property
    def _design(self) -> Design:
        record = self.record
        return design_of(
            self.neighbours,
            record.instances,
            record.deterministic,
            record.measure,
            record.in_rounds,
        )

    @cached_property
    def _verdicts(self) -> Verdicts:
        return self._judged(self._tested)

    def _judged(self, rows: pd.DataFrame) -> Verdicts:
        record = self.record
        instance, names = pd.factorize(rows["instance"])
        seed = rows.groupby(["sample", "seed"], sort=False).ngroup().to_numpy()
        costs, capped = compared(rows["cost"], record.measure), rows["status"] == "capped"
        runs = Runs(self._members(rows), instance, seed, costs, capped.to_numpy())
        sampled = sampled_runs(record.sampled, list(names), record.measure)
        tolerance = sampled if record.tolerance is None else record.tolerance
        return judge(runs, self._design, tolerance, self.alpha)

    def _members(self, rows: pd.DataFrame) -> np.ndarray:
        numbers = {(n.parameter, n.value): number for number, n in enumerate(self.neighbours, 1)}
        numbers[ELITE, ""] = 0
        keys = zip(rows["parameter"], rows["value"], strict=True)
        return np.array([numbers[key] for key in keys], int)

    def _with_changes(self, rows: pd.DataFrame, found: Verdicts) -> pd.DataFrame:
        kind = rows["status"].where(np.isinf(rows["cost"]), "huge penalty")
        change = -better_sign(self.record.measure) * found.scores
        return rows.assign(change=change, failure=kind.where(found.failed, ""))


def _joined(kinds: pd.Series) -> str:
    return " or ".join(sorted(set(kinds)))
