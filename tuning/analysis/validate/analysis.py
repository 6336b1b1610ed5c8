"""Which of a few configurations is best on a common grid, and how surely."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...records.validation import ANSWER, DEFAULT, ELITE, RETUNED, ValidationRecord
from ...space import Configuration
from ..paired import better_sign, by_pair, holm, summarise, verdicts, with_scores
from ..verdicts import BETTER, UNCLEAR, WORSE

LABELS = {
    DEFAULT: "default",
    ELITE: "full-space elite",
    RETUNED: "reduced-space elite",
    ANSWER: "answer",
}
_COLUMNS = ["entrant", "against", "change", "low", "high", "p_value", "lean", "pairs"]


@dataclass(frozen=True)
class Validation:
    """As `ValidationRecord`, with the entrants under their labels. `status` has an entry a run."""

    runs: pd.DataFrame
    measure: str
    entrants: dict[str, Configuration]
    grid: str
    status: list[str]

    @classmethod
    def from_record(cls, record: ValidationRecord) -> "Validation":
        runs = pd.DataFrame(vars(record.runs)).replace({"entrant": LABELS}).drop(columns="status")
        entrants = {LABELS[key]: made for key, made in record.entrants.items()}
        return cls(runs, record.measure, entrants, record.grid, record.runs.status)

    @cached_property
    def scores(self) -> pd.DataFrame:
        """A row for each instance and seed, a column for each entrant. A failure is NaN."""
        scored = self._scored
        return pd.DataFrame({e: by_pair(scored[scored["entrant"] == e]) for e in self.entrants})

    @cached_property
    def best(self) -> str:
        """The answer, if it was chosen beforehand. Else the best mean of those that fail least."""
        if LABELS[ANSWER] in self.entrants:
            return LABELS[ANSWER]
        failures = self.scores.isna().sum()
        means = self.scores.loc[:, failures == failures.min()].dropna().mean()
        return str((means.fillna(0) * better_sign(self.measure)).idxmax())

    @cached_property
    def differences(self) -> pd.DataFrame:
        """Each entrant against each earlier one, on the runs that both finished; Holm's correction.

        `failures` counts the runs that only the entrant failed, and `failures_against` those that only
        the other did. Failing alone is worse whatever the other runs say.
        """
        pairs = [(later, earlier) for earlier, later in combinations(self.entrants, 2)]
        scores, failed = self.scores, self.scores.isna()
        rows = [
            (a, b, *vars(summarise((scores[a] - scores[b]).dropna())).values()) for a, b in pairs
        ]
        table = pd.DataFrame(rows, columns=_COLUMNS)
        table["p_adjusted"] = holm(table["p_value"].to_numpy())
        own = np.array([(failed[a] & ~failed[b]).sum() for a, b in pairs])
        other = np.array([(failed[b] & ~failed[a]).sum() for a, b in pairs])
        cases = [own * other > 0, own > 0, other > 0]
        verdict = np.select(cases, [UNCLEAR, WORSE, BETTER], verdicts(table, self.measure).tolist())
        # A capped run is a lower bound, which cannot show its entrant to be the better one.
        for place, (a, b) in enumerate(pairs):
            winner, loser = (a, b) if verdict[place] == BETTER else (b, a)
            if own[place] + other[place] == 0 and self._capped[winner] - self._capped[loser]:
                verdict[place] = UNCLEAR
        table = table.assign(verdict=verdict.tolist(), failures=own, failures_against=other)
        return table.drop(columns="lean")

    def between(self, entrant: str, against: str) -> Any:
        """The row of `differences` for these labels, turned round if they came in the other order."""
        row = next(
            row
            for row in self.differences.itertuples()
            if {row.entrant, row.against} == {entrant, against}
        )
        if row.entrant == entrant:
            return row
        return row._replace(
            entrant=entrant, against=against, change=-row.change, low=-row.high, high=-row.low,
            verdict={BETTER: WORSE, WORSE: BETTER}.get(row.verdict, row.verdict),
            failures=row.failures_against, failures_against=row.failures,
        )  # fmt: skip

    def verdict(self) -> str:
        """The best entrant against each other one, and then all failures and caps."""
        parts = [self._against(other) for other in self.entrants if other != self.best]
        standing = "does best:" if self.failures() else "has the best mean:"
        standing = "is" if self.best == LABELS[ANSWER] else standing
        text = f"On {self.grid}, the {self.best} {standing} {', and '.join(parts)}."
        return " ".join([text, *self.failures(), *self.caps()])

    def failures(self) -> list[str]:
        """A sentence for each entrant that was rejected, timed out or got a huge penalty."""
        runs = self._scored.assign(status=self.status)
        runs["status"] = runs["status"].where(np.isinf(runs["cost"]), "huge penalty")
        sentences = []
        for entrant, own in runs[runs["score"].isna()].groupby("entrant", sort=False):
            names = list(own["instance"].unique())
            where = ", ".join(names) if len(names) <= 3 else f"{len(names)} instances"
            kinds = " or ".join(sorted(set(own["status"]))).replace("rejected", "rejected with Inf")
            sentences.append(
                f"The {entrant} failed in {len(own)} of {len(self.scores)} runs ({kinds}), on {where}."
            )
        return sentences

    def caps(self) -> list[str]:
        """A sentence for each entrant that has capped runs."""
        return [
            f"The {entrant} was capped in {len(own)} of {len(self.scores)} runs, which count at the cap."
            for entrant, own in self._capped.items()
            if own
        ]

    @cached_property
    def _capped(self) -> dict[str, set[tuple[str, int]]]:
        """The instance and seed of each entrant's capped runs."""
        runs = self.runs[np.array(self.status) == "capped"]
        own = {entrant: runs[runs["entrant"] == entrant] for entrant in self.entrants}
        return {e: set(zip(r["instance"], r["seed"], strict=True)) for e, r in own.items()}

    @cached_property
    def _scored(self) -> pd.DataFrame:
        return with_scores(self.runs, self.measure)

    def _against(self, other: str) -> str:
        if self.entrants[other] == self.entrants[self.best]:
            return f"the same configuration as the {other}"
        row = self.between(self.best, other)
        if row.failures and row.failures_against:
            return f"not comparable with the {other}, as each fails where the other does not"
        if row.failures or row.failures_against:
            who = "it" if row.failures else "that"
            return f"{row.verdict} than the {other}, as only {who} fails in some runs"
        standing = "not surely better" if row.verdict == UNCLEAR else f"surely {row.verdict}"
        return f"{standing} than the {other} (p = {row.p_adjusted:.2g})"
