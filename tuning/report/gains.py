"""A difference between two configurations, and a whole validation, in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..analysis.paired import Difference
from ..analysis.validate.matches import Match, Validation
from ..history.costs import MEAN
from ..history.limits import Limit
from ..history.measure import Measure
from ..records.validation import ANSWER, CHOICE, DEFAULT, ELITE, RETUNED
from ..scenario import Scenario
from ..space import Configuration
from . import labels
from .measures import Means
from .units import titled

_MOST_INSTANCES_NAMED = 3
_NO_DEFAULT = "No default was given, so the middle of the space stands in for one (--default)."


def mean_title(measure: Measure, goal: str) -> str:
    return "balanced " * (goal != MEAN and not measure.normalised) + f"mean {titled(measure)}"


def goal_title(measure: Measure, goal: str, limits: Sequence[Limit] = ()) -> str:
    bounds = [f"a mean {limit.name} of {limit.bound}" for limit in limits]
    within = f", with {labels.listed(bounds, len(bounds))}" if bounds else ""
    return f"the {'highest' if measure.maximised else 'lowest'} {mean_title(measure, goal)}{within}"


def level(cost: float, measure: Measure) -> str:
    """A mean, with the user's own sign."""
    return labels.number(measure.shown(cost), digits=4)


def change(found: Difference, measure: Measure) -> tuple[str, str]:
    """The change and its interval: in per cent where costs are positive, and else in their unit."""
    if found.one_sign and not (measure.maximised or measure.normalised):
        return amounts([100 * share for share in found.shares], "\N{NO-BREAK SPACE}%")
    return amounts([measure.shown(amount) for amount in found.amounts])


def amounts(values: Sequence[float], unit: str = "", digits: int = 3) -> tuple[str, str]:
    """A change and its interval, from the change and the two ends in either order."""
    middle, *ends = values
    text, low, high = (
        labels.number(value, "+", digits) + unit for value in (middle, *sorted(ends))
    )
    return text * math.isfinite(middle), f"{low} to {high}" if math.isfinite(ends[0]) else "unknown"


@dataclass(frozen=True)
class Validated:
    """Each configuration has one name, also if it entered under several keys.

    `origin` is that of the tuning's elites, and `answer` the name of the one put to the test.
    """

    validation: Validation
    scenario: Scenario
    origin: str = "race"
    answer: str = "the answer"

    @cached_property
    def shown(self) -> list[str]:
        """A key for each different configuration, the best first."""
        entrants, keys = self.entrants, list[str]()
        for key in (self.validation.best, *entrants):
            keys += [key] * all(entrants[key] != entrants[other] for other in keys)
        return keys

    @property
    def entrants(self) -> dict[str, Configuration]:
        return self.validation.record.entrants

    @property
    def matches(self) -> list[Match]:
        """The best against each other configuration, the default first."""
        return [self.validation.between(self.shown[0], other) for other in self.shown[1:]]

    @cached_property
    def means(self) -> Means:
        keys = {self.name(key): key for key in self.shown}
        return Means.validated(self.validation.record, keys, self.scenario.limits)

    def name(self, key: str) -> str:
        has_default = self.scenario.initial or self.scenario.target.default()
        elite = "irace's elite" if ANSWER in self.entrants else "the best elite"
        names = {
            DEFAULT: "the default" if has_default else "the middle of the space",
            ELITE: "the best of the first runs" if self.origin == "study" else elite,
            RETUNED: "the reduced space's elite",
            ANSWER: self.answer,
            CHOICE: "the search's own choice",
        }
        return names.get(key, key)

    def verdict(self) -> str:
        parts = [self._outcome(match) for match in self.matches]
        best, grid = self.name(self.shown[0]), self.validation.record.grid
        return f"On {grid}, {best} is {', and '.join(parts)}." if parts else ""

    def _outcome(self, match: Match) -> str:
        other = self.name(match.against)
        if match.unreliable and match.unreliable_against:
            return f"not comparable with {other}, as each fails where the other does not"
        if match.unreliable or match.unreliable_against:
            who = "it" if match.unreliable else "that"
            return f"{match.verdict} than {other}, as {who} fails more often than bad luck explains"
        if match.verdict == "unclear":
            return f"not shown to differ from {other}"
        return f"surely {match.verdict} than {other}"

    def remarks(self) -> list[str]:
        """What stands in for a default, and who broke a limit, entered twice, failed or was capped."""
        lines = list(self.means.breaches())
        if DEFAULT in self.entrants and self.name(DEFAULT) != "the default":
            lines.append(_NO_DEFAULT)
        for key in self.shown:
            name, runs = labels.capital(self.name(key)), self.validation.record.runs[key]
            same = [k for k in self.entrants if k != key and self.entrants[k] == self.entrants[key]]
            if same:
                also = labels.listed(list(map(self.name, same)))
                lines.append(f"{name} is the same configuration as {also}.")
            if failed := runs.where(runs.failed):
                kinds = " or ".join(sorted({row.failure for row in failed}))
                where = f", on {labels.listed(failed.instances, _MOST_INSTANCES_NAMED)}"
                where *= failed.instances != ["None"]  # a function that has no instances
                lines.append(
                    f"{name} failed in {len(failed)} of {len(runs)} runs ({kinds}){where}; "
                    "no mean includes those instances and seeds."
                )
            if capped := runs.capped.sum():
                lines.append(
                    f"{name} was capped in {capped} of {len(runs)} runs, which count at the cap."
                )
        return lines
