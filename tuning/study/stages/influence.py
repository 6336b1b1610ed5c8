"""The verdicts on each change of one parameter."""

import math
from dataclasses import replace
from functools import partial

from ....common.errors import InputError, log
from ...analysis.influence.measuring import Centres, fresh_seeds, held_outside, measure_neighbours
from ...analysis.influence.rounds import BetterNeighbourError, Move
from ...analysis.validate.matches import Validation
from ...history.limits import violations
from ...history.table import History
from ...options.influence import InfluenceOptions
from ...records.influence import InfluenceRecord
from ...records.validation import ANSWER
from ...space import Configuration
from . import validation
from .base import Findings, Study

# So many runs have probably met a disaster that strikes one time in twelve.
_MANY_RUNS = 16


def reserve(study: Study) -> float:
    return study.budget.explained(study.runs) * study.runs


def around_the_answer(study: Study, findings: Findings) -> Findings:
    """And the way to it from the default. A neighbour that is shown to be better takes its place.

    It is validated in turn, and gets verdicts of its own if there are runs for them.
    """
    experiments, surrogate, runs = study.experiments, study.search.surrogate, reserve(study)
    to_validate = validation.reserve_for_answer(study)

    def succeed(record: InfluenceRecord, better: Configuration) -> InfluenceRecord:
        nonlocal findings
        findings = validation.run(study, findings.led_by(better))
        runs = findings.validation.runs[ANSWER] if findings.validation else History()
        successor = None if findings.best == record.elites["1"] else findings.best
        return replace(record, successor=successor, path_runs=runs, gain=_gain(findings))

    with experiments.at_most(runs):
        while runs:
            agrees = partial(_holds_up, study, findings.best)
            move = Move(agrees, to_validate, succeed)
            centres = _centres(study, findings, None if findings.overturned else move)
            try:
                record = _measured(study, centres, study.neighbours)
                findings = replace(findings, influence=record)
                break
            except BetterNeighbourError as better:
                findings = validation.run(study, findings.led_by(better.configuration))
    if surrogate is None:
        return findings
    pick = partial(surrogate.other_pick, experiments.tuning_runs, findings.best)
    return replace(
        findings, other_goal=experiments.decide("other goal", Configuration | None, pick)
    )


def _holds_up(study: Study, answer: Configuration, neighbour: Configuration) -> bool:
    """A verdict's few runs can miss a rare disaster, or the one instance on which a neighbour fails.

    So the model must agree, or else the lead must rest on many runs and outlast the risk that it sees.
    """
    history, limits = study.experiments.tuning_runs, study.experiments.scenario.limits
    if violations(history, limits, [neighbour])[0]:
        return False
    if not (surrogate := study.search.surrogate):
        return True
    predicted = surrogate.predict(history, [answer, neighbour])
    if predicted.mean[1] < predicted.mean[0]:
        return True
    return len(history.of(neighbour)) >= _MANY_RUNS and bool(predicted.risk[1] <= predicted.risk[0])


def _gain(findings: Findings) -> tuple[float, float] | None:
    return Validation(findings.validation).sure_gain if findings.validation else None


def _centres(study: Study, findings: Findings, move: Move | None) -> Centres:
    experiments, surrogate = study.experiments, study.search.surrogate
    history, elites = experiments.tuning_runs, findings.race.elites if findings.race else []
    return Centres(
        findings.led_by(findings.best, *elites).candidates[: study.neighbours.elites],
        elites,
        findings.race,
        default=experiments.default,
        is_exact=study.is_exact,
        expected=(lambda members: surrogate.predict(history, members).mean) if surrogate else None,
        move=move,
        gain=_gain(findings),
    )


def around_the_elite(study: Study, findings: Findings) -> Findings:
    """Without a total, on the paper's full grid."""
    scenario, options = study.experiments.scenario, study.neighbours
    if not findings.race:
        return findings
    if study.runs == math.inf:
        seeds = fresh_seeds(options, len(scenario.instances), scenario.deterministic)
        options = replace(options, seeds=seeds)
    elites = findings.race.elites
    centres = Centres(elites[: options.elites], elites, findings.race, held_outside(scenario))
    return replace(findings, influence=_measured(study, centres, options))


def _measured(study: Study, centres: Centres, options: InfluenceOptions) -> InfluenceRecord | None:
    try:
        return measure_neighbours(study.experiments, centres, options)
    except InputError as lack:
        log.warning("%s: no neighbour is studied: %s", study.experiments.scenario.name, lack)
        return None
