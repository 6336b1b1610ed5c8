"""`influence` on a finished tuning or study, or around configurations that the user gives."""

import json
from dataclasses import replace

from ....common.errors import log
from ...execution.experiments import Experiments, Request
from ...execution.target_identity import checks_of
from ...history.folder import Folder
from ...history.keeping import keep_results
from ...history.table import NEIGHBOURS, History
from ...irace.rules import Rules
from ...options.influence import InfluenceOptions, InfluenceScope
from ...records.influence import InfluenceRecord
from ...records.study import AnswerRecord
from ...records.succession import begin, discard
from ...records.targets import other_targets
from ...records.tuning import Tuning
from ...records.validation import ValidationRecord
from ...space import Configuration, distinct
from ..validate.matches import Validation
from ..verdicts.rounds import runs_for_boxes
from . import typical
from .arrays import SHARPENING
from .further import require_measure
from .given import ANSWER, DEFAULT, given_centres, record_untuned
from .joining import joined
from .measuring import Centres, held_outside, measure_neighbours

_WHOLE = InfluenceScope()


def tuning_budget(tuned: Tuning) -> int:
    """The tuning's budget, or the runs that its race made if it had none."""
    return tuned.scenario.budget or tuned.runs_made


def default_runs(tuned: Tuning, centres: Centres, rules: Rules, options: InfluenceOptions) -> int:
    """Enough for a box for each neighbour, and after a tuning at least its budget."""
    members = centres.members(rules, options).values()
    runs = sum(runs_for_boxes(len(centres.chosen(own[1:]))) for own in members)
    runs += runs_beforehand(tuned, centres, options)
    return runs if centres.names else max(runs, tuning_budget(tuned))


def runs_beforehand(tuned: Tuning, centres: Centres, options: InfluenceOptions) -> int:
    """The checks, or without a tuning of ours typical configurations and the target's own pilots."""
    if tuned.origin not in ("log", "published"):
        return centres.checks
    samples = 1 if centres.names else typical.SAMPLES * (options.tolerance is None)
    return samples + tuned.scenario.instance_count * tuned.measure.normalised


def centres_of(
    folder: Folder,
    tuned: Tuning,
    rules: Rules,
    default: Configuration,
    options: InfluenceOptions,
    scope: InfluenceScope,
) -> Centres:
    """In a study's folder the answer comes first, and nothing outside its space is run."""
    answer, before = folder.read(AnswerRecord), folder.read(InfluenceRecord)
    own = distinct([answer.best, *tuned.elites]) if answer else tuned.elites
    held = {} if answer else held_outside(tuned.scenario)
    centres = Centres(own[: options.elites], tuned.elites, tuned.race, held, only=scope.parameters)
    is_checked = tuned.origin in ("race", "study") and options.seeds is None
    centres = replace(centres, checks=checks_of(tuned.scenario) * is_checked, further=scope.measure)
    if validated := folder.read(ValidationRecord):
        centres = replace(centres, gain=Validation(validated).sure_gain)
    if scope.around is not None:
        known = {DEFAULT: default} | ({ANSWER: own[0]} if own else {})
        given = given_centres(scope.around, rules, known)
    elif before and tuned.origin == "published" and "1" in before.names:
        given = {before.names[rank]: before.elites[rank] for rank in before.names}
    else:
        if options.elites > len(own) and not answer:
            log.warning("%s has only %d different elites", tuned.scenario.name, len(own))
        return centres
    listed = list(given.values())
    return replace(centres, configurations=listed, names=list(given), elites=[*listed, *own])


