"""Turns rows of the history into the arrays that the statistics take."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...history.measure import Measure
from ...history.table import History
from ...records.influence import InfluenceRecord, Neighbour
from ...space import Configuration, identity_of
from ..verdicts.runs import Design, Runs
from .further import runs_by

# The stages after a study's answer is chosen: its own two, and what `influence` adds to them later.
OWN_STAGES = VERDICTS, ABLATION, SHARPENING = "verdicts", "ablation", "more verdicts"


@dataclass(frozen=True)
class Setting:
    """What all comparisons of a job share. `labels` give the instances their numbers.

    `known` are the runs made before. A `measure` that `is_further` takes the cost's place.
    """

    labels: list[str]
    known: History
    measure: Measure
    goal: str
    deterministic: bool
    in_rounds: bool = True
    gain: tuple[float, float] | None = None
    is_further: bool = False

    @classmethod
    def of(cls, record: InfluenceRecord) -> "Setting":
        alike = record.labels, record.known, record.measure, record.goal, record.deterministic
        return cls(*alike, record.in_rounds, record.gain)

    def design(self, elite: Configuration, neighbours: Sequence[Neighbour]) -> Design:
        """Parameters are numbered in the order of their first neighbours."""
        members = [elite, *(neighbour.configuration for neighbour in neighbours)]
        others = self.known.where((member_numbers(self.known, members) < 0) & ~self.known.failed)
        of_elite = self.runs(self.known_of([elite]), [elite])
        return Design(
            parameter=pd.factorize(np.array([n.parameter for n in neighbours], object))[0],
            offset=np.array([n.offset for n in neighbours], float),
            instances=len(self.labels),
            goal=self.goal,
            others=self.runs(others),
            deterministic=self.deterministic,
            relative=not self.measure.normalised,
            sequential=self.in_rounds,
            ceiling=0 if self.measure.normalised else np.inf,
            gain=self.gain,
            earlier=of_elite.where(of_elite.earlier & ~of_elite.failed),
        )

    def known_of(self, members: Sequence[Configuration]) -> History:
        """The members' runs so far. A race's cap may have been far under the scenario's bound."""
        known = self.known
        telling = ~known.capped | np.isin([row.stage for row in known], OWN_STAGES)
        met = (member_numbers(known, members) >= 0) & (known.instance_numbers(self.labels) >= 0)
        return known.where(met & telling)

    def runs(self, rows: History, members: Sequence[Configuration] | None = None) -> Runs:
        """Those of the `members`, by default of all configurations, on the instances of `labels`."""
        rows = runs_by(self.measure, rows) if self.is_further else rows
        member = rows.configuration_numbers if members is None else member_numbers(rows, members)
        instance, costs = rows.instance_numbers(self.labels), self.measure.compared(rows.cost)
        earlier = np.array([row.stage not in OWN_STAGES for row in rows], bool)
        runs = Runs(member, instance, rows.seed, costs, rows.failed, rows.capped, earlier)
        return runs.where((member >= 0) & (instance >= 0))


def member_numbers(rows: History, members: Sequence[Configuration]) -> np.ndarray:
    """Each run's place in `members`, or -1."""
    places = {identity_of(c): place for place, c in reversed(list(enumerate(members)))}
    numbers = np.array([places.get(identity_of(c), -1) for c in rows.configurations], int)
    return numbers[rows.configuration_numbers]
