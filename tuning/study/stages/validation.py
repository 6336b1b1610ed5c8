"""The answer beside the default and irace's elite, on runs that did not choose it."""

import math
from dataclasses import replace

from ...analysis.failures import Failures
from ...analysis.paired import ALPHA
from ...analysis.validate.grid import Grid, measure_entrants
from ...analysis.validate.matches import Match, Validation
from ...analysis.within_limits import runs_to_judge
from ...history.limits import is_surely_past, violations
from ...history.table import VALIDATION
from ...options.validate import ValidateOptions
from ...records.validation import ANSWER, CHOICE, DEFAULT, ELITE, RETUNED, ValidationRecord
from ...space import Configuration, distinct
from .base import Findings, Study

# With fewer pairs an interval says nothing, and a study has them if they are at most this share of it.
_FEWEST_PAIRS, _LARGEST_SHARE = 5, 0.2
_MOST_PAIRS = 300
# A whole grid of the instances is worth passing the validation's share by this factor.
_FOR_A_WHOLE_GRID = 1.3


def reserve(study: Study) -> float:
    """Whole grids of the instances, where they fit."""
    experiments, entrants = study.experiments, _entrants_expected(study)
    scenario = experiments.scenario
    are_new = bool(scenario.test_instances or scenario.target.generated_count())
    pilots_each = experiments.pilots_each * are_new
    count = len(scenario.test_instances) or scenario.instance_count
    least = _FEWEST_PAIRS * (entrants + pilots_each)
    runs = min(max(study.budget.shares.validation * study.runs, least), _MOST_PAIRS * entrants)
    grid, pilots = count * entrants, count * pilots_each
    if study.is_exact and count == 1 and not scenario.test_instances:
        return 0  # their costs are known by then
    if least > _LARGEST_SHARE * (study.runs + study.budget.known) and not study.budget.is_plain:
        return 0
    if grid + pilots > _FOR_A_WHOLE_GRID * runs:
        return int(runs)
    return pilots + grid * (1 if study.is_exact else max(1, round((runs - pilots) / grid)))


def reserve_for_rivals(study: Study) -> float:
    entrants = _entrants_expected(study)
    return int(reserve(study)) * (entrants - 1) // entrants


def reserve_for_answer(study: Study) -> float:
    return reserve(study) - reserve_for_rivals(study)


def begin(study: Study, findings: Findings) -> Findings:
    """Give the rivals' runs to the workers that the final race leaves idle."""
    experiments = study.experiments
    if experiments.is_timed or study.is_exact or experiments.runs_left < reserve_for_rivals(study):
        return findings
    rivals = distinct(_rivals(study, findings).values())
    if grid := _grid(study, [*rivals, None], reserve(study)):
        experiments.start(VALIDATION, grid.requests(experiments, rivals))
    return replace(findings, grid=grid)


def run(study: Study, findings: Findings) -> Findings:
    """A rival within the limits takes the answer's place if it is surely better, or that is past one."""
    experiments, findings = study.experiments, replace(findings, validation=None)
    entrants = _rivals(study, findings) | {ANSWER: findings.best}
    runs = min(experiments.runs_left, reserve(study)) if study.runs < math.inf else None
    if not (grid := findings.grid or _grid(study, [*distinct(entrants.values())], runs)):
        return findings
    if not (record := measure_entrants(experiments, entrants, grid)).runs[ANSWER]:
        return findings
    key = experiments.decide("overturned", str, lambda: _surely_better(study, record))
    if key:
        entrants |= {ANSWER: entrants[key], CHOICE: findings.best}
        runs_by_key = record.runs | {ANSWER: record.runs[key], CHOICE: record.runs[ANSWER]}
        record = replace(record, entrants=entrants, runs=runs_by_key)
    return replace(findings, validation=record, overturned=key).led_by(entrants[ANSWER])


def _surely_better(study: Study, record: ValidationRecord) -> str:
    """The key of the entrant that beats the answer by most, of those that surely do; or nothing."""
    answer, validation = record.entrants[ANSWER], Validation(record)
    limits = study.experiments.scenario.limits
    runs = runs_to_judge(study.experiments.tuning_runs, record)
    past = violations(runs, limits, list(record.entrants.values()))
    within = [key for key, excess in zip(record.entrants, past, strict=True) if not excess]
    matches = [validation.between(ANSWER, key) for key in within]
    is_out = is_surely_past(runs, limits, answer)
    lost = [
        match
        for match in matches
        if (is_out and not match.unreliable_against)
        or (
            match.verdict == "worse"
            and (
                match.unreliable or _holds_up(study, record.entrants[match.against], answer, match)
            )
        )
    ]
    return (
        min(lost, key=lambda m: (m.failures_against, m.costs.mean_against)).against if lost else ""
    )


def _holds_up(study: Study, rival: Configuration, answer: Configuration, match: Match) -> bool:
    """Whether its lead outlasts the failures and the rare disasters that the search's runs have shown."""
    earlier, surrogate = study.experiments.tuning_runs, study.search.surrogate
    if Failures.of(earlier.of(answer), earlier.of(rival), study.is_exact).p_values()[0] < ALPHA:
        return False
    if surrogate is None or study.budget.is_plain:
        return True
    risks = surrogate.predict(earlier, [answer, rival]).risk
    return match.costs.amounts[0] > risks[1] - risks[0]


def _entrants_expected(study: Study) -> int:
    """The default, the answer, and irace's elite if it races."""
    return 2 + bool(study.budget.race or study.budget.has_elite)


def _rivals(study: Study, findings: Findings) -> dict[str, Configuration]:
    rivals = {DEFAULT: study.experiments.default}
    if findings.race:
        rivals[ELITE] = findings.race.elites[0]
    if findings.retuned and study.runs == math.inf:  # the paper's own validation
        rivals[RETUNED] = findings.retuned
    return rivals


def _grid(study: Study, entrants: list[Configuration | None], runs: float | None) -> Grid | None:
    """Without a limit on its `runs` it is that of `validate`."""
    options = ValidateOptions() if runs is None else ValidateOptions(seeds=max(1, int(runs)))
    whole = Grid.of(study.experiments, options, f"validation{study.name}", study.is_exact)
    return whole if runs is None else whole.within(int(runs), study.experiments, entrants)
