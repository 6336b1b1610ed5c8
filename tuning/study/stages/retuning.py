"""The reduced scenario, and irace's race of it in a folder beside the tuning's."""

import math
from dataclasses import replace

from ....common.errors import InputError, log
from ...analysis.reduction import Reduction, plan_reduction, reduced_scenario
from ...analysis.shared_reduction import shared_reduction
from ...execution.experiments import Experiments
from ...history.folder import open_folder
from ...history.table import RETUNING
from ...irace.budget import least_budget
from ...irace.scenario_writer import write_scenario
from ...irace.session import RSession
from ...options.influence import ReduceOptions
from ...records.reduction import ReductionRecord
from ...scenario import Scenario
from ...search.race.more import places, with_runs
from ...search.race.tuning import tune
from ...space import Configuration, Space
from .base import Findings, Study

REDUCED = "-reduced"
# After a search by a model. In one iteration irace learns nothing, and in each, workers wait for it.
_ITERATIONS = {"nbIterations": "2"}
_MOST_INITIAL = 5


def reserve(study: Study) -> float:
    race, runs = study.budget.race, study.budget.shares.retuning * study.runs
    is_real = race and runs >= least_budget(race.options | _ITERATIONS, race.space.free_count)
    return runs if is_real or study.budget.is_plain else 0


def by_the_surrogate(study: Study, findings: Findings) -> Findings:
    """Keep the values that may be best. irace races them if the budget pays for a real race."""
    experiments, search = study.experiments, study.search
    if not (runs := reserve(study) if findings.race else 0):
        experiments.wait()
    history, full = experiments.tuning_runs, experiments.scenario
    if history.failed.all() or not (surrogate := search.surrogate):
        return findings

    def narrow() -> tuple[Space, list[Configuration]]:
        favourites = search.candidates(history)
        return surrogate.reduced(history, favourites[0]), favourites

    space, initial = experiments.decide("reduction", tuple[Space, list[Configuration]], narrow)
    space = space if space.free_count else full.space
    reasons = {}
    for old, new in zip(full.space.parameters, space.parameters, strict=True):
        kept = "already fixed" if old.fixed else "the runs rule out none of its values"
        reasons[old.name] = (
            kept if new == old else "the model of all runs expects the best value here"
        )
    reduction = Reduction.of(experiments.rules, space, reasons, initial)
    if not (runs := min(runs, experiments.runs_left)):
        return _retune(study, findings, reduction, with_runs(full, int(study.runs)), races=False)
    scenario = with_runs(replace(full, options=full.options | _ITERATIONS), _net(experiments, runs))
    try:
        return _retune(study, findings, reduction, scenario, scenario.budget <= runs)
    except InputError as fault:
        log.warning("the study goes on without irace's second race: %s", fault)
        return findings


def by_the_verdicts(study: Study, findings: Findings) -> Findings:
    experiments, full = study.experiments, study.experiments.scenario
    if not (findings.race and study.budget.race):
        return findings
    reduction = Reduction(full.space, [], findings.race.elites)
    if shared := study.pool.exchange(full.name, findings.influence):
        reduction = shared_reduction(experiments.rules, shared, findings.race.elites)
    elif findings.influence:
        reduction = plan_reduction(
            full.space,
            findings.race.elites,
            findings.influence,
            ReduceOptions(),
            experiments.session,
        )
    is_limited = study.runs < math.inf
    # Without a total, the second race has half of the first's runs.
    half = (study.budget.race.budget or len(findings.race.runs)) // 2
    runs = _net(experiments, reserve(study)) if is_limited else half
    scenario = with_runs(
        replace(full, options=study.budget.race.options, space=reduction.space), runs
    )
    races = not is_limited or scenario.budget <= _net(experiments, experiments.runs_left)
    return _retune(study, findings, reduction, scenario, races)


def in_the_full_space(study: Study, findings: Findings) -> Findings:
    """Give all that is left to irace, with seeds of its own."""
    experiments, full = study.experiments, study.experiments.scenario
    (seed,) = experiments.seeds(f"retuning{study.name}", 1)
    options = full.options | {"nbIterations": "0", "minNbSurvival": "0", "seed": str(seed)}
    runs = _net(experiments, experiments.runs_left)
    if (scenario := with_runs(replace(full, options=options), runs)).budget > runs:
        return findings
    reduction = Reduction(full.space, [], findings.candidates)
    return _retune(study, findings, reduction, scenario, races=True, suffix=study.name)


def _retune(
    study: Study,
    findings: Findings,
    reduction: Reduction,
    scenario: Scenario,
    races: bool,
    suffix: str = REDUCED,
) -> Findings:
    """Write `scenario` with the reduced space. Its runs are the study's like any others."""
    full = study.experiments
    path = full.folder.path.with_name(full.folder.path.name + suffix)
    if not races and (path / "irace.Rdata").exists():  # the files of an earlier race stay with it
        return findings
    most = _MOST_INITIAL if study.runs == math.inf else places(scenario)
    scenario = replace(
        scenario, name=path.name, test_elites=scenario.test_elites * study.budget.is_plain
    )
    scenario = reduced_scenario(scenario, reduction, full.rules, most)
    record = ReductionRecord(reduction.decisions, scenario.budget) if reduction.decisions else None
    if not races:
        try:
            write_scenario(scenario, path, full.session)
        except InputError as fault:
            log.warning("the reduced scenario is not written: %s", fault)
        return replace(findings, reduction=record)
    with RSession() as session, open_folder(path) as folder:
        full.workers.on_stop(session.kill)
        write_scenario(scenario, path, session)
        race = tune(full.within(folder, scenario, session), RETUNING)
    return replace(findings, reduction=record, retuned=race.elites[0])


def _net(experiments: Experiments, runs: float) -> int:
    """The budget of a race that takes at most so many runs, with the pilots that it could need."""
    pilots = sum(map(experiments.dispatcher.pilots_needed, experiments.instances))
    # A race runs at least two configurations on an instance.
    return max(int(runs) - pilots, int(runs / (1 + experiments.pilots_each / 2)))
