"""Which of the changes from the default to the answer bring the gain."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ...records.influence import InfluenceRecord, Neighbour, Step
from ...space import Configuration
from ..verdicts.judging import WORSE, Verdicts, judge
from .arrays import Setting

# So much of the gain is "nearly all". A simpler configuration must also surely keep the second share.
NEARLY_ALL, _SURELY_KEPT = 0.9, 0.5
# The share that the changes named in a sentence bring.
_MOST = 0.8


@dataclass(frozen=True)
class Simplest:
    """The default with the fewest of the answer's changes that keep nearly all of its gain.

    `gain` is the share that they keep, within `low` and `high`, as measured in so many `runs`. Where no
    fewer changes are shown to do, this `is_the_answer`, and the share is 1.
    """

    configuration: Configuration
    changes: list[str]
    gain: float
    low: float
    high: float
    runs: int
    is_the_answer: bool


def as_neighbours(default: Configuration, path: list[Step]) -> list[Neighbour]:
    """The default and each step short of the answer, as the statistics take them."""
    before = [default, *(step.configuration for step in path[:-1])]
    return [Neighbour(str(number), "", made) for number, made in enumerate(before)]


@dataclass(frozen=True)
class Ablation:
    """Of a record that has a path."""

    record: InfluenceRecord

    @cached_property
    def verdicts(self) -> Verdicts:
        """On the configuration before each step, against the answer."""
        record, setting = self.record, Setting.of(self.record)
        answer, before = record.answer, as_neighbours(record.default or {}, record.path)
        members = [answer, *(step.configuration for step in before)]
        rows = setting.known_of(members) + record.runs + record.path_runs
        runs = setting.runs(rows.distinct(record.deterministic), members)
        return judge(runs, setting.design(answer, before), 0.0)

    @property
    def has_gain(self) -> bool:
        """Whether the default is shown to be worse than the answer, and by how much."""
        return self.verdicts.verdict[0] == WORSE and bool(np.isfinite(self.verdicts.change[0]))

    @cached_property
    def steps(self) -> pd.DataFrame:
        """A row a step. `change`, `low` and `high` set the configuration after it against the answer.

        `gain` is the share of the whole gain that is reached after it.
        """
        found, measure = self.verdicts, self.record.measure
        left = [np.append(column[1:], 0) for column in (found.change, found.low, found.high)]
        change, low, high = measure.shown_interval(*left)
        whole = found.change[0] if self.has_gain else np.nan
        gain, *ends = 1 - np.array(left) / whole
        # The whole is measured too, and its doubt weighs by the share that is still left.
        of_whole = (1 - gain) * np.nan_to_num(1 - found.low[0] / whole)
        above, below = (np.hypot(end - gain, of_whole) for end in ends)
        gain_low, gain_high = gain - below, gain + above
        weights = found.baseline.weight * (found.baseline.count > 0)
        level = np.average(found.baseline.level, weights=weights) if weights.any() else np.nan
        costs = measure.shown(level + np.append(found.change, 0) * found.scale.unit)
        return pd.DataFrame(
            {
                "step": 1 + np.arange(len(change)),
                "cost_before": costs[:-1],
                "cost": costs[1:],
                "change": change,
                "low": low,
                "high": high,
                "gain": gain,
                "gain_low": gain_low,
                "gain_high": gain_high,
                "runs": np.append(found.runs[1:], found.baseline.count.sum()),
                "failures": np.append(found.failures[1:], 0),
            }
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """`ablation.csv`: a row for each changed parameter. Those of one step share its figures."""
        default, answer = self.record.default or {}, self.record.answer
        rows = [
            (number, name, default[name], answer[name])
            for number, step in enumerate(self.record.path, 1)
            for name in step.parameters
        ]
        table = pd.DataFrame(rows, columns=["step", "parameter", "default", "answer"])
        return table.merge(self.steps, on="step")

    @cached_property
    def simplest(self) -> Simplest:
        """The first step that keeps nearly all, within the limits, and fails no more than the answer."""
        steps, path = self.steps, self.record.path
        is_sound = np.append(~self.verdicts.rejected[1:] & (self.verdicts.failures[1:] == 0), True)
        is_sound &= self.record.within_limits([step.configuration for step in path])
        keeps = (steps["gain"] >= NEARLY_ALL) & (steps["gain_low"] >= _SURELY_KEPT) & is_sound
        place = int(keeps.argmax()) if keeps.any() else len(path) - 1
        row, is_the_answer = steps.iloc[place], place == len(path) - 1
        shares = [1.0] * 3 if is_the_answer else row[["gain", "gain_low", "gain_high"]].tolist()
        changes = [name for step in path[: place + 1] for name in step.parameters]
        gain, low, high = shares
        runs = int(row["runs"])
        return Simplest(path[place].configuration, changes, gain, low, high, runs, is_the_answer)

    @property
    def main_steps(self) -> list[int]:
        """The fewest steps that bring most of the gain, by their numbers, the largest first."""
        brought = np.nan_to_num(np.diff(self.steps["gain"].clip(upper=1), prepend=0), neginf=0)
        order = np.argsort(-brought, kind="stable")
        count = 1 + int(np.argmax(np.cumsum(brought[order]) >= _MOST))
        return (1 + order[:count]).tolist()
