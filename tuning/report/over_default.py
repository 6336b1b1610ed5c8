"""A race's first elite beside the default that the user gave, from runs that `tune` has made."""

from ..analysis.validate.matches import Validation
from ..history.table import History
from ..records.race import TestRecord
from ..records.tuning import Tuning
from ..records.validation import ANSWER, DEFAULT, ValidationRecord
from . import labels


def over_default(tuned: Tuning, test: TestRecord | None) -> Validation | None:
    """On the test instances, which are held out; or else where both ran in the race."""
    if not (tuned.race and (default := tuned.scenario.stated_default)):
        return None
    elite = tuned.elites[0]
    if test and test.default:
        default = test.default[0].configuration
        ours, theirs = test.runs[tuned.race.iteration_elites[-1][0]], test.default
        grid = labels.counted(len(theirs.instances), "test instance")
    else:
        raced = tuned.race.runs.distinct()
        made = {(row.instance, row.seed): row for row in raced.of(elite)}
        theirs = raced.of(default)
        theirs = theirs.where((row.instance, row.seed) in made for row in theirs)
        ours = History(tuple(made[row.instance, row.seed] for row in theirs))
        grid = f"the {labels.counted(len(theirs), 'run')} of the race that both have"
    record = ValidationRecord(
        tuned.measure,
        {DEFAULT: default, ANSWER: elite},
        grid,
        {DEFAULT: theirs, ANSWER: ours},
        tuned.goal,
        tuned.scenario.deterministic,
        is_held_out=bool(test and test.default),
    )
    return Validation(record) if theirs else None
