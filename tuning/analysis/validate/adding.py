"""A further validation: beside the user's own configurations, or on other instances. It replaces none."""

from typing import Any

from ...execution.experiments import Experiments
from ...from_python.configurations import checked
from ...history.table import History
from ...options.validate import ValidateOptions
from ...records.study import AnswerRecord
from ...records.tuning import Tuning
from ...records.validation import ANSWER, DEFAULT, AddedRecord, ValidationRecord
from ...space import Configuration
from ...targets.outcome import distinct_names
from ..named import named_configurations
from .grid import Grid, measure_entrants
from .matches import LABELS, Validation


def add_validation(experiments: Experiments, tuned: Tuning, options: ValidateOptions) -> Validation:
    """Run the folder's best against `options.against`, or else against its earlier rivals."""
    folder = experiments.folder
    answer, first = folder.read(AnswerRecord), folder.read(ValidationRecord)
    best = first.entrants[Validation(first).best] if first else tuned.elites[0]
    rivals = first.entrants if first else {DEFAULT: experiments.default}
    if options.against is not None:
        rivals = _rivals(experiments, options.against)
    experiments.go_on_from(tuned)
    experiments.recall(
        answer.runs if answer and not experiments.changes_since_tuning() else History()
    )
    entrants = rivals | {ANSWER: answer.best if answer else best}
    grid = Grid.of(experiments, options, "further validation")
    record = measure_entrants(experiments, entrants, grid)
    added = (folder.read(AddedRecord) or AddedRecord([])).validations
    if _keys(record) not in map(_keys, added):
        folder.write(AddedRecord([*added, record]))
    return Validation(record)


def _keys(record: ValidationRecord) -> dict[str, list[str]]:
    return {name: [row.key for row in runs] for name, runs in record.runs.items()}


def _rivals(experiments: Experiments, against: Any) -> dict[str, Configuration]:
    named = named_configurations(against, experiments.scenario.space, "--against", "yours")
    # The names of our own entrants are taken.
    names = distinct_names([*LABELS, *named])[len(LABELS) :]
    return {
        name: checked(own, experiments.rules, f"--against: {name}", within=False)
        for name, own in zip(names, named.values(), strict=True)
    }
