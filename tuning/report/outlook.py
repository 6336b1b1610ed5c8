"""Whether more runs would pay: what was still moving, what is undecided, and what would settle it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.influence.arrays import SHARPENING
from ..analysis.validate.matches import Match, Validation
from ..records.study import AnswerRecord
from ..records.tuning import Tuning
from ..records.validation import ANSWER, DEFAULT, ValidationRecord
from . import gains, labels
from .boxes import FEWEST_IN_A_BOX
from .contents import Contents

# A search is still gaining if its second half brought this share of the gain.
_STILL_GAINING = 0.1
_RUNS_A_PARAMETER = 25
# A test that shows a difference four times in five needs twice the runs of one that just can.
_FOR_POWER = 2
# What takes more than so many times the study's runs is not worth settling.
_MOST_WORTH = 3


@dataclass(frozen=True)
class Progress:
    """A search of so many `runs`: the predicted cost of its best at the start, halfway and last."""

    runs: int
    start: float
    halfway: float
    last: float

    @property
    def late_share(self) -> float:
        whole = max(self.start, self.halfway) - self.last
        return (self.halfway - self.last) / whole if whole > 0 else 0.0


@dataclass(frozen=True)
class Outlook:
    """Of a study's tuning, which has `found` an answer."""

    contents: Contents
    tuned: Tuning
    found: AnswerRecord

    @property
    def spent(self) -> int:
        return sum(entry.runs for entry in self.found.spent)

    @cached_property
    def progress(self) -> Progress | None:
        """Each doubling of a search's runs tends to gain less than the last, which so is a guide."""
        if not ((course := self.contents.best_by_run) and course.runs):
            return None
        runs = course.runs[-2]
        halfway = max(0, int(np.searchsorted(course.runs, runs // 2, "right")) - 1)
        return Progress(runs, course.costs[0], course.costs[halfway], course.costs[-1])

    @property
    def is_gaining(self) -> bool:
        return self.progress is not None and self.progress.late_share >= _STILL_GAINING

    @property
    def has_levelled_off(self) -> bool:
        """A short search may gain nothing for a while only because it has seen too little."""
        enough = _RUNS_A_PARAMETER * self.tuned.scenario.space.free_count
        return self.progress is not None and self.progress.runs >= enough and not self.is_gaining

    @cached_property
    def _unclear_gain(self) -> tuple[Validation, Match] | None:
        """The latest comparison of the answer with the default, if that is undecided."""
        for validation in reversed([self.contents.validation, *self.contents.further.values()]):
            entrants = validation.record.entrants if validation else {}
            if validation and DEFAULT in entrants and entrants.get(ANSWER) == self.found.best:
                match = validation.between(ANSWER, DEFAULT)
                is_open = match.verdict == "unclear" and entrants[DEFAULT] != self.found.best
                return (validation, match) if is_open and not validation.record.is_census else None
        return None

    @cached_property
    def _larger_validation(self) -> tuple[ValidationRecord, float] | None:
        """The last one, and how many times its size would show a gain of the size that it measured."""
        if not self._unclear_gain:
            return None
        record, (change, low, high) = (
            self._unclear_gain[0].record,
            self._unclear_gain[1].costs.amounts,
        )
        if not (change < 0 and math.isfinite(high - low)):
            return None
        times = _FOR_POWER * ((high - low) / 2 / change) ** 2
        is_worth = times * sum(map(len, record.runs.values())) <= _MOST_WORTH * self.spent
        return (record, times) if is_worth else None

    @property
    def seeds_for_the_gain(self) -> int:
        """For each tuning instance. 0 if seeds would not help: on test instances, those must be more."""
        record, times = self._larger_validation or (None, 0)
        if record is None or record.is_held_out or self.tuned.scenario.deterministic:
            return 0
        return math.ceil(times * len(record.runs[ANSWER]) / self.tuned.scenario.instance_count)

    @cached_property
    def undecided(self) -> list[str]:
        if not (study := self.contents.influence):
            return []
        ranking = study.neighbourhoods["1"].ranking
        return ranking["parameter"][ranking["matters"].isna()].tolist()

    @cached_property
    def runs_for_the_undecided(self) -> int:
        """About the runs that all their unclear values would still take."""
        if not (self.undecided and (study := self.contents.influence)):
            return 0
        effects = study.neighbourhoods["1"].effects
        rows = effects[effects["parameter"].isin(self.undecided)]
        rows = rows[rows["verdict"] == "unclear"]
        return rounded(np.maximum(rows["runs_needed"], FEWEST_IN_A_BOX - rows["runs"]).sum(), 2)

    @property
    def spent_on_influence(self) -> int:
        """By that command, whose `--runs` counts them too."""
        study = self.contents.influence
        runs = study.neighbourhoods["1"].record.runs if study else ()
        return sum(row.stage == SHARPENING for row in runs)

    def sentences(self) -> Iterator[str]:
        yield from self._of_the_search()
        default = self.contents.default_name
        if self._larger_validation:
            record, times = self._larger_validation
            runs = (
                self.seeds_for_the_gain * self.tuned.scenario.instance_count * len(record.entrants)
            )
            instances = rounded(math.ceil(times * len(record.runs[ANSWER].instances)), 2)
            price = (
                f"{rounded(runs, 2):,} runs"
                if runs
                else f"{instances:,} instances (`validate --instances`)"
            )
            yield (
                f"The gain over {default} is undecided. If it is as large as it seems, about {price} "
                "would show it."
            )
        elif self._unclear_gain:
            yield f"The gain over {default} is undecided, and too small for a few more runs to show."
        if names := self.undecided:
            runs = self.runs_for_the_undecided
            price = f"About {runs:,} more runs would" if runs else "More runs would not"
            yield f"Undecided: {labels.listed(names)}. {price} settle that."
        elif self.contents.influence:
            yield "Every active parameter is decided."

    def _of_the_search(self) -> Iterator[str]:
        if not (progress := self.progress):
            return
        measure, half = self.tuned.measure, f"the second half of its {progress.runs:,} runs"
        halfway, last = (gains.level(cost, measure) for cost in (progress.halfway, progress.last))
        state = "had levelled off" if self.has_levelled_off else "was too short to tell"
        state = "was still gaining" if self.is_gaining else state
        if halfway == last:
            yield f"The search {state}: by the model, {half} found nothing better."
        else:
            yield (
                f"The search {state}: by the model, {half} took the best from {halfway} to {last}, "
                f"which is {100 * progress.late_share:.0f}\N{NO-BREAK SPACE}% of its whole gain."
            )


def rounded(runs: float, digits: int) -> int:
    return int(float(f"{runs:.{digits}g}"))
