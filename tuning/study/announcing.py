"""Says before the first run what a study's budget is for, and what it leaves out."""

import math
from dataclasses import replace

from ...common.errors import InputError, log
from ..execution.experiments import Experiments
from ..irace.budget import least_budget, require_instances
from ..irace.session import NoIraceError
from .budget import Budget
from .plan import Plan
from .stages import influence, validation
from .stages.base import Study

# So many runs under way keep a worker busy when run times are uneven.
_RUNS_A_WORKER = 8


def without_a_missing_irace(experiments: Experiments, budget: Budget) -> Budget:
    """Only the paper's protocol cannot do without the race."""
    if experiments.scenario.limits:  # it would spend its runs on configurations past them
        return replace(budget, race=None)
    if budget.race and not budget.is_plain:
        try:
            require_instances(budget.race.options, len(experiments.instances))
            assert experiments.session.version
        except (InputError, NoIraceError) as lack:
            log.warning("irace's race is left out: %s", lack)
            return replace(budget, race=None)
    return budget


def announce(study: Study, plan: Plan, may_race: bool) -> None:
    experiments, budget, scenario = study.experiments, study.budget, study.experiments.scenario
    if len(plan.scenarios) == 1 and experiments.workers.size > experiments.width:
        log.warning(
            "at most %d runs are under way, so some of the %d workers stay idle; --in-flight %d "
            "uses them all", experiments.width, experiments.workers.size,
            _RUNS_A_WORKER * experiments.workers.size,
        )  # fmt: skip
    if budget.is_plain or budget.timed:
        return
    explained, validated = int(influence.reserve(study)), int(validation.reserve(study))
    text = (
        f"{scenario.name}: of {budget.total:,} runs, {budget.total - explained - validated:,} seek "
    )
    text += f"the answer, {_count(validated)} validate it and {_count(explained)} show which "
    text += "parameters matter (--explain)."
    least = least_budget(scenario.options, scenario.space.free_count) / budget.shares.lean_race
    if may_race and not (budget.race or scenario.limits) and budget.total < least:
        text += f" A race of irace opens a study from --runs {math.ceil(least):,} on"
        needs = ", with R and irace, which `vrptune doctor` helps to get"
        text += f"{needs}." if scenario.from_python else "."
    log.warning("%s", text)


def _count(runs: int) -> str:
    return f"{runs:,}" if runs else "none"
