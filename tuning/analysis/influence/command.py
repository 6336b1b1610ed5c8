"""`influence` on a finished tuning or study."""

import json
from dataclasses import replace

from ....common.errors import log
from ...execution.experiments import Experiments
from ...history.folder import Folder
from ...options.influence import InfluenceOptions
from ...records.influence import InfluenceRecord
from ...records.study import AnswerRecord
from ...records.succession import begin
from ...records.tuning import Tuning
from ...space import distinct
from .arrays import SHARPENING
from .measuring import Centres, held_outside, measure_neighbours


def default_budget(tuned: Tuning) -> int:
    """The tuning's budget, or the runs that its race made if it had none."""
    return tuned.scenario.budget or tuned.runs_made


def centres_of(folder: Folder, tuned: Tuning, options: InfluenceOptions) -> Centres:
    """In a study's folder the answer comes first, and nothing outside its space is run."""
    if answer := folder.read(AnswerRecord):
        return Centres(distinct([answer.best, *tuned.elites])[: options.elites], tuned.elites)
    if options.elites > len(tuned.elites):
        log.warning("%s has only %d different elites", tuned.scenario.name, len(tuned.elites))
    return Centres(tuned.elites[: options.elites], tuned.elites, held=held_outside(tuned.scenario))


def study_elites(
    experiments: Experiments, tuned: Tuning, options: InfluenceOptions, runs: int | None
) -> None:
    """By default on the tuning's budget, of runs or of time, or on all of a full grid.

    In a study's folder it goes on from all the study's runs.
    """
    folder, scenario = experiments.folder, experiments.scenario
    experiments.go_on_from(tuned)
    is_study, is_unchanged = folder.read(AnswerRecord), not experiments.changes_since_tuning()
    centres = replace(centres_of(folder, tuned, options), race=tuned.race)
    if is_study and is_unchanged:
        stored, target = folder.store.history(), json.dumps(experiments.target.identity())
        experiments.recall(
            stored.where(r.stage != SHARPENING and r.target == target for r in stored)
        )
    if runs is not None:
        experiments.open_budget(runs)
    elif options.seeds is None:
        experiments.open_budget(scenario.max_time or default_budget(tuned), scenario.max_time > 0)
    if is_study:
        before = folder.read(InfluenceRecord)
        is_exact = experiments.tuning_runs.equal_repeats > 0
        centres = replace(centres, default=experiments.default, is_exact=is_exact)
        record = measure_neighbours(experiments, centres, options, SHARPENING)
        if before and options.classes is None:
            record = replace(record, classes=before.classes)
    else:
        record = measure_neighbours(experiments, centres, options)
        counted = runs or (
            options.seeds is None and not scenario.max_time and default_budget(tuned)
        )
        flags = options.settings | {"values": options.values or {}, "runs": counted or None}
        settings = experiments.settings() | {f"--{name}": value for name, value in flags.items()}
        begin(folder, InfluenceRecord, settings | {"elites": record.elites, "seed": scenario.seed})
    folder.write(record)
