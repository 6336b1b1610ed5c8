"""Runs of typical configurations, which say how much tuning gained."""

import random

from ...execution.experiments import Experiments, Request
from ...history.run import distinct_names
from ...records.influence import SampledRuns
from ...records.race import RaceRecord
from .spending import Spending, race_applies

# Without a race to take them from, this many configurations run once each.
SAMPLES = 15
_FEWEST_FROM_RACE = 5
_DRAWS = 50


def from_race(experiments: Experiments, tuned: RaceRecord) -> SampledRuns | None:
    """The race's first iteration, which irace samples at random; None if it is small or capped."""
    if not (tuned.race and race_applies(experiments, tuned)):
        return None
    runs, names = tuned.race.runs, distinct_names(experiments.instances)
    first = [k for k, iteration in enumerate(runs.iteration) if iteration <= 1]
    too_few = len({runs.configuration[k] for k in first}) < _FEWEST_FROM_RACE
    if too_few or any(runs.capped[k] for k in first):
        return None
    return SampledRuns(
        [runs.configuration[k] for k in first],
        [names[runs.instance[k]] for k in first],
        [runs.cost[k] for k in first],
    )


def sample_anew(spending: Spending, order: list[int]) -> SampledRuns:
    """Run random configurations, on the instances in this `order`."""
    experiments = spending.experiments
    draw = random.Random(f"typical {experiments.scenario.seed}").random
    drawn = experiments.rules.complete([{}] * _DRAWS, lambda p, bounds: p.at(draw(), bounds))
    allowed = [made for made in drawn if made is not None][:SAMPLES]
    places = [order[k % len(order)] for k in range(len(allowed))]
    seeds, names = experiments.seeds("typical", len(allowed)), distinct_names(experiments.instances)
    instances = [experiments.instances[place] for place in places]
    results = spending.results(list(map(Request, allowed, instances, seeds)))
    return SampledRuns(
        [str(k) for k in range(len(results))],
        [names[place] for place in places[: len(results)]],
        [result.cost for result in results],
    )
