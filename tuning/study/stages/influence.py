"""The verdicts on each change of one parameter."""

import math
from dataclasses import replace

from ....common.errors import InputError, log
from ...analysis.influence.measuring import Centres, fresh_seeds, held_outside, measure_neighbours
from ...options.influence import InfluenceOptions
from ...space import Configuration
from .base import Findings, Study


def reserve(study: Study) -> float:
    return study.budget.explained(study.runs) * study.runs


def around_the_answer(study: Study, findings: Findings) -> Findings:
    """And the way to it from the default."""
    experiments, surrogate = study.experiments, study.search.surrogate
    history, elites = experiments.tuning_runs, findings.race.elites if findings.race else []
    if surrogate:
        pick = experiments.decide(
            "other goal", Configuration | None, lambda: surrogate.other_pick(history, findings.best)
        )
        findings = replace(findings, other_goal=pick)
    if not reserve(study):
        return findings
    centres = Centres(
        findings.led_by(findings.best, *elites).candidates[: study.neighbours.elites],
        elites,
        findings.race,
        default=experiments.default,
        is_exact=study.is_exact,
        expected=(lambda members: surrogate.predict(history, members).mean) if surrogate else None,
    )
    with experiments.at_most(reserve(study)):
        return _measured(study, findings, centres, study.neighbours)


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
