"""Whether a configuration fails more than its rival, beyond chance: for the verdicts and the validation.

Any run can crash, so one failure shows nothing unless the target is deterministic. It takes one of
two exact tests: for failing more often, and for failing always on one instance, which the first
would miss among the others.

The callers differ only where their runs do. A validation's runs are paired by seed, so it compares
within pairs; it looks once. Neighbours have too few runs for that, so they are compared within
instances; they are looked at after every round, and so take a stricter level.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..history.table import History

RIVAL = 0
# So many runs on an instance that have all failed are worth no further try.
ALWAYS = 3
_FEWEST_FAILURES = 2

Counts = np.ndarray | int


@dataclass(frozen=True)
class Failures:
    """Counts, with a row for each configuration, the rival first, and a column for each instance."""

    runs: np.ndarray
    failed: np.ndarray
    deterministic: bool

    @classmethod
    def of(cls, rival: History, other: History, deterministic: bool) -> "Failures":
        names = (rival + other).instances
        places = [(runs.instance_numbers(names), runs.failed) for runs in (rival, other)]
        runs = np.array([np.bincount(place, minlength=len(names) or 1) for place, _ in places])
        failed = np.array(
            [np.bincount(place[hit], minlength=runs.shape[1]) for place, hit in places]
        )
        return cls(runs, failed, deterministic)

    @cached_property
    def always(self) -> np.ndarray:
        """Where a configuration has run, and never finished."""
        return (self.failed == self.runs) & (self.runs > 0)

    @property
    def suspect(self) -> np.ndarray:
        """Where that may be a fault of its own. Another run there tells a crash from a rule."""
        return self.always & ~self.always[RIVAL]

    @cached_property
    def p_always(self) -> np.ndarray:
        """The chance that crashes alone make such a streak on any of the instances that it met.

        The job's other runs give their rate, or those on the instance if more fail there. Streaks
        are left out of both, since they may all be rules.
        """
        if self.deterministic or not self.always.any():
            return np.where(self.always, 0.0, 1)
        runs, crashes = ((counts * ~self.always).sum(axis=0) for counts in (self.runs, self.failed))
        anywhere = _hypergeometric(self.runs, self.runs, runs.sum(), crashes.sum() + self.runs)
        chance = np.maximum(anywhere, (crashes / np.maximum(1, runs)) ** self.runs)
        met = np.count_nonzero(self.runs, axis=1, keepdims=True)
        return np.where(self.always & (self.runs >= _FEWEST_FAILURES), met * chance, 1)

    def p_values(self, pairs: "Failures | None" = None) -> np.ndarray:
        """For each configuration after the rival, that it fails no more than that does.

        `pairs` counts the same runs with a column for each instance and seed.
        """
        # Until the rival has finished as often there, the instance may be hard for all.
        finished = self.runs[RIVAL] - self.failed[RIVAL]
        telling = self.deterministic | (finished >= np.minimum(self.runs, ALWAYS))
        by_rule = np.where(self.suspect & telling, self.p_always, 1).min(axis=1)
        by_rate = [(pairs or self)._p_more_often(row) for row in range(1, len(self.runs))]
        return np.minimum(by_rule[1:], by_rate)

    def _p_more_often(self, row: int) -> float:
        """Fisher's test within the columns, summed over them: within pairs, it is McNemar's.

        Where the rival never failed, the job's other runs stand beside its few, again but for streaks.
        """
        if self.failed[row].sum() < _FEWEST_FAILURES:
            return 1.0
        against = ~self.always & (self.failed[RIVAL] == 0)
        against[RIVAL], against[row] = True, False
        others = (self.runs * against).sum(axis=0)
        failures = (self.failed * against).sum(axis=0) + self.failed[row]
        chances = np.ones(1)
        for column in np.flatnonzero(failures):
            counts = self.runs[row, column], others[column], failures[column]
            chances = np.convolve(chances, _hypergeometric(np.arange(counts[2] + 1), *counts))
        return min(1.0, chances[self.failed[row].sum() :].sum())


def _hypergeometric(hits: Counts, runs: Counts, others: Counts, failures: Counts) -> np.ndarray:
    """The chance that so many of the `failures` among `runs` and `others` strike the first."""
    from scipy.stats import hypergeom  # half a second, which a job without failures should not pay

    return hypergeom.pmf(hits, runs + others, failures, runs)
