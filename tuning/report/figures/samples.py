"""The runs that the boxplots of a neighbourhood show, value by value."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....common.source import is_number
from ...analysis.influence.neighbourhood import Neighbourhood
from ...records.influence import ELITE
from .. import labels, scales
from ..boxes import FEWEST_IN_A_BOX, Box

# Numbers in a label get so many significant digits, unless it takes more to tell them apart.
_DIGITS = 3


@dataclass(frozen=True)
class Sample:
    """The runs of one box that gave a cost: their `changes`, and their measured `results`.

    They met so many `instances`, out of those that the study has `in_all`.
    """

    changes: np.ndarray
    results: np.ndarray
    instances: int
    in_all: int

    @property
    def is_full(self) -> bool:
        return self.box(0, self.results, "", "").is_full

    def box(self, place: float, values: np.ndarray, fill: str, label: str) -> Box:
        narrow = self.instances < min(FEWEST_IN_A_BOX, self.in_all)
        return Box(
            place, values, fill, f"{label}\n{labels.counted(self.instances, 'instance')}", narrow
        )


class Samples:
    """Of the table `runs` of one neighbourhood. As arrays, since pandas is slow to pick rows."""

    def __init__(self, found: Neighbourhood, runs: pd.DataFrame) -> None:
        self._found, measure = found, found.record.measure
        self._names, self._values = runs["parameter"].to_numpy(), runs["value"].to_numpy()
        self._changes, self._instances = runs["change"].to_numpy(), runs["instance"].to_numpy()
        self._results = measure.shown(measure.compared(runs["cost"].to_numpy())) + 0.0
        self._has_cost = runs["failure"].to_numpy() == ""

    def by_parameter(self) -> dict[str, Sample]:
        return {name: self._of(self._names == name) for name in dict.fromkeys(self._names)}

    def by_value(self, name: str) -> dict[str, Sample]:
        """Of one parameter, with the centre's own value if any other was run."""
        is_own, centre = self._names == name, self._found.elite
        values = dict.fromkeys(self._values[is_own])
        samples = {value: self._of(is_own & (self._values == value)) for value in values}
        if samples and name in centre:
            samples[centre[name]] = self._of(self._names == ELITE)
        return samples

    def _of(self, rows: np.ndarray) -> Sample:
        rows = rows & self._has_cost
        met, in_all = len(set(self._instances[rows])), len(self._found.record.labels)
        return Sample(scales.finite(self._changes[rows]), self._results[rows], met, in_all)


def coverage(samples: Iterable[Sample]) -> str:
    """What the boxes rest on, and what dots stand for if there are any."""
    if not (measured := [sample for sample in samples if len(sample.results)]):
        return ""
    runs = _range([len(sample.results) for sample in measured])
    met, in_all = _range([s.instances for s in measured]), max(s.in_all for s in measured)
    some = "all" if met == f"{in_all:,}" else f"{met} of the"
    where = f"{some} {in_all:,} instances" if in_all > 1 else "the one instance"
    text = f"Each value had {runs} run{'s' * (runs != '1')}, on {where}."
    if all(sample.is_full for sample in measured):
        return text
    return f"{text} Runs that are too few for a box, or on too few instances, are dots."


def axis_of(values: Sequence[str]) -> scales.Scale:
    """A place for each value, evenly spaced, so that each has room for its label."""
    scale = scales.named(values)
    if all(map(is_number, values)):
        for digits in range(_DIGITS, 18):
            if len(set(texts := [rounded(value, digits) for value in values])) == len(values):
                scale.ticks.update(zip(scale.ticks, texts, strict=True))
                break
    return scale


def rounded(text: str, digits: int = _DIGITS) -> str:
    """A value for a label."""
    if not (is_number(text) and math.isfinite(number := float(text))):
        return text
    whole = len(f"{abs(number):.0f}") if abs(number) < 1e7 else 0
    brief = scales.brief(float(f"{number:.{max(digits, whole)}g}"))
    return min(text, brief, key=len).replace("-", "\N{MINUS SIGN}")


def _range(counts: Sequence[int]) -> str:
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))
