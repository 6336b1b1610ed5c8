"""Which of a few configurations is best on a common grid, and how surely."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np
import pandas as pd

from ...history.limits import mean_of
from ...history.table import History
from ...records.validation import ANSWER, CHOICE, DEFAULT, ELITE, RETUNED, ValidationRecord
from ...space import distinct
from ..failures import Failures
from ..paired import ALPHA, Difference, difference

# What the released tables call the entrants.
LABELS = {
    DEFAULT: "default",
    ELITE: "full-space elite",
    RETUNED: "reduced-space elite",
    ANSWER: "answer",
    CHOICE: "overturned choice",
}
_AMOUNTS = ("difference", "difference_low", "difference_high")


@dataclass(frozen=True)
class Match:
    """An entrant against another. `costs` are those of the pairs of runs that both finished.

    `failures` counts the runs that only the entrant failed. If they are more than bad luck explains
    it is `unreliable`, and worse whatever its other runs say.
    """

    entrant: str
    against: str
    costs: Difference
    failures: int
    failures_against: int
    unreliable: bool
    unreliable_against: bool

    @property
    def verdict(self) -> str:
        if self.unreliable == self.unreliable_against:
            return "unclear" if self.unreliable else self.costs.verdict
        return "worse" if self.unreliable else "better"


@dataclass(frozen=True)
class Validation:
    """Entrants go by the record's keys. So many `families` of comparisons share the error rate."""

    record: ValidationRecord
    families: int = 1

    @cached_property
    def best(self) -> str:
        """The answer, if it was chosen beforehand. Else the best mean of the most reliable."""
        keys = list(self.record.entrants)
        if ANSWER in keys:
            return ANSWER

        def badness(key: str) -> tuple[int, float]:
            matches = [self.between(key, other) for other in keys]
            ahead = np.nansum([match.costs.amounts[0] for match in matches])
            return sum(match.unreliable for match in matches), float(ahead)

        return min(keys, key=badness)

    @property
    def sure_gain(self) -> tuple[float, float] | None:
        """By how much the default costs more than the best: as an amount, and as a share."""
        if DEFAULT not in self.record.entrants:
            return None
        costs = self.between(DEFAULT, self.best).costs
        return (costs.amounts[0], costs.shares[0]) if costs.verdict == "worse" else None

    @cached_property
    def comparisons(self) -> int:
        """A configuration that entered under two names is tested once."""
        count = len(distinct(self.record.entrants.values()))
        return max(1, count * (count - 1) // 2) * self.families

    def between(self, entrant: str, against: str) -> Match:
        runs, rival = self.record.runs[entrant], self.record.runs[against]
        both = ~runs.failed & ~rival.failed
        ours, theirs = (self.record.measure.compared(side.cost[both]) for side in (runs, rival))
        instance, held_out = runs.instance_numbers()[both], self.record.is_held_out
        found = difference(ours, theirs, instance, self._weights, self.comparisons, held_out)
        found = found.exactly() if self.record.is_census else found
        shared = int((runs.failed & rival.failed).sum())
        failures = int(runs.failed.sum()) - shared, int(rival.failed.sum()) - shared
        unreliable = self._fails_more(runs, rival), self._fails_more(rival, runs)
        return Match(entrant, against, found, *failures, *unreliable)

    def results(self, entrant: str) -> np.ndarray:
        """Of its runs that did not fail, with the user's own sign."""
        runs, measure = self.record.runs[entrant], self.record.measure
        return measure.shown(measure.compared(runs.cost[~runs.failed]))

    @cached_property
    def runs(self) -> pd.DataFrame:
        """`validation.csv`. `weight` is that of the instance in the goal."""
        rows = [
            (LABELS.get(key, key), row.instance, row.seed, row.cost, row.status, self._weights[k])
            for key, runs in self.record.runs.items()
            for row, k in zip(runs, runs.instance_numbers(), strict=True)
        ]
        table = pd.DataFrame(
            rows, columns=["entrant", "instance", "seed", "cost", "status", "weight"]
        )
        table["cost"] = self.record.measure.listed(self._all_runs.cost)
        for name in self._all_runs.measure_names:
            table[name] = self._all_runs.measure(name)
        return table

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """Each entrant's mean result on each instance; infinite where a run failed."""
        measure = self.record.measure
        costs = np.where(self._all_runs.failed, np.inf, self._all_runs.cost)
        runs = self.runs.assign(cost=measure.shown(measure.compared(costs)))
        return runs.pivot_table("cost", "instance", "entrant", sort=False)

    @cached_property
    def differences(self) -> pd.DataFrame:
        """`validation-tests.csv`: each entrant against each earlier one."""
        pairs = combinations(self.record.entrants, 2)
        return pd.DataFrame([self._row(self.between(later, earlier)) for earlier, later in pairs])

    @cached_property
    def by_class(self) -> dict[str, "Validation"]:
        """The same comparisons within each class. The intervals of all classes hold together."""
        record = self.record
        names = sorted(
            {record.classes[label] for label in self._all_runs.instances if record.classes}
        )

        def within(name: str) -> ValidationRecord:
            runs = {
                key: own.where(record.classes[label] == name for label in own.instance)
                for key, own in record.runs.items()
            }
            return replace(record, runs=runs, classes={})

        return {name: Validation(within(name), len(names)) for name in names if names[1:]}

    def tables(self, stem: str) -> dict[str, pd.DataFrame]:
        """By the names of their files."""
        tables = {f"{stem}.csv": self.runs, f"{stem}-tests.csv": self.differences}
        if self.by_class:
            tests = {name: own.differences for name, own in self.by_class.items()}
            table = pd.concat(tests, names=["class", None]).reset_index("class")
            counts = {name: len(own._all_runs.instances) for name, own in self.by_class.items()}
            table.insert(1, "instances", table["class"].map(counts))
            tables[f"{stem}-classes.csv"] = table
        return tables

    def _row(self, match: Match) -> dict[str, object]:
        found, measure = match.costs, self.record.measure
        changes = found.amounts if measure.normalised else found.shares
        change, low, high = measure.shown_interval(*changes)
        return (
            {
                "entrant": LABELS.get(match.entrant, match.entrant),
                "against": LABELS.get(match.against, match.against),
                "change": change,
                "low": low,
                "high": high,
                "p_value": found.p_value,
                "pairs": found.pairs,
                "p_adjusted": found.p_adjusted,
                "verdict": match.verdict,
                "failures": match.failures,
                "failures_against": match.failures_against,
                "mean": measure.shown(found.mean),
                "mean_against": measure.shown(found.mean_against),
            }
            | dict(zip(_AMOUNTS, measure.shown_interval(*found.amounts), strict=True))
            | {
                f"{name}_{column}": mean_of(self.record.runs[key], name)
                for name in self._all_runs.measure_names
                for column, key in (("mean", match.entrant), ("mean_against", match.against))
            }
        )

    @cached_property
    def _all_runs(self) -> History:
        return self.record.all_runs

    @cached_property
    def _weights(self) -> np.ndarray:
        return self._all_runs.distinct().weights(self.record.goal, self._all_runs.instances)

    def _fails_more(self, runs: History, rival: History) -> bool:
        failed, exact = np.array([rival.failed, runs.failed], int), self.record.deterministic
        pairs = Failures(np.ones_like(failed), failed, exact)
        by_instance = Failures.of(rival, runs, exact)
        return bool(by_instance.p_values(pairs)[0] < ALPHA / 2 / self.comparisons)
