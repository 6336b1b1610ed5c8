"""irace's race of the full space."""

from dataclasses import replace

from ....common.errors import InputError, log
from ...irace.budget import least_budget
from ...scenario import Scenario
from ...search.race.tuning import require_raceable, run_race_once
from .base import Findings, Study


def run(study: Study, findings: Findings) -> Findings:
    experiments = study.experiments
    assert study.budget.race
    scenario = replace(experiments.scenario, options=study.budget.race.options)
    racing = experiments.within(experiments.folder, scenario, experiments.session)
    require_raceable(racing)
    race = run_race_once(racing)
    return replace(findings, race=race).led_by(*race.elites)


def open_the_study(study: Study, findings: Findings) -> Findings:
    """The study goes on without a race that cannot start, or that fails on rejected runs."""
    if not (study.budget.race and _is_paid_for(study, study.budget.race)):
        return findings
    try:
        return run(study, findings)
    except InputError as fault:
        log.warning("the study goes on without irace's race: %s", fault)
        return findings


def _is_paid_for(study: Study, race: Scenario) -> bool:
    """Only runs can tell how many a budget of time pays for, and a deadline may have passed."""
    least = least_budget(race.options, race.space.free_count)
    if race.max_time and (runs := study.experiments.runs_in(race.max_time)) < least:
        log.warning(
            "irace's race is left out: it needs %d runs, and maxTime pays for about %d", least, runs
        )
        return False
    return study.experiments.runs_left > 0
