"""From a study's choices to requests, within what its ledger has left."""

from collections import Counter
from collections.abc import Sequence

from ..execution.experiments import Experiments, Request
from ..history.table import History
from ..search.model.guide import Assignment
from ..space import identity_of


def pilots_each(experiments: Experiments) -> int:
    """The pilot runs that a new instance takes."""
    scored = experiments.measure == "uHV" and not experiments.scenario.reference
    return len(experiments.pilots(experiments.instances[0])) if scored else 0


def race_budget(experiments: Experiments, amount: float) -> int:
    """The budget of a race that takes at most the amount, with the pilots that it could need."""
    runs = experiments.ledger.runs_for(amount)
    pilots = sum(map(experiments.dispatcher.pilots_needed, experiments.instances))
    # A race runs at least two configurations on an instance.
    return max(runs - pilots, int(runs / (1 + pilots_each(experiments) / 2)))


def run_assigned(
    experiments: Experiments, stage: str, assignments: Sequence[Assignment], amount: float
) -> History:
    """Make the first of these runs that the amount pays for, with seeds that are new.

    Configurations share a round's seed on an instance, in case the seed acts alike on all.
    """
    known, requests = experiments.tuning_runs, []
    met = {(identity_of(row.configuration), row.instance) for row in known}
    repeats = Counter[object]()
    for configuration, places in assignments:
        for place in places:
            instance = experiments.instances[place]
            repeats[pair := (identity_of(configuration), instance.label)] += 1
            if not (experiments.scenario.deterministic and (repeats[pair] > 1 or pair in met)):
                purpose = f"after {len(known)} runs {place} {repeats[pair]}"
                requests.append(Request(configuration, instance, experiments.seeds(purpose, 1)[0]))
    with experiments.ledger.limit(amount):
        return experiments.run(stage, requests)
