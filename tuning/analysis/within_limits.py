"""The runs by which a study's answer and its rivals are held to the limits."""

from ..history.table import History
from ..records.validation import ValidationRecord


def runs_to_judge(tuning_runs: History, validation: ValidationRecord | None) -> History:
    """A limit is on the mean over the tuning instances, so runs on others do not count."""
    if validation is None or validation.is_held_out:
        return tuning_runs
    return sum(validation.runs.values(), tuning_runs).distinct(validation.deterministic)
