"""Which of a folder's results were measured with an earlier version of its target."""

import json
from collections import Counter
from dataclasses import dataclass

from ..history.changes import describe_changes
from ..history.folder import Settings
from ..history.table import PILOTS, History
from ..records.targets import TargetsRecord, Today, other_targets

# The parts of a page that can be out of date, as its sentences name them.
SEARCH, VALIDATION, INFLUENCE = "the search", "the validation", "the study of the parameters"
EARLIER = "with an earlier version of the target"


@dataclass(frozen=True)
class Versions:
    """`today` is None in a folder that has made no run. `earlier_runs` counts those of other targets."""

    today: Today | None
    has_new_evaluator: bool = False
    earlier_runs: int = 0

    @classmethod
    def of(cls, rows: History, targets: TargetsRecord | None, problem: Settings) -> "Versions":
        """From all the folder's rows, and the settings of its problem."""
        made = [row.target for row in rows if row.target and row.stage != PILOTS]
        if not made:
            return cls(None)
        today = (targets and targets.today) or Today(json.loads(made[-1]))
        tuned_with = problem.get("evaluator")
        earlier = sum(n for text, n in Counter(made).items() if json.loads(text) != today.target)
        return cls(
            today, bool(tuned_with and today.since and tuned_with != today.evaluator), earlier
        )

    def changes_since(self, runs: History) -> str:
        """In a few words; nothing if today's target made them all."""
        if not self.today:
            return ""
        if earlier := other_targets(runs, self.today.target):
            return describe_changes(earlier[0], self.today.target) or "its identity"
        is_earlier = self.has_new_evaluator and any(row.number <= self.today.since for row in runs)
        return "its evaluator" * is_earlier
