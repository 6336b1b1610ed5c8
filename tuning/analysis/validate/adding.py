"""A further validation: beside the user's own configurations, or on other instances. It replaces none."""

from pathlib import Path
from typing import Any

from ....common.checks import MOST_RIVALS, require_at_most
from ...execution.experiments import Experiments
from ...from_python.configurations import checked
from ...history.table import History
from ...options.validate import ValidateOptions
from ...records.study import AnswerRecord
from ...records.tuning import Tuning
from ...records.validation import ANSWER, DEFAULT, AddedRecord, ValidationRecord
from ...space import Configuration
from ...targets.outcome import distinct_names
from ..named import best_of, named_configurations
from .grid import Grid, measure_by_class
from .matches import LABELS, Validation


def add_validation(experiments: Experiments, tuned: Tuning, options: ValidateOptions) -> Validation:
    """Run the folder's best against `options.against`, or else against its earlier rivals."""
    folder = experiments.folder
    answer, first = folder.read(AnswerRecord), folder.read(ValidationRecord)
    rivals = first.entrants if first else {DEFAULT: experiments.default}
    if options.against is not None:
        rivals = _rivals(experiments, options.against)
    experiments.go_on_from(tuned)
    experiments.recall(
        answer.runs if answer and not experiments.changes_since_tuning() else History()
    )
    entrants = rivals | {ANSWER: best_of(folder, tuned)}
    grid = Grid.of(experiments, options, "further validation")
    record = measure_by_class(experiments, entrants, grid, options)
    added = (folder.read(AddedRecord) or AddedRecord([])).validations
    same = [place for place, own in enumerate(added) if _keys(own) == _keys(record)]
    place = same[0] if same else len(added)  # only its classes can be new
    if record.classes or not same:
        folder.write(AddedRecord([*added[:place], record, *added[place + 1 :]]))
    return Validation(record)


def _keys(record: ValidationRecord) -> dict[str, list[str]]:
    return {name: [row.key for row in runs] for name, runs in record.runs.items()}


def _rivals(experiments: Experiments, against: Any) -> dict[str, Configuration]:
    known = {} if Path(DEFAULT).exists() else {DEFAULT: experiments.default}
    named = named_configurations(against, experiments.scenario.space, "--against", "yours", known)
    require_at_most("the rivals of --against", len(named), MOST_RIVALS)
    # The names of our own entrants are taken.
    taken = [key for key in LABELS if key not in known or named.get(key) is not known[key]]
    taken += [label for label in LABELS.values() if label not in LABELS]
    names = distinct_names([*taken, *named])[len(taken) :]
    return {
        name: checked(own, experiments.rules, f"--against: {name}", within=False)
        for name, own in zip(names, named.values(), strict=True)
    }
