"""A search from its first run to its answer, with no store, no R and no workers."""

import math

from vrptune.tuning.history.table import History, Row
from vrptune.tuning.irace.rules import Rules
from vrptune.tuning.search.base import Problem
from vrptune.tuning.space import Parameter, Space


def searched(search, cost, runs, history=None):
    """The answer, as a target gets it, and all runs."""
    typed, history = search.problem.rules.space.typed, history or History()
    while trials := search.ask(history, [], runs):
        costs = [cost(typed(trial.configuration), trial.instance, trial.seed) for trial in trials]
        history += History.read(map(row_of, trials, costs))
        runs -= len(trials)
    return typed(search.candidates(history)[0]), history


def row_of(trial, result):
    measures = dict(result) if isinstance(result, dict) else {"cost": result}
    cost = measures.pop("cost")
    status = "failed" if cost == math.inf else "measured"
    if trial.bound and cost >= trial.bound:
        cost, status = trial.bound, "capped"
    return Row(
        trial.configuration,
        trial.instance,
        trial.seed,
        cost,
        status,
        None,
        trial.bound,
        measures=measures,
    )


def problem_with(instances=1, conditions=None, **fields):
    """A tuple among the `fields` is a parameter's range, and a set its categories."""
    parameters = [
        Parameter(name, "", "r" if isinstance(domain, tuple) else "c", tuple(map(str, sorted(domain))),
                  condition=(conditions or {}).get(name, ""))
        for name, domain in fields.items() if isinstance(domain, tuple | set)
    ]  # fmt: skip
    others = {name: value for name, value in fields.items() if not isinstance(value, tuple | set)}
    labels = [str(k + 1) for k in range(instances)]
    return Problem(Rules(Space(tuple(parameters))), labels, **others)
