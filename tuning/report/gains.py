"""A difference between two configurations, and a whole validation, in words."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..analysis.paired import Difference
from ..analysis.validate.matches import Match, Validation
from ..history.costs import MEAN
from ..history.measure import Measure
from ..records.validation import ANSWER, CHOICE, DEFAULT, ELITE, RETUNED
from ..scenario import Scenario
from ..space import Configuration
from . import labels

_MOST_INSTANCES_NAMED = 3
NO_DEFAULT = "No default was given, so the middle of the space stands in for one (--default)."
# Where the study's first stage was no race of irace's.
_FIRST_BEST = {"design": "the best of the start", "runs": "the best of the earlier runs"}


def mean_title(measure: Measure, goal: str) -> str:
    return (
        "mean uHV" if measure.normalised else "mean cost" if goal == MEAN else "balanced mean cost"
    )


def level(cost: float, measure: Measure) -> str:
    """A mean in its own unit."""
    return labels.number(measure.shown(cost), digits=4)


def change(found: Difference, measure: Measure) -> tuple[str, str]:
    """The change and its interval: in per cent where costs are positive, and else in their unit."""
    in_per_cent = found.one_sign and not measure.normalised
    if measure.normalised:
        middle, high, low = (-amount for amount in found.amounts)
    else:
        middle, low, high = [100 * s for s in found.shares] if in_per_cent else found.amounts
    unit = "\N{NO-BREAK SPACE}%" * in_per_cent
    middle_text, *ends = (labels.number(value, "+") + unit for value in (middle, low, high))
    return middle_text * math.isfinite(middle), " to ".join(ends) if math.isfinite(
        low
    ) else "unknown"


def default_name(scenario: Scenario) -> str:
    is_given = scenario.initial or scenario.target.default()
    return "the default" if is_given else "the middle of the space"


@dataclass(frozen=True)
class Validated:
    """Each configuration has one name, also if it entered under several keys.

    `origin` is that of the tuning's elites.
    """

    validation: Validation
    scenario: Scenario
    origin: str = "race"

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

    def name(self, key: str) -> str:
        elite = "irace's elite" if ANSWER in self.entrants else "the best elite"
        names = {
            DEFAULT: default_name(self.scenario),
            ELITE: _FIRST_BEST.get(self.origin, elite),
            RETUNED: "the reduced space's elite",
            ANSWER: "the answer",
            CHOICE: "the search's own choice",
        }
        return names.get(key, key)

    def verdict(self) -> str:
        parts = [self.standing(match) for match in self.matches]
        best, grid = self.name(self.shown[0]), self.validation.record.grid
        return f"On {grid}, {best} is {', and '.join(parts)}." if parts else ""

    def standing(self, match: Match) -> str:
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
        """What stands in for a default, who entered twice, who failed and who was capped."""
        lines = [NO_DEFAULT] * (default_name(self.scenario) != "the default")
        for key in self.shown:
            name, runs = labels.capital(self.name(key)), self.validation.record.runs[key]
            same = [k for k, own in self.entrants.items() if k != key and own == self.entrants[key]]
            if same:
                also = labels.listed(list(map(self.name, same)))
                lines.append(f"{name} is the same configuration as {also}.")
            if failed := runs.where(runs.failed):
                kinds = " or ".join(sorted({row.failure for row in failed}))
                where = labels.listed(failed.instances, _MOST_INSTANCES_NAMED)
                lines.append(
                    f"{name} failed in {len(failed)} of {len(runs)} runs ({kinds}), on {where}; "
                    "no mean includes those instances and seeds."
                )
            if capped := runs.capped.sum():
                lines.append(
                    f"{name} was capped in {capped} of {len(runs)} runs, which count at the cap."
                )
        return lines