def study_elites(
    experiments: Experiments,
    tuned: Tuning,
    options: InfluenceOptions,
    runs: int | None,
    scope: InfluenceScope = _WHOLE,
) -> None:
    """By default on `default_runs`, on the tuning's budget of time, or on all of a full grid.

    In a study's folder it goes on from all the study's runs. A `tuned` with no elites is a bare
    scenario.
    """
    folder, scenario, rules = experiments.folder, experiments.scenario, experiments.rules
    centres = centres_of(folder, tuned, rules, experiments.default, options, scope)
    usual = default_runs(tuned, centres, rules, options)
    if not tuned.elites:
        record_untuned(experiments, centres.configurations[0])
    experiments.go_on_from(tuned)
    validated = folder.read(ValidationRecord)
    if validated and other_targets(validated.all_runs, experiments.target.identity()):
        centres = replace(centres, gain=None)  # an earlier target's gain sets no tolerance
    answer, is_unchanged = folder.read(AnswerRecord), not experiments.changes_since_tuning()
    if answer and is_unchanged:
        stored, target = folder.store.history(), _target_of(experiments)
        experiments.recall(
            stored.where(r.stage != SHARPENING and r.target == target for r in stored)
        )
    if runs is None and options.seeds is None and not (scenario.max_time and tuned.race):
        runs = usual
    if runs is not None:
        experiments.open_budget(runs - centres.checks)
    elif options.seeds is None:
        experiments.open_budget(scenario.max_time, timed=True)

    before = folder.read(InfluenceRecord)
    if answer:
        is_answer = centres.configurations[0] == answer.best
        default = experiments.default if is_answer else None
        centres = replace(
            centres, default=default, is_exact=experiments.tuning_runs.equal_repeats > 0
        )
    elif centres.names and options.seeds is None and not experiments.seen:
        _learn_the_measure(experiments, centres.configurations[0])
    if scope.measure and is_unchanged:  # before any runs are spent on a slip of the keys
        seen, target = experiments.seen, _target_of(experiments)
        ended = seen.where(row.target == target and row.status == "measured" for row in seen)
        require_measure(scope.measure, History(ended.rows[-1:]))
    record = measure_neighbours(experiments, centres, options, SHARPENING if answer else "")
    if before:
        tolerance = before.tolerance if scope.measure else record.tolerance
        record = replace(record, tolerance=tolerance, further=before.further | record.further)
    adds = is_unchanged and (scope.around is not None or scope.parameters or scope.measure)
    if before and adds and all(row.target == _target_of(experiments) for row in before.runs):
        record = _added_to(before, record, keeps_centres=tuned.origin != "published")
    if answer and before and options.classes is None:
        record = replace(record, classes=before.classes)
    is_whole = not before or {row.key for row in before.runs} <= {row.key for row in record.runs}
    if answer and not is_whole:
        keep_results(folder.path)
    if not answer:
        flags = options.settings | {"values": options.values or {}, "runs": runs}
        settings = experiments.settings() | {f"--{name}": value for name, value in flags.items()}
        settings |= {"elites": record.elites, "seed": scenario.seed}
        if before and is_whole and replace(record, classes=before.classes) != before:
            discard(folder, InfluenceRecord)  # no run is lost, so nothing needs saying or keeping
        begin(folder, InfluenceRecord, settings)
    if not tuned.elites:
        record_untuned(experiments, centres.configurations[0])  # now that its measure is known
    folder.write(record)


def _target_of(experiments: Experiments) -> str:
    """As the stored rows have it."""
    return json.dumps(experiments.target.identity())


def _learn_the_measure(experiments: Experiments, centre: Configuration) -> None:
    """Only a first run tells whether the target gives a cost or a front."""
    (seed,) = experiments.seeds("first run", 1)
    experiments.run(NEIGHBOURS, [Request(centre, experiments.instances[0], seed)])


def _added_to(
    before: InfluenceRecord, now: InfluenceRecord, keeps_centres: bool
) -> InfluenceRecord:
    """A full grid stands by itself, and so do runs on other instances."""
    if not (before.in_rounds and now.in_rounds and before.labels == now.labels):
        return now
    return joined(before, now, list(before.elites.values()) if keeps_centres else [])
