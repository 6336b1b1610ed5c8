"""The race in the reduced space, and the choice between its elite and the earlier one."""

import math
from dataclasses import replace

from ..analysis.reduction import Reduction
from ..execution.experiments import Experiments
from ..history.folder import open_folder
from ..history.table import History
from ..irace.rules import Rules
from ..irace.scenario_writer import write_scenario
from ..irace.session import RSession
from ..records.race import RaceRecord
from ..records.reduction import ReductionRecord
from ..scenario import Scenario
from ..search.race.more import places, with_runs
from ..search.race.tuning import run_tuning
from ..space import Configuration, distinct
from .spending import RETUNING, race_budget, start_assigned

REDUCED = "-reduced"
_CHOICE = "choosing an elite"
_FOR_THE_CHOICE = 0.08


def retune(
    experiments: Experiments, reduction: Reduction, scenario: Scenario, suffix: str = REDUCED
) -> RaceRecord:
    """Write `scenario` with the reduced space, in a folder beside the tuning's, and race it."""
    full, space = experiments, reduction.space
    # A value that was dropped gives way to the first configuration's; `Rules` clips numbers.
    kept = [
        {
            name: value
            for name, value in c.items()
            if space[name].numeric or value in space[name].domain
        }
        for c in ({name: c[name] for name in space.names if name in c} for c in reduction.initial)
    ]
    made = Rules(space, full.session).complete([kept[0] | own for own in kept])
    initial = distinct([configuration for configuration in made if configuration is not None])
    path = full.folder.path.with_name(full.folder.path.name + suffix)
    with RSession() as session, open_folder(path) as folder:
        full.workers.on_stop(session.kill)
        reduced = replace(scenario, name=path.name, space=space, initial=initial)
        write_scenario(reduced, path, session)
        if reduction.decisions:
            full.folder.write(ReductionRecord(reduction.decisions, reduced.budget))
        # The same store, bounds and target: its runs are the study's like any others.
        return run_tuning(full.within(folder, reduced, session), RETUNING)


def race_on(
    experiments: Experiments, reduction: Reduction, earlier: Configuration, suffix: str = REDUCED
) -> Configuration:
    """Give all that is left to irace, with seeds of its own, and return the better elite."""
    runs = race_budget(experiments, (1 - _FOR_THE_CHOICE) * experiments.ledger.left)
    options = experiments.scenario.options | {"nbIterations": "0", "minNbSurvival": "0"}
    options["seed"] = str(experiments.seeds(f"retuning{suffix}", 1)[0])
    reduced = replace(experiments.scenario, space=reduction.space, options=options, test_elites=0)
    if (reduced := with_runs(reduced, runs)).budget > runs or not experiments.has_irace:
        return earlier
    initial = reduction.initial[: places(reduced)]
    retuned = retune(experiments, replace(reduction, initial=initial), reduced, suffix).elites[0]
    return retuned if is_better(experiments, retuned, earlier, experiments.ledger.left) else earlier


def is_better(
    experiments: Experiments, new: Configuration, old: Configuration, amount: float
) -> bool:
    """Whether `new` wins more often than it loses, by a standard error, on the tuning instances.

    The validation's runs stay out of the choice.
    """
    if new == old:
        return False
    count = len(experiments.instances)
    pairs = experiments.ledger.runs_for(amount) // 2
    spread = [k * count // min(pairs, count) % count for k in range(pairs)]
    exact = experiments.scenario.deterministic
    assignments = [(own, place) for place in spread for own in (new, old)]
    before = len(experiments.tuning_runs)
    start_assigned(experiments, _CHOICE, assignments, amount)
    experiments.wait()
    # The race chose `new` for its luck too, so only a deterministic target's earlier runs count.
    made = History(experiments.tuning_runs.rows[0 if exact else before :])
    ours, theirs = (
        {(row.instance, row.seed * (not exact)): row.cost for row in made.of(own)}
        for own in (new, old)
    )
    shared = ours.keys() & theirs.keys()
    wins = sum(ours[pair] < theirs[pair] for pair in shared)
    losses = sum(ours[pair] > theirs[pair] for pair in shared)
    return wins - losses > (0 if exact else math.sqrt(wins + losses))
