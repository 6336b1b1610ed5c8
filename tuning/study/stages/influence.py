"""The verdicts on each change of one parameter."""

import math
from dataclasses import replace
from functools import partial

from ....common.errors import InputError, log
from ...analysis.influence.measuring import Centres, fresh_seeds, held_outside, measure_neighbours
from ...analysis.influence.rounds import BetterNeighbourError, Move
from ...options.influence import InfluenceOptions
from ...space import Configuration
from . import validation
from .base import Findings, Study

# Of this stage's runs, besides those that are kept for the ablation.
_LEFT_AFTER_A_MOVE = 0.25


def reserve(study: Study) -> float:
    return study.budget.explained(study.runs) * study.runs


def around_the_answer(study: Study, findings: Findings) -> Findings:
    """And the way to it from the default. A neighbour that is shown to be better takes its place.

    That takes enough runs to validate the new answer and to give it verdicts of its own.
    """
    experiments, surrogate, runs = study.experiments, study.search.surrogate, reserve(study)
    with experiments.at_most(runs):
        while runs:
            to_move = validation.reserve_for_answer(study) + _LEFT_AFTER_A_MOVE * runs
            move = Move(to_move, partial(_is_predicted_better, study, findings.best))
            centres = _centres(study, findings, None if findings.overturned else move)
            try:
                findings = _measured(study, findings, centres, study.neighbours)
                break
            except BetterNeighbourError as better:
                findings = validation.run(study, findings.led_by(better.configuration))
    if surrogate is None:
        return findings
    pick = partial(surrogate.other_pick, experiments.tuning_runs, findings.best)
    return replace(
        findings, other_goal=experiments.decide("other goal", Configuration | None, pick)
    )


def _is_predicted_better(study: Study, answer: Configuration, neighbour: Configuration) -> bool:
    """A verdict's few runs can miss a rare disaster, or the one instance on which a neighbour fails."""
    if not (surrogate := study.search.surrogate):
        return True
    costs = surrogate.predict(study.experiments.tuning_runs, [answer, neighbour]).mean
    return bool(costs[1] < costs[0])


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
    return _measured(study, findings, centres, options)


def _measured(
    study: Study, findings: Findings, centres: Centres, options: InfluenceOptions
) -> Findings:
    try:
        return replace(findings, influence=measure_neighbours(study.experiments, centres, options))
    except InputError as lack:
        log.warning("%s: no neighbour is studied: %s", study.experiments.scenario.name, lack)
        return findings
