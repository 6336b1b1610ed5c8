"""From a study's choices to requests within what its ledger has left, and the record of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..execution.experiments import Experiments, Request
from ..history.measure import HYPERVOLUME
from ..records.study import AnswerRecord, Spent
from ..search.model.surrogate import Assignment
from ..space import identity_of

RETUNING = "retuning"


def pilots_each(experiments: Experiments) -> int:
    """The pilot runs that a new instance takes."""
    scored = experiments.measure == HYPERVOLUME and not experiments.scenario.reference
    return len(experiments.pilots(experiments.instances[0])) if scored else 0


def race_budget(experiments: Experiments, amount: float) -> int:
    """The budget of a race that takes at most the amount, with the pilots that it could need."""
    runs = experiments.ledger.runs_for(amount)
    pilots = sum(map(experiments.dispatcher.pilots_needed, experiments.instances))
    # A race runs at least two configurations on an instance.
    return max(runs - pilots, int(runs / (1 + pilots_each(experiments) / 2)))


def start_assigned(
    experiments: Experiments, stage: str, assignments: Sequence[Assignment], amount: float
) -> None:
    """Begin the first of these runs that the amount pays for, with seeds that are new."""
    made = [(identity_of(row.configuration), row.instance) for row in experiments.tuning_runs]
    made += [(identity_of(run.configuration), run.instance.label) for run in experiments.under_way]
    requests = requests_for(experiments, assignments, made)
    with experiments.ledger.limit(amount):
        # A budget of time lets runs begin only a part at a time.
        while requests := requests[experiments.start(stage, requests) :]:
            if not (experiments.ledger.timed and experiments.wait()):
                break


def requests_for(
    experiments: Experiments, assignments: Sequence[Assignment], made: Sequence[object]
) -> list[Request]:
    """`made` has the configuration and the instance of each earlier run.

    Configurations share a round's seed on an instance, in case the seed acts alike on all.
    """
    met, repeats, requests = set(made), Counter[object](), []
    for configuration, place in assignments:
        instance = experiments.instances[place]
        repeats[pair := (identity_of(configuration), instance.label)] += 1
        if not (experiments.scenario.deterministic and (repeats[pair] > 1 or pair in met)):
            purpose = f"after {len(made)} runs {place} {repeats[pair]}"
            requests.append(Request(configuration, instance, experiments.seeds(purpose, 1)[0]))
    return requests


def record_answer(experiments: Experiments, answer: AnswerRecord) -> AnswerRecord:
    """Write it, with the job's runs and what its stages have spent."""
    ledger, spent = experiments.ledger, {entry.stage: entry for entry in answer.spent}
    for stage, new in ledger.spent.items():
        old = spent.get(stage, Spent(stage, 0))
        spent[stage] = Spent(stage, old.runs + new.runs, old.time + new.time)
    retuned = answer.retuned or (not answer.more and RETUNING in ledger.spent)
    answer = replace(
        answer, spent=list(spent.values()), runs=experiments.tuning_runs, retuned=retuned
    )
    experiments.folder.write(answer)
    return answer
